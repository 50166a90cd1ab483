"""What the products of some loops fit, over Z/2."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.ring import Ring
from cuppers._impl.algebra.surfaces import surface_name
from cuppers._impl.support import modular
from cuppers._impl.support.arrays import Values

Form = NDArray[np.int64]


def form_of(ring: Ring, loops: Sequence[Bar]) -> Form:
    """Entry [i, j] has the coefficients of the product of two loops."""
    return np.array([[(ring[x] * ring[y]).coefficients for y in loops] for x in loops])


def multiplying(form: Form) -> int:
    """How many independent loops have a product."""
    return _rank(form.reshape(len(form), -1))


def surface_of(form: Form) -> str | None:
    """The products of a closed surface's loops span one class, and their form is nondegenerate.

    It is orientable if every square is zero, and the number of loops then settles which it is.
    """
    count = len(form)
    if multiplying(form) < count or _rank(form.reshape(count**2, -1)) != 1:
        return None
    return surface_name(count, orientable=not form.diagonal().any())


def dimension_of(distances: Values) -> float:
    """That of even landmarks, from how far one must go to meet four times as many."""
    many = min(12, (len(distances) - 1) // 16) or 1
    nearest = np.sort(distances, axis=1)[:, 1 : 4 * many + 1]
    growth = np.median(nearest[:, 2 * many :].mean(axis=1) / nearest[:, many // 2 : many].mean(1))
    return float(np.log(4) / np.log(max(growth, 1.01)))


def _rank(matrix: Form) -> int:
    return len(modular.echelon(matrix, 2)[1])


def named(name: str) -> str:
    """A name as it stands in a sentence."""
    return f"a surface of {name}" if "genus" in name else f"a {name.replace('kl', 'Kl')}"
