"""The core that a tree finds, forced on, against that of the sorted edges."""

import re

import numpy as np
import oracle
import pytest
import samples
from chains import Simplices
from cochains import Checker
from forcing import force
from scipy.spatial.distance import pdist, squareform

from cuppers import Rips, TooLargeError, persistence, spaces
from cuppers._impl.support import memory
from cuppers._impl.support.watch import Watch


@pytest.fixture
def both(monkeypatch):
    def results(filtration, **options):
        for takes_tree in False, True:
            force(monkeypatch, search=takes_tree)
            yield persistence(filtration, **options)

    return results


def lattice(*sides):
    return np.indices(sides).reshape(len(sides), -1).T * 1.0


def hollow(points):
    return points[(np.abs(points - points.mean(axis=0)).max(axis=1) > 2)]


OCTAHEDRON = np.vstack([np.eye(3), -np.eye(3)])

CLOUDS = {
    "cube": lambda rng: rng.random((900, 3)),
    "square": lambda rng: rng.random((1200, 2)),
    "line": lambda rng: rng.random((200, 1)),
    "noise in R7": lambda rng: rng.normal(size=(250, 7)),
    "torus": lambda rng: spaces.sample_torus(1200, seed=rng),
    "noisy torus": lambda rng: spaces.sample_torus(900, seed=rng) + rng.normal(0, 0.1, (900, 3)),
    "flat torus": lambda rng: samples.torus_points(800, rng),
    "Klein bottle": lambda rng: spaces.sample_klein_bottle(900, seed=rng),
    "projective plane": lambda rng: spaces.sample_real_projective_space(700, seed=rng),
    "circle": lambda rng: spaces.sample_circle(700, seed=rng),
    "regular polygon": lambda rng: np.exp(2j * np.pi * np.arange(360) / 360)[:, None].view(float),
    "outlier": lambda rng: np.vstack([rng.random((500, 3)), [[1e6, 0, 0]]]),
    "two scales": lambda rng: np.vstack(
        [spaces.sample_torus(300, seed=rng) * 1e-7, spaces.sample_torus(400, seed=rng)]
    ),
    "far away": lambda rng: spaces.sample_torus(400, seed=rng) + 1e12,
    "lattice": lambda rng: rng.permutation(lattice(7, 8, 9)),
    "hollow lattice": lambda rng: rng.permutation(hollow(lattice(24, 25))),
    "sparse lattice": lambda rng: rng.permutation(lattice(10, 10, 10))[:400],
    "repeats": lambda rng: rng.integers(0, 12, (900, 2)) * 0.1,
    "rounded torus": lambda rng: (spaces.sample_torus(1200, seed=rng) * 3).round(),
    "blobs": lambda rng: rng.normal(0, 0.02, (1200, 2)) + np.repeat(samples.U, 300, axis=0),
    "specks": lambda rng: rng.normal(0, 1e-9, (600, 2)) + np.repeat(samples.U, 150, axis=0),
    "dense circle": lambda rng: (
        spaces.sample_circle(2500, seed=rng) + rng.normal(0, 0.01, (2500, 2))
    ),
    "gaussian": lambda rng: rng.normal(size=(1500, 3)),
    "flat gaussian": lambda rng: rng.normal(size=(1500, 2)),
    "outliers": lambda rng: np.vstack([rng.random((1200, 3)), rng.uniform(-1, 2, (60, 3))]),
    "one point": lambda rng: np.ones((5, 2)),
}


