"""Where many classes multiply, products are sifted, or stop once their degree is full."""

import numpy as np
import oracle
import pytest
import samples
from scipy.spatial.distance import pdist

from cuppers import Cubical, Filtration, Rips, persistence, spaces


def ranks_of_products(result, t, p, q):
    """From the ring's own table, which forms every product."""
    table = result.ring(t).table(p, q)
    return (
        len(oracle._echelon(table.reshape(-1, table.shape[2]), result.coeff)[1])
        if table.size
        else 0
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_sieve_loses_no_product_of_a_noisy_grid(seed):
    values = np.random.default_rng(seed).random((12, 11, 10))
    result = persistence(Cubical(values, periodic=True, cells=["top", "vertices"][seed % 2]))
    assert len(result.ordinary(1)) > 200 and len(result.cup(2, 2)) >= 3
    for t in np.unique(np.asarray(result.ordinary(2))[:, 0])[::5]:
        assert result.cup(2, 2).rank(t) == ranks_of_products(result, t, 1, 1)
        assert result.cup(2, 3).rank(t) == ranks_of_products(result, t, 1, 2)


@pytest.mark.parametrize("count", [20, 70])
@pytest.mark.parametrize("p", [2, 3])
def test_each_torus_of_a_wedge_keeps_its_product(count, p):
    """Too many products for a few classes to give, beside loops that multiply nothing."""
    rng = np.random.default_rng(count)
    facets = samples.wedge(*[samples.TORUS] * count, *[samples.CIRCLE] * 300)
    values = rng.random(1 + max(map(max, facets)))
    births = [values[[0, *range(1 + 6 * i, 7 + 6 * i)]].max() for i in range(count)]
    result = persistence(Filtration.from_facets(facets, values), coeff=p)
    assert samples.ends(result.cup()) == sorted((birth, np.inf) for birth in births)


def test_a_surface_of_high_genus_has_one_product_with_true_factors():
    facets = [simplex for simplex, _ in spaces.surface(100) if len(simplex) == 3]
    values = np.random.default_rng(0).random(1 + max(map(max, facets)))
    result = persistence(Filtration.from_facets(facets, values))
    assert samples.ends(result.cup()) == [(values.max(), np.inf)]
    assert result.ring(1).multiply(*result.cup()[0].factors)


def test_points_of_many_dimensions_have_the_bars_of_their_distances():
    rng = np.random.default_rng(0)
    points = samples.torus_points(210, rng) @ rng.normal(size=(4, 200))
    for threshold in None, 12:
        found = persistence(Rips(points, threshold=threshold))
        expected = persistence(Rips(pdist(points), metric="precomputed", threshold=threshold))
        assert len(found.ordinary(1)) >= 2
        assert np.allclose(
            np.asarray(found.ordinary()), np.asarray(expected.ordinary()), rtol=1e-14
        )
