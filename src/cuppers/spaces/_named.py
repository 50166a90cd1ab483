"""Spheres, tori, surfaces and Moore spaces, each with its natural cell filtration.

That is, K_i is homotopy equivalent to the i-skeleton of the space's usual cell structure. It is not
the i-skeleton of the triangulation.
"""

from __future__ import annotations

from collections import Counter

from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.support.arguments import flag, whole
from cuppers.errors import InputError
from cuppers.spaces._complex import Complex, closure, faces, filtration, make_room
from cuppers.spaces._constructions import product_census, suspended, times
from cuppers.spaces._contraction import contracted
from cuppers.spaces._polygons import PER_LETTER, one_relator


def sphere(dimension: int = 2) -> Filtration:
    """The sphere, as the boundary of a simplex: a point at 0, and the rest at `dimension`."""
    n = whole(dimension, "dimension")
    make_room(2 ** min(n + 2, 100), f"a sphere of dimension {n}", "take a lower dimension")
    return filtration(_sphere(n))


def torus(dimension: int = 2) -> Filtration:
    """The product of `dimension` circles. Its cells of dimension i arrive at i."""
    n = whole(dimension, "dimension", 1)
    census = circle = Counter({0: 3, 1: 3})
    for _ in range(n - 1):
        census = product_census(census, circle)
        make_room(census.total(), f"a torus of dimension {n}", "take a lower dimension")
    space = _sphere(1)
    for _ in range(n - 1):
        space = times(space, _sphere(1))
    return filtration(space)


def surface(genus: int, *, orientable: bool = True) -> Filtration:
    """The connected sum of `genus` tori, or of projective planes if not `orientable`.

    A point arrives at 0, a wedge of circles at 1 and the rest at 2.
    """
    genus = whole(genus, "genus")
    orientable = flag(orientable, "orientable")
    if genus == 0:
        if not orientable:
            raise InputError("a surface that is not orientable has genus 1 or more, not 0")
        return sphere(2)
    letters = genus * (4 if orientable else 2)
    make_room(PER_LETTER * letters, f"a surface of genus {genus}", "take a lower genus")
    if orientable:
        word = [letter for a in range(1, 2 * genus, 2) for letter in (a, a + 1, -a, -a - 1)]
    else:
        word = [letter for a in range(1, genus + 1) for letter in (a, a)]
    return filtration(one_relator(word))


def klein_bottle() -> Filtration:
    """The Klein bottle: a point at 0, two loops a and b at 1, and a disk along abab⁻¹ at 2."""
    return filtration(one_relator([1, 2, 1, -2]))


def moore_space(order: int, degree: int = 1) -> Filtration:
    """The Moore space whose only reduced integral homology is Z/`order`, in `degree`.

    A point arrives at 0, a sphere at `degree`, and at `degree` + 1 a cell that wraps `order` times
    round it.
    """
    order, degree = whole(order, "order", 2), whole(degree, "degree", 1)
    make_room(
        PER_LETTER * order * 2 ** min(degree - 1, 100),
        f"the Moore space of Z/{order} in degree {degree}",
        "take a lower order or degree",
    )
    space = one_relator([1] * order)
    for _ in range(degree - 1):
        space = contracted(suspended(space, 1))
    return filtration(space)


def _sphere(n: int) -> Complex:
    return closure([((0,), 0), *((facet, n) for facet in faces(tuple(range(n + 2))))])
