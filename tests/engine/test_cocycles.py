"""Cocycles and rings, checked on the user's whole complex."""

import numpy as np
import oracle
import pytest
import samples
from cochains import Checker
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import cuppers

pytestmark = pytest.mark.filterwarnings("ignore:the relative products are trivial")
every_mode = pytest.mark.parametrize(
    ("p", "relative"), [(2, False), (3, False), (2, True), (5, True)]
)


@every_mode
def test_cocycles_of_explicit_complexes_are_representatives(p, relative):
    rng = np.random.default_rng(p)
    for facets in samples.SPACES.values():
        for pairs in (samples.filtered(facets, rng), samples.cut_open(facets, rng))[: 1 + relative]:
            result = cuppers.persistence(cuppers.Filtration(pairs), coeff=p, relative=relative)
            Checker(pairs, p, relative).check_result(result)


@every_mode
def test_cocycles_of_the_core_extend_to_the_whole_flag_complex(p, relative):
    rng, products = np.random.default_rng(p), 0
    spaces = [*samples.FLAG_SPACES.values(), samples.LARGE_FLAG_SPACES["S1 x S2"]]
    for facets, maxdim in zip([*spaces, *spaces[:2]], [1, 1, 1, 2, 2, 3], strict=True):
        matrix = samples.flag_matrix(facets, rng, cones=1, chords=15)
        rips = cuppers.Rips(matrix, metric="precomputed")
        result = cuppers.persistence(rips, maxdim=maxdim, coeff=p, relative=relative)
        # One dimension more, so that a cocycle of the top degree has something to vanish on.
        Checker(oracle.rips(matrix, maxdim + 2), p, relative).check_result(result)
        products += len(result.cup())
    assert products or relative


@every_mode
@pytest.mark.parametrize("maxdim", [1, 2])
def test_cocycles_of_a_dense_matrix_extend_through_lunes_that_are_no_cones(p, relative, maxdim):
    matrix = squareform(np.random.default_rng(maxdim).integers(1, 9, 66)).astype(float)
    rips = cuppers.Rips(matrix, metric="precomputed")
    result = cuppers.persistence(rips, maxdim=maxdim, coeff=p, relative=relative)
    assert len(result.ordinary(1))
    Checker(oracle.rips(matrix, maxdim + 2), p, relative).check_result(result)


def coboundary_vanishes(rows, adjacent, p):
    """Whether a 1- or 2-cochain is a cocycle of the graph's flag complex."""
    values = {tuple(row[-2::-1]): row[-1] for row in rows.tolist()}
    cofaces = {
        tuple(sorted((*s, w)))
        for s in values
        for w in np.flatnonzero(adjacent[list(s)].all(axis=0)).tolist()
        if w not in s
    }
    assert cofaces and all(adjacent[np.ix_(s, s)].all() for s in values)
    return not any(
        sum((-1) ** i * values.get(s[:i] + s[i + 1 :], 0) for i in range(len(s))) % p
        for s in cofaces
    )


@pytest.mark.parametrize(
    ("n", "options"),
    [
        (90, {}),
        (3000, {"threshold": 0.33}),
        (500, {"landmarks": 80}),
        (3000, {"landmarks": 900, "threshold": 0.5}),
    ],
)
def test_cocycles_of_points_name_the_users_rows_with_the_right_signs(n, options):
    points = samples.torus_points(n, np.random.default_rng(1))
    result = cuppers.persistence(cuppers.Rips(points, **options), coeff=7)
    bar = result.cup()[0]
    at = min(1.15 * bar.birth, options.get("threshold", np.inf))
    adjacent = squareform(pdist(points)) <= at
    if result.landmarks is not None:
        adjacent &= np.isin(np.arange(n), result.landmarks)
    for each in (bar, *bar.factors):
        assert coboundary_vanishes(each.cocycle(at), adjacent, 7)


def test_sparse_and_dense_lunes_give_the_same_cocycles():
    matrix = samples.flag_matrix(samples.FLAG_SPACES["torus"], np.random.default_rng(3), chords=20)
    rows, columns = np.nonzero(np.isfinite(matrix))
    padded = sparse.coo_array((matrix[rows, columns], (rows, columns)), shape=(700, 700))
    result = cuppers.persistence(cuppers.Rips(padded, metric="precomputed"), coeff=3, maxdim=2)
    checker = Checker(oracle.rips(matrix, 4), 3, False)
    assert len(result.cup())
    checker.check_products(result.cup(2, 2), 2)
    for q in (1, 2):
        checker.check_barcode(result.ordinary(q), q)


def test_a_cocycle_at_an_earlier_value_is_the_restriction():
    points = samples.torus_points(80, np.random.default_rng(0))
    distances = squareform(pdist(points))
    bar = cuppers.persistence(points, coeff=3).ordinary(1)[0]
    whole = bar.cocycle()
    for at in (bar.birth / 2, bar.birth, (bar.birth + bar.death) / 2):
        kept = whole[distances[whole[:, 0], whole[:, 1]] <= at]
        assert sorted(bar.cocycle(at).tolist()) == sorted(kept.tolist())
    with pytest.raises(cuppers.InputError, match="below its death"):
        bar.cocycle(bar.death)


@every_mode
def test_the_ring_multiplies_as_cochains_do(p, relative):
    rng, nonzero = np.random.default_rng(p), 0
    for name in ("torus v RP2", "S1 x S2 v torus", "RP3"):
        pairs = samples.filtered(samples.SPACES[name], rng, cones=1)
        checker = Checker(pairs, p, relative)
        for maxdim in (1, None):
            filtration = cuppers.Filtration(pairs)
            result = cuppers.persistence(filtration, maxdim=maxdim, coeff=p, relative=relative)
            nonzero += sum(checker.check_ring(result, level) for level, _ in checker.levels[::2])
    for pairs in [samples.cut_open(samples.FLAG_SPACES["torus v torus"], rng)] * relative:
        rips = cuppers.Rips(samples.edges_of(pairs), metric="precomputed")
        result = cuppers.persistence(rips, coeff=p, relative=True)
        checker = Checker(pairs, p, relative)
        nonzero += sum(checker.check_ring(result, level) for level, _ in checker.levels[2:5])
    assert nonzero >= 4


@pytest.mark.parametrize("p", [2, 3])
def test_the_factors_of_a_triple_product_multiply_to_a_class_that_is_not_zero(p):
    """Without cones all products die together, so their order alone fixes the leading terms."""
    facets = samples.wedge(samples.LARGE_SPACES["T3"], samples.TORUS, samples.TORUS)
    for seed in range(40):
        pairs = samples.filtered(facets, np.random.default_rng(seed), cones=0, levels=30)
        result = cuppers.persistence(cuppers.Filtration(pairs), coeff=p)
        (bar,) = result.cup(3)
        x, y, z = (result.ring(np.inf)[factor] for factor in bar.factors)
        assert x * y * z