@pytest.mark.parametrize("name", CLOUDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_ends_of_every_bar_agree_bit_for_bit(both, name, seed):
    points = CLOUDS[name](np.random.default_rng(seed))
    threshold = float(np.quantile(pdist(points), 0.15)) if seed == 2 else None
    listed, searched = both(Rips(points, threshold=threshold), coeff=[2, 3, 2][seed])
    assert samples.answers(searched) == samples.answers(listed)
    listed, searched = both(Rips(points, threshold=threshold), maxdim=0)
    assert searched.ordinary() == listed.ordinary()


SOLIDS = {
    "gaussian": lambda rng: rng.normal(size=(900, 3)),
    "heavy tails": lambda rng: rng.standard_t(2, (700, 3)),
    "outliers": lambda rng: np.vstack([rng.random((700, 3)), rng.uniform(-1, 2, (40, 3))]),
    "far clusters": lambda rng: rng.normal(0, 0.03, (720, 3)) + np.tile(OCTAHEDRON, (120, 1)),
    "specks": lambda rng: rng.normal(0, 1e-9, (180, 3)) + np.tile(OCTAHEDRON, (30, 1)),
    "lattice": lambda rng: rng.permutation(lattice(7, 8, 9)),
    "triangular lattice": lambda rng: lattice(20, 20) @ [[1, 0], [0.5, np.sqrt(0.75)]],
    "repeats": lambda rng: rng.integers(0, 7, (400, 3)) * 0.1,
    "sphere": lambda rng: spaces.sample_sphere(200, seed=rng),
    "projective space": lambda rng: spaces.sample_real_projective_space(200, 3, seed=rng),
}


@pytest.mark.parametrize("name", SOLIDS)
@pytest.mark.parametrize("p", [2, 3])
def test_voids_and_their_products_agree_bit_for_bit(both, name, p):
    points = SOLIDS[name](np.random.default_rng(p))
    threshold = float(np.quantile(pdist(points), 0.3)) if p == 3 else None
    listed, searched = both(Rips(points, threshold=threshold), maxdim=2, coeff=p)
    assert samples.answers(searched) == samples.answers(listed)


@pytest.mark.parametrize("p", [2, 3])
def test_a_product_of_a_loop_and_a_void_has_its_cocycle(both, p):
    hexagon = np.exp(2j * np.pi * np.arange(6) / 6)[:, None].view(float)
    points = [[*circle, *sphere] for circle in hexagon for sphere in 0.87 * OCTAHEDRON]
    points = np.random.default_rng(p).permutation(points)
    pairs = oracle.rips(squareform(pdist(points)), 4, 1.6)
    _, result = both(Rips(points, threshold=1.6), maxdim=2, coeff=p)
    assert len(result.cup(degree=3)) == 1
    Checker(pairs, p, False).check_result(result)


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_cocycles_cycles_and_rings_are_those_of_the_whole_complex(both, seed, p):
    rng = np.random.default_rng(seed)
    turns = rng.permutation(lattice(4, 4))[[*range(16), 0, 5]] * np.pi / 2
    points = (np.hstack([np.cos(turns), np.sin(turns)]) * [2, 2 + seed, 2, 2 + seed]).round()
    points = np.vstack([points, rng.integers(-2, 3, (2, 4)) + 3])
    pairs = oracle.rips(squareform(pdist(points)), 3, 5.1)
    _, result = both(Rips(points, threshold=5.1), coeff=p)
    assert len(result.ordinary(1)) >= 2
    Checker(pairs, p, False).check_result(result)
    _, with_voids = both(Rips(points, threshold=5.1), maxdim=2, coeff=p)
    Checker(oracle.rips(squareform(pdist(points)), 4, 5.1), p, False).check_result(with_voids)
    for bar in result.ordinary(1):
        Simplices(pairs, p).check_cycle(bar, True)


def test_a_product_has_its_cocycle_its_surface_and_its_loops(both):
    points = samples.torus_points(300, np.random.default_rng(0))
    listed, searched = both(Rips(points, landmarks=200), coeff=3)
    bar, cells = searched.cup()[0], Simplices([], 3)
    cycle, cocycle = cells.chain(bar.cycle()), cells.chain(bar.cocycle(bar.birth * 1.3))
    assert sum(c * cocycle.get(cell, 0) for cell, c in cycle.items()) % 3 == 1
    rows = np.sort(searched.landmarks)
    for simplex, _ in oracle.rips(squareform(pdist(points[rows])), 3, bar.birth * 1.3):
        faces = cells.faces(tuple(rows[list(simplex[::-1])].tolist())) if simplex[3:] else []
        assert sum(sign * cocycle.get(face, 0) for face, sign in faces) % 3 == 0
    assert all(set(each.loop().tolist()) <= set(rows.tolist()) for each in bar.factors)
    assert searched.massey() == listed.massey()


def test_a_cocycle_too_large_to_list_suggests_an_earlier_value(both, monkeypatch):
    _, result = both(Rips(spaces.sample_torus(2000, seed=0)))
    monkeypatch.setattr(memory, "available", lambda: 20_000_000)
    with pytest.raises(TooLargeError, match="`at`"):
        result.cup()[0].cocycle()
    assert len(result.cup()[0].cocycle(result.cup()[0].birth))


def test_the_engine_picks_a_path_that_fits(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 200_000_000)
    rng = np.random.default_rng(0)
    assert persistence(spaces.sample_circle(30_000, seed=0)).ordinary(1).rank(1.7) == 1
    repeats = Rips(rng.integers(0, 10, (50_000, 2)), threshold=0.5)
    assert len(persistence(repeats).ordinary()) == 100

    noise = rng.normal(size=(8000, 12))
    with pytest.raises(TooLargeError) as refusal:
        persistence(noise, maxdim=0)
    advice = re.search(r"threshold=(\S+) would fit, or landmarks=(\d+)", str(refusal.value))
    for option in {"threshold": float(advice[1])}, {"landmarks": int(advice[2])}:
        assert len(persistence(Rips(noise, **option), maxdim=0).ordinary()) > 1000


def test_the_free_memory_changes_no_cycle_and_a_hopeless_cloud_is_refused(monkeypatch):
    points = np.random.default_rng(0).normal(size=(4000, 2))
    with_room = persistence(points).ordinary(1)
    monkeypatch.setattr(memory, "available", lambda: 20_000_000)
    result = persistence(points)
    assert result._made._core._compiled.is_searched
    assert np.array_equal(result.ordinary(1)[0].cycle(), with_room[0].cycle())

    stages = []
    monkeypatch.setattr(Watch, "interval", 0)
    monkeypatch.setattr(Watch, "report", lambda _, stage, done: stages.append(stage))
    with pytest.raises(TooLargeError, match="landmarks"):
        persistence(np.random.default_rng(0).normal(size=(100_000, 3)))
    assert "finding empty lunes" not in stages


@pytest.mark.parametrize("search", [False, True])
def test_progress_is_a_share_of_the_whole_job_that_only_grows(monkeypatch, search):
    seen, report = [], Watch.report
    monkeypatch.setattr(Watch, "interval", 0)
    monkeypatch.setattr(Watch, "report", lambda *told: (seen.append(told[1:]), report(*told)))
    force(monkeypatch, search=search)
    persistence(spaces.sample_torus(700, seed=0), threads=1)
    stages, shares = zip(*seen, strict=True)
    assert {"scanning lunes", "reducing"} <= set(stages)
    assert list(shares) == sorted(shares) and shares[0] < 0.1 and 0.5 < shares[-1] <= 1
