"""The paper's examples give the barcodes that topology says, and `cuppers examples` shows it."""

from itertools import product
from math import inf

import oracle
import pytest
from click.testing import CliRunner
from samples import answers, ends

import cuppers
from cuppers import spaces
from cuppers.cli import main


@pytest.fixture(scope="module")
def examples():
    return spaces.examples()


@pytest.fixture(scope="module")
def results(examples):
    return {
        name: [cuppers.persistence(s) for s in group.values()] for name, group in examples.items()
    }


def test_three_wedges_share_a_barcode_and_have_no_one_and_two_products(results):
    for count, result in enumerate(results["wedges"]):
        assert answers(result)["ordinary"] == {0: [(0, inf)], 1: [(1, inf)] * 4, 2: [(2, inf)] * 2}
        assert ends(result.cup()) == [(2, inf)] * count
    assert [result.cup_length(2) for result in results["wedges"]] == [1, 2, 2]


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_a_wedge_of_spheres_has_the_barcode_of_rpn_and_no_products(n):
    wedge = cuppers.persistence(spaces.wedge(*(spaces.sphere(q) for q in range(1, n + 1))))
    assert answers(wedge)["ordinary"] == {q: [(q, inf)] for q in range(n + 1)}
    assert answers(wedge)["cup"] == {}


def test_cup_length_cannot_tell_rp2_from_cp2_with_its_cells_counted(results):
    _, real, complex_ = results["projective"]
    for result in (real, complex_):
        assert [result.cup_length(i, 2) for i in range(3)] == [0, 1, 2]
    assert answers(real)["cup"] == {(2, 2): [(2, inf)]}
    assert answers(complex_)["cup"] == {(2, 4): [(2, inf)]}


def test_partitions_tell_apart_what_cup_modules_cannot(results):
    first, second = results["partitions"]
    assert answers(first)["ordinary"] == answers(second)["ordinary"]
    assert answers(first)["cup"] == answers(second)["cup"] == {(2, 4): [(4, inf)]}
    assert answers(first)["partition"] == {(1, 3): [(4, inf)]}
    assert answers(second)["partition"] == {(2, 2): [(4, inf)]}


def test_only_a_cube_tells_the_three_torus_from_a_wedge_of_projective_spaces(results):
    cubes = []
    for result in results["rings"]:
        assert answers(result)["ordinary"] == {
            q: [(q, inf)] * n for q, n in enumerate([1, 3, 3, 1])
        }
        assert answers(result)["partition"] == {
            (1, 1): [(2, inf)] * 3,
            (1, 2): [(3, inf)],
            (1, 1, 1): [(3, inf)],
        }
        x, y, z = result.ring(3).elements(1)
        classes = [x * a + y * b + z * c for a, b, c in product((0, 1), repeat=3)]
        cubes.append(sum(bool(w**3) for w in classes))
    assert cubes == [0, 4]


def test_absolute_and_relative_products_are_not_dual(examples):
    less, plus = examples["duality"].values()
    for space, absolute, relative in [
        (less, {}, {(2, 2): [(1, 2)]}),
        (plus, {(2, 2): [(2, 3)]}, {}),
    ]:
        assert oracle.answers(list(space))["cup"] == absolute
        assert oracle.answers(list(space), relative=True)["cup"] == relative
        assert answers(cuppers.persistence(space))["cup"] == absolute
        assert answers(cuppers.persistence(space, relative=True))["cup"] == relative


def test_partition_barcodes_do_not_determine_cup_barcodes(results):
    summed, wedged = results["spans"]
    assert answers(summed)["ordinary"] == answers(wedged)["ordinary"]
    assert (
        answers(summed)["partition"]
        == answers(wedged)["partition"]
        == {(1, 3): [(4, inf)], (2, 2): [(4, inf)]}
    )
    assert answers(summed)["cup"] == {(2, 4): [(4, inf)]}
    assert answers(wedged)["cup"] == {(2, 4): [(4, inf)] * 2}


def test_sq1_tells_the_klein_bottle_from_the_torus(results):
    torus, klein = results["klein"]
    assert answers(torus)["ordinary"] == answers(klein)["ordinary"]
    assert answers(torus)["cup"] == answers(klein)["cup"]
    assert [ends(result.steenrod(1)) for result in (torus, klein)] == [[], [(2, inf)]]


def test_sq2_tells_the_suspension_of_cp2_from_a_wedge_of_spheres(results):
    for result, squares in zip(results["steenrod"], ([(5, inf)], []), strict=True):
        assert answers(result)["ordinary"] == {0: [(0, inf)], 3: [(3, inf)], 5: [(5, inf)]}
        assert answers(result)["cup"] == {}
        assert ends(result.steenrod(2)) == squares


@pytest.mark.parametrize(
    ("name", "same", "evidence"),
    [
        ("partitions", "ordinary, cup-length, k-cup,", "(1, 3): [4, ∞) against none"),
        ("rings", "ordinary, cup-length, k-cup, partition,", "degree 1: x^1 against x^3"),
        ("spans", "ordinary, cup-length, partition,", "degree 4: [4, ∞) against [4, ∞) ×2"),
        (
            "steenrod",
            "ordinary, cup-length, k-cup, partition, relative, powers\n",
            "Sq^2 in degree 5: [5, ∞) against none",
        ),
    ],
)
def test_the_command_shows_what_tells_a_pair_apart(name, same, evidence):
    run = CliRunner().invoke(main, ["examples", name])
    assert run.exit_code == 0
    assert f"alike in {same}" in run.stdout
    assert evidence in run.stdout


def test_the_command_compares_every_pair_of_every_example(examples):
    run = CliRunner().invoke(main, ["examples"])
    assert run.exit_code == 0
    assert run.stdout.count("alike in") == 3 + 3 + 6
    assert all(space in run.stdout for group in examples.values() for space in group)


def test_the_command_lists_the_examples_when_it_does_not_know_one():
    run = CliRunner().invoke(main, ["examples", "donut"])
    assert run.exit_code == 2
    assert "donut" in run.stderr
    assert "wedges" in run.stderr
