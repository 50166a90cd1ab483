"""What must not change a barcode, at sizes beyond the oracle's."""

from itertools import product

import numpy as np
import oracle
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import Filtration, Rips, persistence

seeds = given(st.integers(0, 2**32))


def everything(result):
    """Bars, factors and the longest product's cocycle."""
    bars = [(tuple(bar), [tuple(f) for f in bar.factors]) for bar in result.cup()]
    return samples.answers(result), bars, result.cup()[0].factors[0].cocycle().tolist()


@settings(max_examples=8)
@seeds
def test_the_order_of_points_does_not_matter(seed):
    rng = np.random.default_rng(seed)
    points = samples.torus_points(150, rng).round(1)  # with ties and repeats
    found = samples.answers(persistence(points, maxdim=2))
    assert found["cup"]
    assert samples.answers(persistence(rng.permutation(points), maxdim=2)) == found


@settings(max_examples=8)
@seeds
def test_the_order_of_simplices_and_of_their_vertices_does_not_matter(seed):
    rng = np.random.default_rng(seed)
    pairs = samples.filtered(samples.LARGE_SPACES["T3"], rng)
    names = rng.permutation(1000) - 500
    shuffled = [
        (rng.permutation(names[list(pairs[i][0])]), pairs[i][1])
        for i in rng.permutation(len(pairs))
    ]
    found = samples.answers(persistence(Filtration(pairs), coeff=3))
    assert found["cup"]
    assert samples.answers(persistence(Filtration(shuffled), coeff=3)) == found


@pytest.mark.parametrize(
    ("n", "threshold", "maxdim"), [(700, None, 1), (250, None, 2), (9000, 0.25, 2)]
)
def test_threads_change_nothing(n, threshold, maxdim):
    rips = Rips(samples.torus_points(n, np.random.default_rng(0)), threshold=threshold)
    one, *others = (everything(persistence(rips, maxdim=maxdim, threads=t)) for t in (1, 2, 7))
    assert others == [one, one]


@pytest.mark.parametrize(
    ("n", "threshold"), [(60, 1.6), (400, 0.9), (400, 1.7), (1500, 0.45), (2500, 0.35)]
)
def test_points_and_every_form_of_their_distances_give_the_same_bits(n, threshold):
    points = samples.torus_points(n, np.random.default_rng(n))
    # Axis by axis, since SciPy's own sum may be of fused products.
    condensed = np.sqrt(sum(pdist(points[:, [axis]], "cityblock") ** 2 for axis in range(4)))
    threshold = condensed[condensed <= threshold].max()  # so that an edge lies exactly on it
    square = squareform(condensed)
    near = sparse.coo_array(np.triu(square * (square <= threshold)))
    found = samples.answers(persistence(Rips(points, threshold=threshold)))
    assert found["cup"]
    for data in (condensed, square, near):
        rips = Rips(data, metric="precomputed", threshold=threshold)
        assert samples.answers(persistence(rips)) == found


@pytest.mark.parametrize(
    ("n", "maxdim", "threshold", "p"), [(70, 2, 1.8, 3), (300, 1, 1.0, 2), (1200, 2, 0.42, 2)]
)
def test_the_core_has_the_barcodes_of_the_whole_complex(n, maxdim, threshold, p):
    gudhi = pytest.importorskip("gudhi")
    points = samples.torus_points(n, np.random.default_rng(n))
    whole = gudhi.RipsComplex(distance_matrix=squareform(pdist(points)), max_edge_length=threshold)
    expected = persistence(whole.create_simplex_tree(maxdim + 1), maxdim=maxdim, coeff=p)
    found = persistence(Rips(points, threshold=threshold), maxdim=maxdim, coeff=p)
    assert len(found.cup())
    assert samples.answers(found) == samples.answers(expected)


def circle(n, radius, centre):
    angles = 2 * np.pi * np.arange(n) / n
    points = np.tile(np.array(centre, dtype=float), (n, 1))
    points[:, :2] += radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def sphere_with_loops():
    k = np.arange(150) + 0.5
    z, angles = 1 - 2 * k / 150, np.pi * (1 + 5**0.5) * k
    sphere = np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(angles), np.sqrt(1 - z * z) * np.sin(angles), z]
    )
    return np.vstack([sphere, circle(40, 1, (2, 0, 0)), circle(40, 1, (-2, 0, 0))])


@pytest.mark.parametrize("threshold", [0.5, 0.9, 1.3, 1.6, 1.75, 2.5])
def test_a_threshold_only_cuts_bars_off(threshold):
    points = samples.torus_points(120, np.random.default_rng(2))
    whole = samples.answers(persistence(points, maxdim=2))
    cut = {
        kind: {
            key: kept
            for key, bars in table.items()
            if (
                kept := sorted(
                    (b, d if d <= threshold else np.inf) for b, d in bars if b <= threshold
                )
            )
        }
        for kind, table in whole.items()
    }
    assert whole["cup"]
    assert samples.answers(persistence(Rips(points, threshold=threshold), maxdim=2)) == cut


@pytest.mark.parametrize("threshold", [0.6, 1.0, 1.4, None])
def test_a_threshold_adds_no_product_to_a_sphere_with_loops(threshold):
    result = persistence(Rips(sphere_with_loops(), threshold=threshold), maxdim=2)
    assert [result.ordinary(q).rank(0.6) for q in range(3)] == [1, 2, 1]
    assert len(result.cup()) == 0


def test_a_torus_keeps_its_bar_beside_a_longer_loop():
    torus = samples.torus_points(200, np.random.default_rng(0))
    torus[0] = (1, 0, 1, 0)
    both = persistence(np.vstack([torus, circle(100, 5, (6, 0, 1, 0))]))
    assert both.ordinary(1)[0].length > 5
    (bar,) = both.cup()
    assert tuple(bar) == tuple(persistence(torus).cup()[0])
    assert both.ordinary(1)[0] not in bar.factors


@pytest.mark.parametrize("p", [2, 3])
def test_a_circle_has_no_product(p):
    result = cuppers.persistence(circle(50, 1, (0, 0)), maxdim=3, coeff=p)
    assert len(result.ordinary(1)) == 1
    assert np.asarray(result.cup()).shape == (0, 2)


def solid(rng):
    """Part of a 3-torus with holes, where cocycles overlap heavily."""
    facets = np.array(samples.grid_torus(9, 9, 9))
    return Filtration.from_facets(facets[rng.random(len(facets)) < 0.93], rng.random(9**3))


def flag_torus(rng):
    matrix = samples.flag_matrix(samples.LARGE_FLAG_SPACES["T3"], rng, 6, 150, levels=40, base=40)
    return Rips(matrix, metric="precomputed")


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("make", [solid, flag_torus])
def test_screened_products_span_what_the_multiplication_table_spans(make, p):
    """The table of a ring multiplies every pair, so it checks the screen that skips most."""
    result = persistence(make(np.random.default_rng(p)), maxdim=2, coeff=p)
    assert len(result.partition(1, 1)) >= 3
    values = np.unique(np.concatenate([np.ravel(result.cup()), np.ravel(result.ordinary(2))[::40]]))
    for t in values[np.isfinite(values)]:
        ring = result.ring(t)
        for a, b in ((1, 1), (1, 2)):
            products = {x * y for x, y in product(ring.elements(a), ring.elements(b))}
            rows = np.array(
                [ring.element([0] * len(ring)).coefficients, *(z.coefficients for z in products)]
            )
            assert len(oracle._echelon(rows, p)[1]) == result.partition(a, b).rank(t)
