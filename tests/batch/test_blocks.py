"""Small inputs in blocks give what single calls give, and one that is bad fails alone."""

import numpy as np
import pytest
import samples
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import Cubical, Rips, persistence, spaces
from cuppers._impl.algebra.result import record_of
from cuppers._impl.batch import blocks
from cuppers.analysis import many, persistence_many

rng = np.random.default_rng(0)
TORI = [samples.torus_points(size, rng) for size in (70, 70, 70, 61, 80)]
CLOUDS = [*TORI, *rng.integers(0, 3, (4, 25, 3)), *rng.random((3, 30, 4), "f4"), np.ones((1, 2))]
IMAGES = [*rng.random((4, 6, 7)), *rng.integers(0, 3, (4, 5, 5), "u1"), *rng.random((2, 3, 4, 3))]
CASES = {
    "clouds": (CLOUDS, Rips, {}),
    "transposed in memory": ([np.asfortranarray(each) for each in TORI], Rips, {}),
    "threshold": (CLOUDS, Rips, {"threshold": 1.3}),
    "landmarks": (TORI, Rips, {"landmarks": 50}),
    "metric": (TORI, Rips, {"metric": "cityblock"}),
    "period": (list(3 * rng.random((3, 50, 2))), Rips, {"period": 1}),
    "cell": (list(rng.random((3, 50, 2))), Rips, {"period": [[0, 0.9], [-1, 0]]}),
    "slab": (list(rng.random((3, 50, 2))), Rips, {"period": [[0, 1]]}),
    "skew cell": (list(rng.random((3, 50, 2))), Rips, {"period": [[1, 0], [0.3, 1]]}),
    "matrices among points": ([rng.random((9, 9)), squareform(pdist(TORI[0][:9]))], Rips, {}),
    "images": (IMAGES, Cubical, {}),
    "superlevel vertices": (IMAGES, Cubical, {"superlevel": True, "cells": "vertices"}),
    "periodic": (IMAGES, Cubical, {"periodic": True}),
}


def whole(result):
    """Every module's bars and factors."""
    record = record_of(result)
    tables = {module: (t.bars.tolist(), t.factors) for module, t in record.tables.items()}
    return tables, record.filtration, record.options


@pytest.fixture
def no_single_calls(monkeypatch):
    monkeypatch.delattr(many, "_compute")


@pytest.mark.parametrize("options", [{}, {"maxdim": 2, "coeff": 3}, {"min_length": 0.1}])
@pytest.mark.parametrize("case", CASES)
def test_a_block_gives_the_results_of_single_calls(case, options, no_single_calls):
    arrays, kind, filtering = CASES[case]
    made = [kind(array, **filtering) for array in arrays]
    alone = [persistence(each, **options) for each in made]
    of_arrays = persistence_many(arrays, filtration=kind.__name__.lower(), **filtering, **options)
    for results in of_arrays, persistence_many(made, n_jobs=3, **options):
        assert list(map(whole, results)) == list(map(whole, alone))
    for one, other in zip(of_arrays, alone, strict=True):
        for ours, theirs in zip(one.cup()[:1], other.cup()[:1], strict=True):
            assert np.array_equal(ours.cocycle(ours.birth), theirs.cocycle(ours.birth))
        assert one.ordinary()[-1].death_cell == other.ordinary()[-1].death_cell


def test_clouds_whose_edges_stop_early_are_checked_as_in_a_single_call(no_single_calls):
    clouds = [spaces.sample_torus(500, seed=0), rng.random((500, 3))]
    for threshold in None, 1.0:
        results = persistence_many(clouds, threshold=threshold)
        assert list(map(whole, results)) == [
            whole(persistence(Rips(cloud, threshold=threshold))) for cloud in clouds
        ]


@pytest.mark.parametrize("place", [0, 2])
@pytest.mark.parametrize(
    ("factor", "kind"), [(np.nan, Rips), (1e200, Rips), (1e-200, Rips), (np.nan, Cubical)]
)
def test_a_bad_array_among_its_like_has_the_error_of_a_single_call(factor, kind, place):
    arrays = rng.random((4, 12, 2))
    arrays[place] *= factor
    with pytest.warns(UserWarning, match=f"^input {place}: failed"):
        results = persistence_many(arrays, filtration=kind.__name__.lower())
    with pytest.raises(cuppers.InputError) as caught:
        kind(arrays[place])
    assert str(results.pop(place)) == str(caught.value)
    assert whole(results[-1]) == whole(persistence(kind(arrays[-1])))


def test_a_warning_is_not_lost_in_a_block():
    with pytest.warns(UserWarning, match="inputs 0, 1: .*transposed"):
        persistence_many(rng.random((2, 2, 40)))


def test_an_input_that_outgrows_its_room_gets_a_call_of_its_own(monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_ROOM", 0)
    calls, compute = [], many._compute
    monkeypatch.setattr(many, "_compute", lambda *given: calls.append(given) or compute(*given))
    volume = Cubical(rng.random((19, 19, 19, 19)))
    results = persistence_many([TORI[0], volume, TORI[1]], products=False)
    assert [source for source, *_ in calls] == [volume]
    assert results[1].ordinary() == persistence(volume, products=False).ordinary()


def test_order_holds_across_blocks_and_other_inputs_and_a_reused_buffer(monkeypatch):
    def squares():
        buffer = np.empty((4, 2))
        for side in range(1, 21):
            buffer[:] = side * np.array(samples.U)
            yield buffer.tolist() if side % 3 == 0 else buffer

    monkeypatch.setattr(blocks, "_MOST_INPUTS", 4)
    assert [r.ordinary(1)[0].birth for r in persistence_many(squares())] == list(range(1, 21))


def test_options_never_pass_over_a_filtration_in_silence():
    with pytest.raises(cuppers.InputError, match="filtration already"):
        persistence_many([Rips(TORI[0])], threshold=1)
    with pytest.raises(cuppers.InputError, match="superlevel does not apply"):
        persistence_many(TORI, superlevel=True)


def test_a_result_of_a_block_is_saved_as_that_of_a_single_call(tmp_path):
    for name, result in ("one", persistence(TORI[0])), ("many", persistence_many(TORI)[0]):
        result.save(tmp_path / name)
    assert (tmp_path / "one").read_text() == (tmp_path / "many").read_text()
