"""Every threaded stage, on an input just large enough to start its threads. CI runs this under
ThreadSanitizer too."""

import pickle
from functools import partial

import numpy as np
import pytest
import samples
from scipy.ndimage import gaussian_filter

from cuppers import Cech, Cubical, Filtration, Rips, persistence, spaces
from cuppers._impl.algebra import engine
from cuppers._impl.support import watch
from cuppers.analysis import persistence_many


def surface(rng):
    facets = samples.grid_torus(150, 150)
    return Filtration.from_facets(facets, rng.random(150 * 150))


FILTRATIONS = {
    "dense": lambda rng: Rips(spaces.sample_torus(700, seed=rng)),
    "sparse": lambda rng: Rips(spaces.sample_torus(8000, seed=rng), threshold=0.3),
    "tree": lambda rng: Rips(spaces.sample_circle(3500, noise=0.02, seed=rng)),
    "tree of a solid": lambda rng: Rips(rng.normal(size=(3500, 2))),
    "many dimensions": lambda rng: Rips(rng.normal(size=(200, 130))),
    "crowded": lambda rng: Rips(rng.random(250 * 249 // 2), metric="precomputed"),
    "cech": lambda rng: Cech(
        rng.random((6000, 3)), radii=rng.random(6000) / 20, period=[[1, 0, 0], [0.3, 1, 0]]
    ),
    "flat cech": lambda rng: Cech(rng.integers(200, size=(20_000, 2))),
    "explicit": surface,
    "image": lambda rng: Cubical(rng.normal(size=(200, 300))),
    "large image": lambda rng: Cubical(rng.normal(size=(600, 600))),
    "grid": lambda rng: Cubical(gaussian_filter(rng.normal(size=(50,) * 3), 1.5), periodic=True),
}


@pytest.mark.parametrize("name", FILTRATIONS)
def test_threads_change_no_bar_factor_or_cycle(name):
    filtration = FILTRATIONS[name](np.random.default_rng(0))
    one, several = (persistence(filtration, threads=threads) for threads in (1, 3))
    assert one.ordinary() == several.ordinary() and one.cup() == several.cup()
    for a, b in zip(*([*each.cup(), each.ordinary(1)[0]] for each in (one, several)), strict=True):
        assert list(map(tuple, a.factors)) == list(map(tuple, b.factors))
        assert np.array_equal(a.cycle(), b.cycle())


def test_threads_and_progress_hold_for_all_that_a_result_computes_later(monkeypatch):
    seen = []

    class Noting(watch.Watch):
        def __init__(self, remedy, threads=None, progress=None):
            seen.append((threads, progress))
            super().__init__(remedy, threads, progress)

    monkeypatch.setattr(engine, "Watch", Noting)
    result = persistence(spaces.sample_torus(200, seed=0), threads=3, progress=False)
    for each in result, pickle.loads(pickle.dumps(result)):
        bar = each.cup()[0]
        ring = each.ring(bar.birth)
        loop = bar.factors[0]
        for ask in (
            bar.cocycle,
            bar.cycle,
            loop.loop,
            each.massey,
            partial(each.steenrod, 1),
            partial(ring.table, 1, 1),
        ):
            seen.clear()
            ask()
            assert set(seen) == {(3, False)}


def test_threads_change_no_result_of_a_block():
    rng = np.random.default_rng(0)
    inputs = [*rng.random((40, 60, 3)), *map(Cubical, rng.random((40, 9, 9)))]
    one, several = (persistence_many(inputs, threads=threads) for threads in (1, 3))
    assert [(r.ordinary(), r.cup()) for r in one] == [(r.ordinary(), r.cup()) for r in several]
