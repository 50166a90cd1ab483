"""Every barcode equals the oracle's, on samples that are shown to hold finite product bars."""

from collections import Counter
from math import isfinite

import numpy as np
import oracle
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st

import cuppers

pytestmark = pytest.mark.filterwarnings("ignore:the relative products are trivial")
fields = pytest.mark.parametrize("p", [2, 3])
modes = pytest.mark.parametrize("relative", [False, True])


def finite_bars(found):
    """How many bars with two finite ends there are, by kind of module and degree."""
    return Counter(
        (kind, key[1])
        for kind in ("cup", "steenrod")
        for key, bars in found[kind].items()
        for bar in bars
        if all(map(isfinite, bar))
    )


def check_explicit(pairs, p, relative):
    result = cuppers.persistence(cuppers.Filtration(pairs), coeff=p, relative=relative)
    expected = oracle.answers(pairs, p, relative)
    assert samples.answers(result) == expected
    return expected


def check_flag(matrix, maxdim, p, relative, threshold=np.inf):
    rips = cuppers.Rips(matrix, metric="precomputed", threshold=threshold)
    result = cuppers.persistence(rips, maxdim=maxdim, coeff=p, relative=relative)
    expected = samples.expected(oracle.rips(matrix, maxdim + 1, threshold), maxdim, p, relative)
    assert samples.answers(result) == expected
    return expected


@fields
@modes
def test_explicit_complexes_agree_with_the_oracle(p, relative):
    rng, seen = np.random.default_rng(p), Counter()
    for facets in samples.SPACES.values():
        for cones in (0, 1, 2, 3):
            seen += finite_bars(check_explicit(samples.filtered(facets, rng, cones), p, relative))
        for _ in range(4 * relative):
            seen += finite_bars(check_explicit(samples.cut_open(facets, rng), p, relative))
    assert seen["cup", 2] >= 3 and seen["cup", 3] >= 3
    assert p > 2 or (seen["steenrod", 2] + seen["steenrod", 3]) >= 2


@pytest.mark.parametrize(("name", "p"), [("T3", 3), ("T3", 2), ("S2 x S2", 5)])
def test_triple_products_and_degree_four_agree_with_the_oracle(name, p):
    pairs = samples.filtered(samples.LARGE_SPACES[name], np.random.default_rng(p), cones=1)
    assert check_explicit(pairs, p, False)["partition"][(1, 1, 1) if name == "T3" else (2, 2)]


@fields
@modes
def test_flag_complexes_agree_with_the_oracle(p, relative):
    rng, seen = np.random.default_rng(p), Counter()
    for facets in samples.FLAG_SPACES.values():
        for maxdim, cones in [(1, 0), (1, 1), (1, 2), (1, 2), (2, 1), (2, 2), (3, 2), (0, 1)]:
            matrix = samples.flag_matrix(facets, rng, cones, base=31)
            seen += finite_bars(check_flag(matrix, maxdim, p, relative))
        if relative:
            matrix = samples.edges_of(samples.cut_open(facets, rng))
            seen += finite_bars(check_flag(matrix, 2, p, relative))
    assert seen["cup", 2] >= 2
    assert p > 2 or seen["steenrod", 2] + seen["steenrod", 3] >= 1


@fields
def test_a_flag_complex_has_finite_products_in_degree_three(p):
    rng = np.random.default_rng(p)
    matrix = samples.flag_matrix(samples.LARGE_FLAG_SPACES["S1 x S2"], rng, cones=1, base=24)
    assert finite_bars(check_flag(matrix, 2, p, False))["cup", 3]


@settings(max_examples=150)
@given(
    st.data(), st.integers(1, 9), st.integers(0, 3), st.sampled_from([2, 3, 32749]), st.booleans()
)
def test_any_small_matrix_agrees_with_the_oracle(data, n, maxdim, p, relative):
    entries = st.sampled_from([1.0, 2.0, 3.0, 3.0 + 2**-51, 4.0, 1e200, np.inf])
    matrix = np.array(data.draw(st.lists(entries, min_size=n * n, max_size=n * n))).reshape(n, n)
    matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
    np.fill_diagonal(
        matrix, data.draw(st.lists(st.sampled_from([-1.0, 0, 1]), min_size=n, max_size=n))
    )
    check_flag(matrix, maxdim, p, relative, data.draw(st.sampled_from([1.0, 3.0, np.inf])))


def test_a_lower_maxdim_keeps_the_products_one_degree_up():
    pairs = samples.filtered(samples.SPACES["RP3"], np.random.default_rng(0))
    for maxdim in range(3):
        result = cuppers.persistence(cuppers.Filtration(pairs), maxdim=maxdim)
        assert samples.answers(result) == samples.expected(pairs, maxdim)
