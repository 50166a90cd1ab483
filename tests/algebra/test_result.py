import copy
import pickle
import subprocess
import sys
from itertools import combinations_with_replacement, product
from math import inf, nan

import numpy as np
import oracle
import pytest
import samples

from cuppers import Filtration, InputError, NotComputedError, Rips, persistence


@pytest.fixture(scope="module")
def torus():
    return persistence(samples.torus_points(150, np.random.default_rng(0)))


def test_a_barcode_is_a_sequence_with_the_longest_bar_first(torus):
    for barcode in (torus.ordinary(), torus.ordinary(1)):
        array = np.asarray(barcode)
        assert array.dtype == np.float64 and array.shape == (len(barcode), 2)
        assert [bar.length for bar in barcode] == sorted(array[:, 1] - array[:, 0], reverse=True)
        assert [list(bar) for bar in barcode[1:4]] == array[1:4].tolist()
        assert barcode.degrees.tolist() == [bar.degree for bar in barcode]
        assert barcode[-1] == barcode[len(barcode) - 1]
    assert set(torus.cup()[0].factors) == set(torus.ordinary(1)[:2])
    assert torus.ordinary(1)[0].factors == ()


def test_a_result_cannot_be_changed(torus):
    before = samples.answers(torus)
    np.asarray(torus.cup())[:] = torus.diagrams[1][:] = 0
    assert samples.answers(torus) == before
    for target, name in ((torus, "coeff"), (torus, "other"), (torus.cup()[0], "birth")):
        with pytest.raises(AttributeError):
            setattr(target, name, 3)


@pytest.mark.parametrize("clone", [lambda r: pickle.loads(pickle.dumps(r)), copy.deepcopy])
def test_pickling_keeps_everything(clone):
    points = samples.torus_points(120, np.random.default_rng(0))
    pairs = samples.filtered(samples.SPACES["torus v RP2"], np.random.default_rng(0))
    for source in (
        points,
        Rips(points, metric=lambda a, b: np.linalg.norm(a - b), landmarks=70),
        Filtration(pairs),
    ):
        result = persistence(source)
        twin = clone(result)
        assert samples.answers(twin) == samples.answers(result)
        bar = result.cup()[0]
        assert twin.cup()[0].factors == bar.factors
        assert np.array_equal(twin.cup()[0].cocycle(), bar.cocycle())
        assert twin.ring(bar.birth).basis == result.ring(bar.birth).basis


@pytest.mark.parametrize(
    ("ask", "needed"),
    [
        (lambda r: r.ordinary(2), 2),
        (lambda r: r.cup(3), 2),
        (lambda r: r.cup(2, 4), 3),
        (lambda r: r.partition(2, 1), 2),
        (lambda r: r.steenrod(2), 3),
        (lambda r: r.ring(1.5).elements(2)[0] * r.ring(1.5).elements(1)[0], 2),
    ],
)
def test_what_was_not_computed_names_the_maxdim_that_it_needs(torus, ask, needed):
    with pytest.raises(NotComputedError, match=f"need maxdim={needed}"):
        ask(torus)


def test_above_an_explicit_complex_every_barcode_is_empty():
    for maxdim in (None, 1, 5, 10**6):
        result = persistence(Filtration.from_facets(samples.TORUS), maxdim=maxdim)
        asked = [result.ordinary(9), result.cup(3), result.partition(1, 2), result.steenrod(4)]
        assert list(map(len, asked)) == [0] * 4
        assert list(result.partitions()) == [(1, 1)]


@pytest.mark.parametrize(
    "ask",
    [
        lambda r: r.ordinary(-1),
        lambda r: r.cup(0),
        lambda r: r.cup(2.0),
        lambda r: r.partition(2),
        lambda r: r.partition(0, 2),
        lambda r: r.cup().rank(2, 1),
        lambda r: r.cup_length(nan),
        lambda r: r.ring("1"),
        lambda r: r.ring(0)[r.cup()[0]],
        lambda r: r.ring(1)[0] * r.ring(1.5)[0],
        lambda r: persistence([[0]], coeff=3).steenrod(1),
        lambda r: persistence([[0]], maxdim=-1),
        lambda r: persistence([[0]], maxdim=10**9),
        lambda r: persistence([[0]], threads=0),
        lambda r: persistence([[0]], relative="no"),
    ],
)
def test_a_senseless_question_is_an_input_error(torus, ask):
    with pytest.raises(InputError):
        ask(torus)


