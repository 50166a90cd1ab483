"""A dense graph's edges may stop early. However bad the guess at where, the answers stay."""

import numpy as np
import pytest
import samples
from forcing import force
from scipy.spatial.distance import pdist, squareform

from cuppers import Rips, persistence, spaces


def of_matrix(matrix, **options):
    return Rips(matrix, metric="precomputed", **options)


def with_late_vertices(rng):
    values = rng.random(200) ** 30
    matrix = np.maximum(squareform(pdist(rng.random((200, 2)))), np.maximum.outer(values, values))
    return of_matrix(matrix)


def with_gaps(rng):
    lengths = pdist(rng.random((300, 3)))
    return of_matrix(np.where(rng.random(len(lengths)) < 0.2, np.inf, lengths))


def two_arcs(rng):
    """A loop that is born late, after a long stretch with none."""
    angles = np.concatenate([rng.uniform(0, 2.6, 150), rng.uniform(3.1, 5.6, 150)])
    return Rips(np.column_stack([np.cos(angles), np.sin(angles)]))


FILTRATIONS = {
    "cube": lambda rng: Rips(rng.random((300, 3))),
    "noise": lambda rng: Rips(rng.normal(size=(300, 6))),
    "torus": lambda rng: Rips(spaces.sample_torus(400, seed=rng)),
    "projective plane": lambda rng: Rips(spaces.sample_real_projective_space(300, seed=rng)),
    "threshold": lambda rng: Rips(spaces.sample_torus(300, seed=rng), threshold=3),
    "box": lambda rng: Rips(rng.random((300, 2)), period=1),
    "ties": lambda rng: Rips(rng.integers(0, 14, (300, 2)), metric="cityblock"),
    "random": lambda rng: of_matrix(rng.random(250 * 249 // 2)),
    "late vertices": with_late_vertices,
    "gaps": with_gaps,
    "two arcs": two_arcs,
}


@pytest.mark.parametrize("name", FILTRATIONS)
@pytest.mark.parametrize("seed", range(3))
def test_no_guess_changes_an_answer(monkeypatch, name, seed):
    filtration, found = FILTRATIONS[name](np.random.default_rng(seed)), []
    for guess in np.inf, -np.inf, 0.3, 1.9:
        force(monkeypatch, last_death=guess)
        result = persistence(filtration, coeff=[2, 3, 2][seed])
        # Thousands of loops that all meet have too many triples.
        found.append((samples.answers(result), name == "random" or result.massey()))
    assert found[1:] == found[:-1]


def test_the_engine_stops_early_on_a_torus_and_its_matrix():
    points = spaces.sample_torus(800, seed=0)
    whole = persistence(points, maxdim=2)
    for filtration in Rips(points), of_matrix(pdist(points)):
        result = persistence(filtration)
        assert result._made._core.stops_early
        assert (result.ordinary(1), result.cup(degree=2)) == (
            whole.ordinary(1),
            whole.cup(degree=2),
        )
        assert len(result.cup()[0].cocycle()) and len(result.cup()[0].cycle())


@pytest.mark.parametrize("name", ["torus", "projective plane", "box", "ties", "late vertices"])
def test_no_guess_changes_a_void(monkeypatch, name):
    filtration, found = FILTRATIONS[name](np.random.default_rng(0)), []
    for guess in np.inf, -np.inf, 0.3, 1.9:
        force(monkeypatch, last_death=guess)
        found.append(samples.answers(persistence(filtration, maxdim=2)))
    assert found[1:] == found[:-1]


def test_the_engine_stops_soon_after_a_sphere_is_filled(monkeypatch):
    points = spaces.sample_sphere(500, seed=0)
    result = persistence(points, maxdim=2)
    force(monkeypatch, last_death=np.inf)
    assert result._made._core.stops_early
    assert result.ordinary() == persistence(points, maxdim=2).ordinary()
