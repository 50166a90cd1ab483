"""Answers from other tools, and the known products of real data."""

import json

import gudhi
import numpy as np
import pytest
import samples
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from cuppers import Filtration, Rips, persistence


def ripser_bars(matrix, **options):
    from ripser import ripser

    return ripser(matrix, distance_matrix=True, **options)["dgms"]


def single(matrix):
    """Rounded as Ripser rounds it, so that the barcodes are equal bit for bit."""
    return matrix.astype(np.float32).astype(float)


CLOUDS = {
    "torus": lambda rng: (pdist(samples.torus_points(130, rng)), 2, np.inf),
    "larger torus": lambda rng: (pdist(samples.torus_points(600, rng)), 1, np.inf),
    "sparse torus": lambda rng: (pdist(samples.torus_points(2200, rng)), 2, 0.3),
    "wide torus": lambda rng: (pdist(samples.torus_points(1100, rng)), 1, 1.3),
    "noise": lambda rng: (pdist(rng.normal(size=(300, 16))), 1, np.inf),
    "noise in degree 3": lambda rng: (pdist(rng.normal(size=(45, 12))), 3, np.inf),
    "not a metric": lambda rng: (rng.random(60 * 59 // 2), 2, np.inf),
    "grid": lambda rng: (pdist(np.indices((5, 5, 4)).reshape(3, -1).T), 2, np.inf),
    "many scales": lambda rng: (np.exp(rng.uniform(-60, 60, 120 * 119 // 2)), 1, np.inf),
}


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("name", CLOUDS)
def test_ordinary_bars_equal_ripsers(name, p):
    condensed, maxdim, threshold = CLOUDS[name](np.random.default_rng(p))
    matrix, threshold = single(squareform(condensed)), float(np.float32(threshold))
    result = persistence(
        Rips(matrix, metric="precomputed", threshold=threshold), maxdim=maxdim, coeff=p
    )
    expected = ripser_bars(matrix, maxdim=maxdim, coeff=p, thresh=threshold)
    assert list(map(samples.ends, result.diagrams)) == list(map(samples.ends, expected))


def test_a_graph_with_hubs_has_ripsers_bars():
    rng, n = np.random.default_rng(0), 6000
    near = rng.integers(n, size=4 * n)
    u = np.concatenate([np.zeros(3000, int), np.ones(3000, int), near, [0]])
    v = np.concatenate([rng.integers(n, size=6000), (near + rng.integers(6, size=4 * n)) % n, [1]])
    u, v = np.unique(np.sort([u, v], axis=0)[:, u != v], axis=1)
    graph = sparse.coo_matrix((single(rng.random(len(u))), (u, v)), shape=(n, n))
    result = persistence(Rips(graph, metric="precomputed"), maxdim=2)
    expected = ripser_bars(graph, maxdim=2)
    assert len(expected[2])
    assert list(map(samples.ends, result.diagrams)) == list(map(samples.ends, expected))


@pytest.mark.parametrize("p", [2, 3, 257])
@pytest.mark.parametrize("sides", [(60, 50), (9, 8, 7), (3, 3, 3, 4)])
def test_lower_star_bars_equal_gudhis(sides, p):
    facets = np.array(samples.grid_torus(*sides))
    values = np.random.default_rng(p).random(facets.max() + 1).round(3)
    tree = gudhi.SimplexTree()
    tree.insert_batch(facets.T, np.full(len(facets), -1.0))
    for vertex, value in enumerate(values):
        tree.assign_filtration([vertex], value)
    tree.make_filtration_non_decreasing()
    tree.compute_persistence(p, persistence_dim_max=True)
    result = persistence(Filtration.from_facets(facets, values), coeff=p)
    for q in range(len(sides) + 1):
        assert samples.ends(result.ordinary(q)) == samples.ends(
            tree.persistence_intervals_in_dimension(q)
        )
    assert result.cup_length(1) == len(sides)
    assert samples.answers(persistence(tree, coeff=p)) == samples.answers(result)


def test_rings_have_the_dimensions_that_sage_finds(data):
    files = sorted((data / "sage").glob("*.json"))
    assert files
    for file in files:
        space = json.loads(file.read_text())
        for p, recorded in space["fields"].items():
            result = persistence(Filtration.from_facets(space["facets"]), coeff=int(p))
            answers = samples.answers(result)
            found = {
                kind: {joint.join(map(str, key)): len(bars) for key, bars in answers[kind].items()}
                for kind, joint in (("cup", ","), ("partition", "+"), ("steenrod", ","))
            }
            found |= {"betti": list(map(len, result.diagrams)), "cup_length": result.cup_length(0)}
            assert {key: found[key] for key in recorded} == recorded, file.name


@pytest.mark.filterwarnings("ignore:the relative products are trivial")
def test_relative_bars_equal_steenroders(data):
    for name, case in json.loads((data / "steenroder" / "relative_sq1.json").read_text()).items():
        result = persistence(
            Filtration((s, i) for i, s in enumerate(case["filtration"])), relative=True
        )
        for key, barcode in (
            ("barcode", result.ordinary),
            ("sq1", lambda q, r=result: r.steenrod(1, q)),
        ):
            for q, bars in enumerate(case[key]):
                expected = sorted((-np.inf if b == -1 else b, d) for b, d in bars)
                assert samples.ends(barcode(q)) == expected, (name, key, q)


def test_the_projective_plane_has_one_square(data):
    text = (data / "ripser" / "rp2_600.lower_distance_matrix.csv").read_text()
    matrix = np.zeros((600, 600))
    matrix[np.tril_indices(600, -1)] = np.array(text.replace(",", " ").split(), dtype=float)
    (bar,) = persistence(Rips(matrix + matrix.T, metric="precomputed")).cup()
    assert tuple(bar) == pytest.approx((0.374, 1.048), abs=5e-4)
    assert bar.factors[0] == bar.factors[1]


def test_orthogonal_matrices_are_two_projective_spaces(data):
    result = persistence(Rips(np.loadtxt(data / "ripser" / "o3_1024.txt"), threshold=1.8), maxdim=2)
    for degree, births in ((2, [1.288, 1.307]), (3, [1.751, 1.786])):
        assert np.asarray(result.cup(degree=degree)).round(3).tolist() == [
            [b, np.inf] for b in births
        ]
