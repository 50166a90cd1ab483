"""The paper's setting: a filtration K_0 ⊂ … ⊂ K_n in which K_i adds the one simplex σ_i.

A cochain over Z/2 is an int whose bit i is its value on σ_i, so that `^` adds two of them.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf
from typing import Any

from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.support.memory import require
from cuppers._impl.support.pickling import Picklable, Plain


@dataclass(frozen=True)
class Interval(Picklable):
    """A bar (d, b] as the paper writes it, in the indices of simplices.

    The paper goes down the filtration, so a class is born at the index b and dies at the index d.

    Attributes
    ----------
    d, b : int
        The indices of its death and of its birth.
    degree : int
        The degree of the class.
    rep_at_birth : int
        Bit i is the value on the i-th simplex of the cocycle that was born at b. For a product this
        is the bare product. The bare products alive at an index are a basis there, but one that
        dies may become a sum of older ones rather than zero.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.torus())
    >>> (product,) = cuppers.reference.cup_pers(K)
    >>> product.degree, product.b == K.n
    (2, True)
    """

    d: int
    b: int
    degree: int
    rep_at_birth: int = field(repr=False)


class SimplexwiseFiltration(Picklable):
    """A filtration in which one simplex arrives at each index, as the paper's algorithms need.

    Parameters
    ----------
    filtration : cuppers.Filtration or iterable of (simplex, value)
        The complex, which should have no more than a few thousand simplices.

    Attributes
    ----------
    n : int
        The number of simplices.
    simplices : list of tuple
        Entry i is the simplex σ_i. Entry 0 is empty, as the complex K_0 is.
    dimension : int
        The highest dimension of a simplex.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.sphere(1))
    >>> K.n, K.barcode(K.cohomology())[1]
    (6, [(1.0, inf)])
    """

    def __init__(self, filtration: Filtration | Iterable[tuple[Any, float]]) -> None:
        if not isinstance(filtration, Filtration):
            filtration = Filtration(filtration)
        self.n = len(filtration)
        require(
            self.n**2 / 2,
            f"the paper's matrices for {self.n:,} simplices",
            "use cuppers.persistence, which is made for large input",
        )
        self.simplices = [(), *(simplex for simplex, _ in filtration)]
        self.dimension = filtration.dimension
        self._values = [-inf, *(value for _, value in filtration), inf]
        self._index = {simplex: i for i, simplex in enumerate(self.simplices)}
        self._of_degree: dict[int, list[int]] = {}
        # ∂^⊥: column i is the coboundary of σ_i.
        self._coboundary = [0] * (self.n + 1)
        for j, simplex in enumerate(self.simplices[1:], 1):
            self._of_degree.setdefault(len(simplex) - 1, []).append(j)
            for v in range(len(simplex) if len(simplex) > 1 else 0):
                self._coboundary[self._index[simplex[:v] + simplex[v + 1 :]]] |= 1 << j

    def _plain(self) -> Plain:
        return {"simplices": self.simplices[1:], "values": self._values[1:-1]}

    def _restore(self, plain: Plain) -> None:
        SimplexwiseFiltration.__init__(self, zip(plain["simplices"], plain["values"], strict=True))

    def cohomology(self, *, relative: bool = False) -> list[Interval]:
        """The ordinary barcode, with a persistent cohomology basis.

        This is the standard reduction R = ∂^⊥ V, from the last simplex to the first.

        Parameters
        ----------
        relative : bool
            Whether to take the cohomology of each pair (K, K_i), in place of that of each K_i.

        Returns
        -------
        list of Interval
        """
        intervals = []
        owner: dict[int, tuple[int, int]] = {}  # the columns of R and V that have each pivot
        unpaired = {}
        for i in range(self.n, 0, -1):
            r, v, degree = self._coboundary[i], 1 << i, len(self.simplices[i]) - 1
            while r and pivot(r) in owner:
                other_r, other_v = owner[pivot(r)]
                r, v = r ^ other_r, v ^ other_v
            if not r:
                d, b = (-1, i - 1) if relative else (i - 1, self.n)
                unpaired[i] = Interval(d, b, degree, v)
                continue
            j = pivot(r)
            owner[j] = r, v
            del unpaired[j]
            if relative:
                intervals.append(Interval(i - 1, j - 1, degree + 1, r))
            else:
                intervals.append(Interval(i - 1, j - 1, degree, restricted(v, j - 1)))
        return [*unpaired.values(), *intervals]

    def barcode(self, intervals: Iterable[Interval]) -> dict[int, list[tuple[float, float]]]:
        """The sorted bars [birth, death) of each degree, without those of length zero.

        If a_i is the value of σ_i, the paper's (d, b] is [a_(d+1), a_(b+1)).
        """
        bars: dict[int, list[tuple[float, float]]] = {}
        for interval in intervals:
            birth, death = self._values[interval.d + 1], self._values[interval.b + 1]
            if birth < death:
                bars.setdefault(interval.degree, []).append((birth, death))
        return {degree: sorted(bars[degree]) for degree in sorted(bars)}

    def coboundary(self, i: int) -> int:
        """The coboundary in K of the cochain that is 1 on σ_i alone."""
        return self._coboundary[i]

    def cup(self, x: Interval, y: Interval, k: int) -> int:
        """The cup product in K_k of two intervals' cocycles, both restricted to K_k."""
        product = 0
        for i in self._of_degree.get(x.degree + y.degree, []):
            if i > k:
                break
            simplex = self.simplices[i]
            front, back = self._index[simplex[: x.degree + 1]], self._index[simplex[x.degree :]]
            product |= (x.rep_at_birth >> front & y.rep_at_birth >> back & 1) << i
        return product


def pivot(cochain: int) -> int:
    """The index of the earliest simplex on which a nonzero cochain is 1."""
    return (cochain & -cochain).bit_length() - 1


def restricted(cochain: int, k: int) -> int:
    """The restriction to K_k, which zeroes out the rows of later simplices."""
    return cochain & ((2 << k) - 1)
