"""Each named space has the cohomology of its usual cell structure, skeleton by skeleton."""

from collections import Counter
from itertools import combinations
from math import comb, inf

import pytest
from samples import answers, ends

import cuppers
from cuppers import spaces


def cellular(cells, boundaries, p):
    """The barcode of a cell filtration with `cells[q]` cells of dimension q.

    `boundaries[q]` is the degree with which one q-cell is attached to one of the dimension below.
    """
    found = {q: [(q, inf)] * count for q, count in enumerate(cells)}
    for q, degree in boundaries.items():
        if degree % p:
            found[q].pop()
            found[q - 1][0] = (q - 1, q)
    return {q: found[q] for q in found if found[q]}


def is_closed_homology_manifold(space):
    """Whether the link of every vertex and edge has the Z/2 cohomology of a sphere."""
    n = space.dimension
    links = {}
    for facet in (simplex for simplex, _ in space if len(simplex) == n + 1):
        for size in range(1, min(n, 3)):
            for face in combinations(facet, size):
                links.setdefault(face, []).append([v for v in facet if v not in face])
    return all(
        answers(cuppers.persistence(cuppers.Filtration.from_facets(link)))["ordinary"]
        == {0: [(0, inf)], n - len(face): [(0, inf)]}
        for face, link in links.items()
    )


CELLS = [
    ("sphere", (0,), [2], {}),
    *(("sphere", (n,), [1, *[0] * (n - 1), 1], {}) for n in (1, 2, 5)),
    *(("torus", (n,), [comb(n, q) for q in range(n + 1)], {}) for n in (1, 2, 3, 4)),
    *(("surface", (g,), [1, 2 * g, 1], {}) for g in (0, 1, 2, 9)),
    ("klein_bottle", (), [1, 2, 1], {2: 2}),
    *(
        ("real_projective_space", (n,), [1] * (n + 1), dict.fromkeys(range(2, n + 1, 2), 2))
        for n in range(6)
    ),
    *(("complex_projective_space", (n,), [1, *[0, 1] * n], {}) for n in range(3)),
    *(("lens_space", (p, q), [1] * 4, {2: p}) for p, q in [(2, 1), (3, 1), (5, 2), (6, -1)]),
    ("lens_space", (7, ()), [1, 1], {}),
    *(
        ("moore_space", (m, q), [1, *[0] * (q - 1), 1, 1], {q + 1: m})
        for m, q in [(2, 1), (3, 1), (10, 1), (3, 2), (4, 4)]
    ),
]


@pytest.mark.parametrize(("name", "arguments", "cells", "boundaries"), CELLS)
def test_a_space_has_the_barcode_of_its_cells_over_every_field(name, arguments, cells, boundaries):
    space = getattr(spaces, name)(*arguments)
    assert space.dimension == len(cells) - 1
    assert list(space.vertices) == list(range(len(space.vertices)))
    for p in (2, 3, 5):
        result = cuppers.persistence(space, coeff=p)
        assert answers(result)["ordinary"] == cellular(cells, boundaries, p)


@pytest.mark.parametrize("genus", [1, 2, 5])
def test_a_sum_of_projective_planes_has_a_top_class_only_over_z2(genus):
    space = spaces.surface(genus, orientable=False)
    for p in (2, 3, 5):
        result = cuppers.persistence(space, coeff=p)
        assert answers(result)["ordinary"] == cellular([1, genus, 1], {2: 2}, p)
    assert ends(cuppers.persistence(space).steenrod(1)) == [(2, inf)]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("surface", (3,)),
        ("klein_bottle", ()),
        ("torus", (3,)),
        ("lens_space", (5, 2)),
        ("real_projective_space", (3,)),
        ("complex_projective_space", (2,)),
    ],
)
def test_a_manifold_is_triangulated_as_one(name, arguments):
    assert is_closed_homology_manifold(getattr(spaces, name)(*arguments))


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_every_power_of_the_generator_of_rpn_arrives_with_its_cell(n):
    expected = {(k, q): [(q, inf)] for q in range(n + 1) for k in range(2, q + 1)}
    assert answers(cuppers.persistence(spaces.real_projective_space(n)))["cup"] == expected