@pytest.mark.parametrize("seed", range(4))
def test_ranks_and_cup_length_follow_their_definitions(seed):
    pairs = samples.filtered(samples.SPACES["RP2 x S1"], np.random.default_rng(seed))
    known, result = oracle.answers(pairs), persistence(Filtration(pairs))
    rows = {(*bar, k) for (k, _), bars in known["cup"].items() for bar in bars}
    rows |= {(*bar, 1) for q, bars in known["ordinary"].items() if q for bar in bars}
    assert max(k for *_, k in rows) == 3
    outermost = {
        r
        for r in rows
        if not any(o != r and o[0] <= r[0] and o[1] >= r[1] and o[2] >= r[2] for o in rows)
    }
    assert sorted(map(tuple, result.cup_length_diagram().tolist())) == sorted(outermost)
    for a, b in combinations_with_replacement(np.arange(-1, 9, 0.5), 2):
        assert result.cup_length(a, b) == max(
            (k for s, t, k in rows if s <= a and b < t), default=0
        )
        assert result.cup(2, 2).rank(a, b) == sum(s <= a and b < t for s, t in known["cup"][2, 2])


@pytest.mark.parametrize("seed", range(6))
def test_a_refinement_never_has_the_greater_rank(seed):
    facets = samples.wedge(samples.times(samples.RP2, samples.RP2), samples.LARGE_SPACES["S2 x S2"])
    result = persistence(Filtration(samples.filtered(facets, np.random.default_rng(seed), cones=3)))
    assert len(result.partition(1, 1, 1, 1)) and len(result.partition(2, 2)) > 1
    refinements = [
        ((1, 1, 1), (2, 1)),
        ((1, 1, 1, 1), (1, 1, 2)),
        ((1, 1, 2), (1, 3)),
        ((1, 1, 2), (2, 2)),
    ]
    for (fine, coarse), ab in product(refinements, combinations_with_replacement(range(9), 2)):
        assert result.partition(*fine).rank(*ab) <= result.partition(*coarse).rank(*ab)


def test_the_ring_of_a_torus_anticommutes():
    ring = persistence(Filtration.from_facets(samples.TORUS), coeff=5).ring(inf)
    one, x, y, top = ring.elements()
    assert x * y == -(y * x) != 0 and (x * y).coefficients[:3].tolist() == [0, 0, 0]
    assert (2 * x + y) * (x + 4 * y) == 7 * (x * y)
    assert one * x == x and sum([x] * 5) == 0 and not (x**2) and not top * x
    assert ring.element([0, 1, 6, 0]) == x + y == ring[ring.basis[1]] - 4 * y


def test_a_contractible_last_complex_is_warned_of():
    points = samples.torus_points(100, np.random.default_rng(0))
    for rips in (Rips(points), Rips(points, threshold=2.8)):
        with pytest.warns(UserWarning, match="trivial by construction"):
            assert len(persistence(rips, relative=True).cup()) == 0
    assert len(persistence(Rips(points, threshold=1.6), relative=True).cup()) == 1


def test_the_summary_shows_the_product_and_the_degree_reached(torus):
    for text in (repr(torus), torus._repr_html_()):
        assert f"[{torus.cup()[0].birth:.4g}, " in text and "Cup-length 2 on [" in text
        assert "through degree 2" in text


def test_the_main_job_imports_nothing_heavy():
    code = "import cuppers, sys; cuppers.persistence([[0], [1]]).cup(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"scipy", "click", "matplotlib", "sklearn", "joblib", "gudhi"}
    assert "cuppers" in loaded.stdout.split() and not heavy & set(loaded.stdout.split())
