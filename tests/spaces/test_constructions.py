"""Constructions act on any filtration as topology says, whatever its labels and values."""

from collections import Counter
from itertools import product
from math import inf

import numpy as np
import oracle
import pytest
from samples import answers, ends

import cuppers
from cuppers import spaces
from cuppers.spaces._complex import numbered
from cuppers.spaces._constructions import _census, product_census
from cuppers.spaces._contraction import contracted


def scrambled(space, seed):
    """The complex of `space`, with names for labels and random values that start at 0."""
    rng = np.random.default_rng(seed)
    name = {v: f"v{i}" for v, i in zip(space.vertices, rng.permutation(999), strict=False)}
    value = {}
    for simplex, _ in sorted(space, key=lambda pair: len(pair[0])):
        faces = [value.get(simplex[:i] + simplex[i + 1 :], 0) for i in range(len(simplex))]
        value[simplex] = max(faces) + int(rng.integers(3)) * bool(value)
    return cuppers.Filtration((tuple(name[v] for v in s), t) for s, t in value.items())


def reduced(space, p=3):
    """How often each (degree, birth, death) occurs, without the base vertex's bar."""
    found = Counter(
        (bar.degree, bar.birth, bar.death) for bar in cuppers.persistence(space, coeff=p).ordinary()
    )
    return found - Counter([(0, min(t for _, t in space), inf)])


@pytest.mark.parametrize("seed", range(4))
def test_the_bars_of_a_wedge_are_those_of_its_parts(seed):
    parts = [scrambled(s, seed) for s in (spaces.torus(), spaces.moore_space(3), spaces.sphere(3))]
    assert reduced(spaces.wedge(*parts)) == sum(map(reduced, parts), Counter())


def test_a_wedge_joins_the_earliest_vertices_at_the_earlier_value():
    left = cuppers.Filtration([(("a",), 5), (("b",), 2), (("a", "b"), 6)])
    right = cuppers.Filtration([((-7,), 3), ((10**15,), 1), ((-7, 10**15), 4)])
    assert dict(spaces.wedge(left, right)) == {(0,): 5, (1,): 1, (2,): 3, (0, 1): 6, (1, 2): 4}


@pytest.mark.parametrize("seed", range(4))
def test_a_product_obeys_the_persistent_kuenneth_formula(seed):
    left, right = scrambled(spaces.klein_bottle(), seed), scrambled(spaces.sphere(2), seed + 9)
    base = Counter([(0, 0, inf)])
    expected = Counter()
    for (p, a, b), (q, c, d) in product(*((reduced(s) + base).elements() for s in (left, right))):
        expected[p + q, a + c, min(a + d, b + c)] += 1
        if max(b, d) < inf:  # the torsion product
            expected[p + q + 1, max(a + d, b + c), b + d] += 1
    assert reduced(spaces.product(left, right)) + base == expected


def test_the_size_of_a_product_is_foreseen_exactly():
    left, right = spaces.moore_space(3), spaces.sphere(3)
    foreseen = product_census(*(_census(numbered(s, "it")) for s in (left, right)))
    assert foreseen == Counter(len(s) - 1 for s, _ in spaces.product(left, right))


def test_a_product_of_three_circles_is_the_three_torus():
    assert list(spaces.product(*[spaces.sphere(1)] * 3)) == list(spaces.torus(3))


@pytest.mark.parametrize("shift", [0, 1, 2.5])
def test_suspension_moves_bars_up_a_degree_and_kills_products(shift):
    space = scrambled(spaces.torus(), 0)
    suspension = spaces.suspension(space, shift=shift)
    moved = Counter((q + 1, b + shift, d + shift) for q, b, d in reduced(space).elements())
    assert reduced(suspension) == moved
    assert not cuppers.persistence(suspension).cup()


@pytest.mark.parametrize("at", [2, 3.5, 99])
def test_a_cone_cuts_every_bar_off(at):
    space = scrambled(spaces.torus(), 1)
    cut = Counter((q, b, min(d, at)) for q, b, d in reduced(space).elements() if b < at)
    assert reduced(spaces.cone(space, at=at)) == cut


def test_by_default_a_cone_arrives_one_after_the_space():
    assert ends(cuppers.persistence(spaces.cone(spaces.torus())).cup()) == [(2, 3)]


@pytest.mark.parametrize("p", [2, 3])
def test_connected_sums_of_surfaces_follow_their_classification(p):
    torus, plane = spaces.torus(), spaces.real_projective_space()
    for summands, surface in [
        ((torus, torus, torus), spaces.surface(3)),
        ((plane, plane), spaces.klein_bottle()),
        ((torus, plane), spaces.surface(3, orientable=False)),
        ((spaces.sphere(), torus), torus),
        ((spaces.sphere(1),) * 3, spaces.sphere(1)),
    ]:
        total = spaces.connected_sum(*summands)
        assert oracle.answers(list(total), p) == oracle.answers(list(surface), p)
        spaces.connected_sum(total)  # it is a closed manifold again