@pytest.mark.parametrize("n", [2, 3])
def test_every_power_of_the_generator_of_cpn_arrives_with_its_cell(n):
    space = spaces.complex_projective_space(n)
    facets = [simplex for simplex, _ in space if len(simplex) == 2 * n + 1]
    ridges = Counter(ridge for facet in facets for ridge in combinations(facet, 2 * n))
    assert set(ridges.values()) == {2}
    for p in (2, 3):
        result = cuppers.persistence(space, coeff=p)
        assert answers(result)["ordinary"] == cellular([1, *[0, 1] * n], {}, p)
        expected = {(k, 2 * j): [(2 * j, inf)] for j in range(n + 1) for k in range(2, j + 1)}
        assert answers(result)["cup"] == expected


def test_the_cohomology_of_a_torus_is_an_exterior_algebra():
    expected = {(k, q): [(q, inf)] * comb(4, q) for q in range(5) for k in range(2, q + 1)}
    assert answers(cuppers.persistence(spaces.torus(4), coeff=3))["cup"] == expected


def test_a_lens_space_of_dimension_five_has_the_ring_of_x_and_powers_of_y():
    result = cuppers.persistence(spaces.lens_space(3, (1, 2)), coeff=3)
    assert answers(result)["ordinary"] == cellular([1] * 6, {}, 3)
    assert answers(result)["cup"] == {
        (k, q): [(q, inf)] for k, q in [(2, 3), (2, 4), (2, 5), (3, 5)]
    }


def torsion_form(space, p):
    """The value of x ⌣ βx on a closed, orientable 3-manifold, for a generator x of H¹ mod p."""
    (bar,) = cuppers.persistence(space, coeff=p).ordinary(1)
    x = Counter({(int(u), int(v)): int(c) for v, u, c in bar.cocycle()})
    facets = [simplex for simplex, _ in space if len(simplex) == 4]
    sign, queue = {facets[0]: 1}, [facets[0]]
    for facet in queue:
        for other in facets:
            if other not in sign and len(set(facet) - set(other)) == 1:
                (u,), (v,) = set(facet) - set(other), set(other) - set(facet)
                sign[other] = -sign[facet] * (-1) ** (facet.index(u) + other.index(v))
                queue.append(other)
    terms = (s * x[a, b] * (x[c, d] - x[b, d] + x[b, c]) for (a, b, c, d), s in sign.items())
    return sum(terms) // p % p


@pytest.mark.parametrize(("p", "q"), [(5, 1), (5, 2), (13, 4), (13, 5)])
def test_the_linking_form_of_a_lens_space_is_q_up_to_sign_and_squares(p, q):
    assert torsion_form(spaces.lens_space(p, q), p) in {q * a * a % p for a in range(1, p)}


@pytest.mark.parametrize(("order", "squares"), [(2, 1), (4, 0), (6, 1)])
def test_the_bockstein_of_a_moore_space_is_half_its_order(order, squares):
    for degree in (1, 3):
        result = cuppers.persistence(spaces.moore_space(order, degree))
        assert ends(result.steenrod(1)) == [(degree + 1, inf)] * squares


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: spaces.sphere(-1), "dimension must be a whole number, 0 or more"),
        (lambda: spaces.torus(2.0), "dimension must be a whole number"),
        (lambda: spaces.surface(0, orientable=False), "genus 1 or more"),
        (lambda: spaces.surface(1, orientable="no"), "True or False"),
        (lambda: spaces.moore_space(1), "order must be a whole number, 2 or more"),
        (lambda: spaces.lens_space(4, 2), "coprime"),
        (lambda: spaces.lens_space(4, "1"), "q must consist of integers"),
        (lambda: spaces.complex_projective_space(4), "up to n = 3"),
    ],
)
def test_a_space_that_does_not_exist_is_refused_by_name(build, cause):
    with pytest.raises(cuppers.InputError, match=cause):
        build()


@pytest.mark.parametrize(
    "build",
    [
        spaces.sphere,
        spaces.torus,
        spaces.surface,
        spaces.real_projective_space,
        spaces.lens_space,
        spaces.moore_space,
        lambda n: spaces.moore_space(2, n),
        lambda n: spaces.lens_space(2, [1] * 40),
    ],
)
def test_a_space_that_cannot_fit_is_refused(build):
    with pytest.raises(cuppers.TooLargeError, match="take a"):
        build(10**12)
