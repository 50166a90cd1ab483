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
    """The sphere of any dimension, as the boundary of a simplex.

    Parameters
    ----------
    dimension : int
        1 gives a circle, and 2 the surface of a ball.

    Returns
    -------
    Filtration
        One point arrives at 0, and the rest at `dimension`.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.sphere()).ordinary(2)
    <Barcode: [2, inf) in degree 2>
    """
    n = whole(dimension, "dimension")
    make_room(2 ** min(n + 2, 100), f"a sphere of dimension {n}", "take a lower dimension")
    return filtration(_sphere(n))


def torus(dimension: int = 2) -> Filtration:
    """The torus, which is a product of circles.

    Parameters
    ----------
    dimension : int
        The number of circles. 2 gives the surface of a doughnut.

    Returns
    -------
    Filtration
        Its cells of dimension i arrive at i: a point at 0, the circles at 1, and so on.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence(cuppers.spaces.torus()).cup()
    <Barcode: [2, inf) in degree 2>
    """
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
    """The closed surface of any genus.

    Parameters
    ----------
    genus : int
        The number of handles. The surface is the connected sum of so many tori.
    orientable : bool
        With `False`, it is the sum of `genus` projective planes instead.

    Returns
    -------
    Filtration
        A point arrives at 0, circles through that point at 1, and the rest at 2.

    Examples
    --------
    >>> import cuppers
    >>> len(cuppers.persistence(cuppers.spaces.surface(3)).ordinary(1))
    6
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
    """The Klein bottle, a closed surface with only one side.

    Returns
    -------
    Filtration
        A point arrives at 0, two loops a and b at 1, and a disk along abab⁻¹ at 2.

    Examples
    --------
    >>> import cuppers
    >>> cuppers.shape(cuppers.spaces.klein_bottle()).orientable
    False
    """
    return filtration(one_relator([1, 2, 1, -2]))


def moore_space(order: int, degree: int = 1) -> Filtration:
    """A Moore space, whose only reduced homology over the integers is Z/`order`.

    Barcodes see that homology only if `coeff` divides `order`.

    Parameters
    ----------
    order : int
        How many times a cell wraps round a sphere.
    degree : int
        The dimension of that sphere, and the degree of the homology.

    Returns
    -------
    Filtration
        A point arrives at 0, the sphere at `degree`, and the cell at `degree + 1`.

    Examples
    --------
    >>> import cuppers
    >>> space = cuppers.spaces.moore_space(3)
    >>> [cuppers.persistence(space, coeff=p).ordinary(1)[0].death for p in (2, 3)]
    [2.0, inf]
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