@pytest.mark.parametrize("seed", range(4))
def test_a_connected_sum_is_the_wedge_less_two_facets_until_its_tube_arrives(seed):
    parts = [scrambled(spaces.torus(), seed), scrambled(spaces.surface(2), seed)]
    arrival = max(t for part in parts for _, t in part)
    total = spaces.connected_sum(*parts)
    kept = Counter(t for part in parts for s, t in list(part)[:-1] if len(s) > 1 and t < arrival)
    assert Counter(t for s, t in total if len(s) > 1 and t < arrival) == kept
    result = cuppers.persistence(total, coeff=3)
    assert [result.ordinary(q).rank(arrival, arrival) for q in range(3)] == [1, 6, 1]
    assert ends(result.cup()) == [(arrival, inf)]


@pytest.mark.parametrize(
    "signs", [(1, 1), (1, -1), (-1, -1), (1, 1, 1, 1), (1, -1, 1, 1), (1, 1, 1, -1), (-1, 1, -1, 1)]
)
def test_the_discriminant_of_a_sum_of_complex_planes_is_the_product_of_its_signs(signs):
    planes = [spaces.complex_projective_space()] * len(signs)
    result = cuppers.persistence(spaces.connected_sum(*planes, signs=signs), coeff=3)
    assert answers(result)["ordinary"] == {
        0: [(0, inf)],
        2: [(2, inf)] * len(planes),
        4: [(4, inf)],
    }
    # Over Z/3 and in even rank, it depends on neither the basis nor the top class.
    basis = result.ring(4).elements(2)
    form = [[sum((x * y).coefficients) for x in basis] for y in basis]
    assert round(np.linalg.det(form)) % 3 == np.prod(signs) % 3


@pytest.mark.parametrize("seed", range(6))
def test_contracting_edges_changes_no_barcode(seed):
    rng = np.random.default_rng(seed)
    whole = spaces.connected_sum(spaces.torus(), spaces.real_projective_space())
    height = rng.integers(4, size=len(whole.vertices))
    space = {s: float(max(t, *height[list(s)])) for s, t in whole}
    small = contracted(space)
    assert len(small) < len(space)
    assert oracle.answers(list(small.items())) == oracle.answers(list(space.items()))


def test_one_space_is_its_own_wedge_product_and_sum():
    torus = spaces.torus()
    for construction in (spaces.wedge, spaces.product, spaces.connected_sum):
        assert list(construction(torus)) == list(torus)
    assert list(spaces.product(spaces.real_projective_space(0), torus)) == list(torus)


T, HUGE = spaces.torus(), cuppers.Filtration([((0,), 1e308)])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: spaces.wedge(), "at least one space"),
        (lambda: spaces.wedge([T, T]), "separate arguments"),
        (lambda: spaces.product(T, np.eye(3)), "space 1 of the product must be a cuppers.Filt"),
        (lambda: spaces.product(HUGE, HUGE), "overflow"),
        (lambda: spaces.suspension(T, shift=-1), "shift must be at least 0"),
        (lambda: spaces.cone(T, at=inf), "at must be a finite number"),
        (lambda: spaces.connected_sum(T, spaces.sphere(3)), "space 1 has dimension 3"),
        (lambda: spaces.connected_sum(T, spaces.moore_space(3)), "space 1 .* lies in 3 facets"),
        (lambda: spaces.connected_sum(T, spaces.wedge(T, T)), "same sheet"),
        (lambda: spaces.connected_sum(T, spaces.wedge(T, spaces.sphere(1))), "same sheet"),
        (lambda: spaces.connected_sum(*[spaces.sphere(0)] * 2), "dimension 1 or more"),
        (lambda: spaces.connected_sum(T, T, signs=[1]), "each of 2 spaces"),
        (lambda: spaces.connected_sum(T, T, signs=[1, 0]), "1 or -1"),
        (
            lambda: spaces.connected_sum(cuppers.Filtration.from_facets([("a", "b", "c")]), T),
            r"space 0 .* \('b', 'c'\) lies in only 1 facet",
        ),
    ],
)
def test_bad_arguments_are_named(build, cause):
    with pytest.raises(cuppers.InputError, match=cause):
        build()


def test_a_product_that_cannot_fit_is_refused():
    with pytest.raises(cuppers.TooLargeError, match="smaller factors"):
        spaces.product(*[T] * 50)
