"""`min_length` and `products=False` leave out just what they say."""

import json
import pickle

import numpy as np
import pytest
import samples

import cuppers
from cuppers import Cech, Cubical, Filtration, NotComputedError, Rips, persistence, spaces


def filtration(kind, rng):
    if kind == "explicit":
        name = rng.choice(list(samples.SPACES))
        return Filtration(samples.filtered(samples.SPACES[name], rng, levels=6)), 1
    if kind == "cubical":
        return Cubical(rng.integers(12, size=(7, 6, 8)), periodic=True), 2
    points = samples.torus_points(80, rng)
    return (Rips(points), 0.1) if kind == "rips" else (Cech(points), 0.02)


@pytest.mark.filterwarnings("ignore:the relative products")
@pytest.mark.parametrize("kind", ["explicit", "cubical", "rips", "cech"])
@pytest.mark.parametrize("seed", range(8))
def test_exactly_the_longer_bars_are_kept(kind, seed):
    source, least = filtration(kind, np.random.default_rng(seed))
    options = {"coeff": 2 + seed % 2, "relative": seed % 4 == 2}
    whole = samples.answers(persistence(source, **options))
    expected = {
        name: {
            key: kept
            for key, bars in modules.items()
            if (kept := [(birth, death) for birth, death in bars if death - birth > least])
        }
        for name, modules in whole.items()
    }
    assert samples.answers(persistence(source, min_length=least, **options)) == expected
    ordinary = persistence(source, products=False, **options).ordinary()
    assert ordinary == persistence(source, **options).ordinary()


def test_what_is_unknown_is_refused():
    cut = persistence(spaces.sample_torus(300, seed=0), min_length=0.2)
    birth = cut.cup()[0].birth
    assert cut.cup_length(birth, birth + 0.21) == 2 and len(cut.cup()[0].cycle())
    for ask in (lambda: cut.ring(birth), lambda: cut.cup_length(birth)):
        with pytest.raises(NotComputedError, match=r"min_length=0\.2"):
            ask()
    plain = persistence(spaces.torus(), products=False)
    for ask in plain.cup, plain.partitions, plain.cup_length_diagram, lambda: plain.ring(9):
        with pytest.raises(NotComputedError, match="products=False"):
            ask()


def test_compare_allows_for_the_bars_that_were_left_out():
    points = spaces.sample_torus(200, seed=0)
    comparison = cuppers.compare(persistence(points, min_length=0.3), persistence(points))
    assert comparison.bound == 0


GRID = Cubical(np.arange(12).reshape(3, 4) % 5, periodic=(True, False), superlevel=True)


@pytest.mark.parametrize(
    ("source", "options", "version"),
    [
        (Rips(samples.U), {}, 1),
        (Filtration.from_facets([("a", "b"), ("b", "c"), ("a", "c")]), {}, 1),
        (Rips(samples.U), {"min_length": 0.1}, 2),
        (Rips(samples.U), {"products": False}, 2),
        (Rips(samples.U, period=[3, np.inf]), {}, 2),
        (Rips(samples.U, weights=[0, 0.1, 0, 0]), {}, 2),
        (Cech(samples.U, period=9), {}, 2),
        (GRID, {}, 2),
    ],
)
def test_a_saved_result_is_whole_and_of_the_earliest_version(source, options, version, tmp_path):
    result = persistence(source, **options)
    result.save(path := tmp_path / "saved.json")
    assert json.loads(path.read_text())["version"] == version
    assert b"_impl" not in pickle.dumps(result)
    for copy in cuppers.load(path), pickle.loads(pickle.dumps(result)):
        assert repr(copy) == repr(result) and np.array_equal(copy.vertices, result.vertices)
        for one, other in zip(copy.ordinary(), result.ordinary(), strict=True):
            assert (one.birth_cell, one.death_cell) == (other.birth_cell, other.death_cell)
        copy.save(again := tmp_path / "again.json")
        assert again.read_text() == path.read_text()
