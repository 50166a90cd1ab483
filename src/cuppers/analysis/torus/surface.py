"""Names the closed surface whose product form the long loops have.

Over Z/2, the products of a closed surface's loops span one class, and their form is nondegenerate.
It is orientable if every square is zero, and the number of loops then settles which it is.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.result import Persistence
from cuppers.analysis.torus.product import Attempt

_ORIENTABLE = {1: "torus"}
_NON_ORIENTABLE = {1: "projective plane", 2: "klein bottle"}


def surface_of(attempts: Sequence[Attempt]) -> str | None:
    """Of the good attempts, those with most products decide, as denoising can close a handle.

    One of them that fits a surface is enough, as outliers can add a long loop to the others.
    """
    least = math.cbrt(attempts[0].score)
    fits = [_fit(a.result, a.bar) for a in attempts if a.bar is not None and a.score >= least]
    return max(fits, key=lambda fit: (fit[0], fit[1] is not None), default=(0, None))[1]


def _fit(result: Persistence, bar: Bar) -> tuple[int, str | None]:
    """How many independent loops multiply, and the surface, if they are all the long ones."""
    # The last gaps in the sample close about when the product is born, so look a little later.
    ring = result.ring(bar.birth + bar.length / 4)
    factor = min(factor.length for factor in bar.factors)
    loops = [loop for loop in ring.basis if loop.degree == 1 and loop.length >= factor / 3]
    products = np.array([[(ring[x] * ring[y]).coefficients for y in loops] for x in loops])
    count = _rank(products.reshape(len(loops), -1))
    # The basis has the longest loops first. Outliers make lesser ones, which add no products.
    form = products[:count, :count]
    if (
        any(loop.length >= 2 * factor / 3 for loop in loops[count:])
        or _rank(form.reshape(count, -1)) < count
        or _rank(form.reshape(count**2, -1)) != 1
    ):
        return count, None
    if form.diagonal().any():
        return count, _NON_ORIENTABLE.get(count, f"non-orientable genus {count}")
    return count, _ORIENTABLE.get(count // 2, f"genus {count // 2}")


def _rank(rows: Iterable[Iterable[int]]) -> int:
    """The rank over Z/2."""
    basis: list[int] = []
    for row in rows:
        bits = sum(int(bit) << place for place, bit in enumerate(row))
        for other in basis:
            bits = min(bits, bits ^ other)
        if bits:
            basis.append(bits)
    return len(basis)
