"""The paper's matrix S: coboundaries on the left, then product cocycles from the oldest on.

Columns are only ever added to columns on their right. So where classes become dependent it is the
youngest that is zeroed out, which is the elder rule.
"""

from __future__ import annotations

from dataclasses import dataclass

from cuppers.reference._filtration import Interval, SimplexwiseFiltration, pivot, restricted


@dataclass
class _Column:
    cochain: int
    degree: int = 0
    birth: int = 0
    rep_at_birth: int = 0


class Matrix:
    """S, which starts as ∂^⊥, or as zero where it is `relative`."""

    def __init__(self, K: SimplexwiseFiltration, *, relative: bool = False) -> None:
        self._K, self._relative = K, relative
        indices = [] if relative else range(K.n, 0, -1)
        self._coboundaries = [_Column(K.coboundary(i)) for i in indices]
        self._products: list[_Column] = []
        self._by_pivot: dict[int, int] | None = None  # None until S has been reduced again

    def restrict(self, k: int) -> None:
        """Restrict every column to K_k."""
        for column in self._coboundaries + self._products:
            column.cochain = restricted(column.cochain, k)
        self._coboundaries = [column for column in self._coboundaries if column.cochain]
        self._by_pivot = None

    def add_coboundary(self, i: int) -> None:
        """Fill in the column of ∂^⊥ that belongs to σ_i."""
        self._coboundaries.append(_Column(self._K.coboundary(i)))
        self._by_pivot = None

    def reduce(self) -> dict[int, int]:
        """Reduce with left-to-right column additions. Returns the columns by their pivots."""
        if self._by_pivot is None:
            self._by_pivot = {}
            for column in self._coboundaries + self._products:
                column.cochain = _insert(column.cochain, self._by_pivot)
        return self._by_pivot

    def add_if_independent(self, x: Interval, y: Interval, k: int) -> None:
        """Step (i): if ζ = x ⌣ y is independent in S, append it as born at k."""
        zeta = self._K.cup(x, y, self._K.n if self._relative else k)
        if zeta and (reduced := _insert(zeta, self.reduce())):
            self._products.append(_Column(reduced, x.degree + y.degree, k, zeta))

    def remove_zeroed(self, k: int) -> list[Interval]:
        """Remove the product cocycles that were zeroed out, and return their bars (k, birth]."""
        zeroed = [column for column in self._products if not column.cochain]
        self._products = [column for column in self._products if column.cochain]
        return [Interval(k, c.birth, c.degree, c.rep_at_birth) for c in zeroed]

    def still_open(self) -> list[Interval]:
        """The bars (−1, birth] of the product cocycles that never die."""
        return [Interval(-1, c.birth, c.degree, c.rep_at_birth) for c in self._products]


def _insert(cochain: int, by_pivot: dict[int, int]) -> int:
    """Reduce `cochain` by the columns so far, and enter what is left of it among them."""
    while cochain and pivot(cochain) in by_pivot:
        cochain ^= by_pivot[pivot(cochain)]
    if cochain:
        by_pivot[pivot(cochain)] = cochain
    return cochain
