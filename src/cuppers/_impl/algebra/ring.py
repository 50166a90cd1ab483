"""The cohomology ring at one value: a basis of bars, and the product of any two elements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.barcode import Bar, Owner, bar_at
from cuppers._impl.algebra.modules.products import CUP
from cuppers._impl.algebra.modules.registry import cup, ordinary
from cuppers._impl.support import arguments
from cuppers._impl.support.errors import InputError

# For a pair of basis elements, the terms of their product: a basis element and its coefficient.
_Products = dict[tuple[int, int], list[tuple[int, int]]]


class Ring:
    """H*(K_t), or H*(K, K_t), as `result.ring(t)` gives it.

    `basis` is the ordinary bars alive at t, by degree, and then the 2-cup bars alive in degree
    `maxdim + 1`. `ring[bar]` or `ring[i]` is one of them as an element.
    """

    __module__ = "cuppers"

    def __init__(self, owner: Owner, t: float) -> None:
        self._record = record = owner._record
        self._engine, self._p, self._t = owner._engine("rings"), record.coeff, t
        self._modules = [
            ordinary(q) if q <= record.maxdim else cup(2, q) for q in range(record.highest(CUP) + 1)
        ]
        self._basis = tuple(
            bar_at(owner, module, position)
            for module in self._modules
            for position, (birth, death) in enumerate(owner._table(module).bars.tolist())
            if birth <= t < death
        )
        self._numbers = {(bar.degree, bar._position): i for i, bar in enumerate(self._basis)}
        self._products: dict[tuple[int, int], _Products] = {}

    @property
    def basis(self) -> tuple[Bar, ...]:
        return self._basis

    def elements(self, degree: int | None = None) -> tuple[Element, ...]:
        """The basis as elements: all of it, or its part in one degree."""
        if degree is not None:
            self._record.require(CUP, arguments.whole(degree, "degree"))
        return tuple(self[i] for i, bar in enumerate(self._basis) if degree in (None, bar.degree))

    def element(self, coefficients: Iterable[int]) -> Element:
        """The element with these integer coefficients, one for each bar of the basis."""
        listed = list(coefficients) if isinstance(coefficients, Iterable) else [None]
        if len(listed) != len(self) or not all(isinstance(c, int | np.integer) for c in listed):
            raise InputError(f"an element takes {len(self)} integers, one for each basis bar")
        return Element(self, dict(enumerate(map(int, listed))))

    def multiply(self, x: Element | Bar, y: Element | Bar) -> Element:
        """The cup product of two elements, or bars of the basis."""
        left, right = self._own(x), self._own(y)
        total: Counter[int] = Counter()
        for i, a in left._terms.items():
            for j, b in right._terms.items():
                table = self._table(self._basis[i].degree, self._basis[j].degree)
                for k, c in table.get((i, j), ()):
                    total[k] += a * b * c
        return Element(self, total)

    def _is(self, other: Ring) -> bool:
        return other._engine is self._engine and other._t == self._t

    def _own(self, x: Element | Bar) -> Element:
        if not isinstance(x, Element):
            return self[x]
        if not self._is(x._ring):
            raise InputError("these elements belong to different rings")
        return x

    def _table(self, a: int, b: int) -> _Products:
        if (a, b) not in self._products:
            self._record.require(CUP, a + b)
            table: _Products = {}
            if any(bar.degree == a + b for bar in self._basis):
                modules, numbers = self._modules, self._numbers
                for i, j, k, c in self._engine.products(
                    modules[a], modules[b], modules[a + b], self._t
                ):
                    table.setdefault((numbers[a, i], numbers[b, j]), []).append(
                        (numbers[a + b, k], c)
                    )
            self._products[a, b] = table
        return self._products[a, b]

    def __len__(self) -> int:
        return len(self._basis)

    def __getitem__(self, which: Bar | int) -> Element:
        if not isinstance(which, Bar):
            if not isinstance(which, int | np.integer):
                raise InputError(f"a ring takes a bar of its basis or a position, not {which!r}")
            if not -len(self) <= which < len(self):
                raise IndexError(f"there is no element {which}: the basis has {len(self)}")
            return Element(self, {range(len(self))[which]: 1})
        number = self._numbers.get((which.degree, which._position))
        if number is None or self._basis[number] != which:
            raise InputError(f"{which} is not in the basis of the ring at {self._t:g}")
        return self[number]

    def __repr__(self) -> str:
        sizes = Counter(bar.degree for bar in self._basis)
        listed = ", ".join(str(sizes[q]) for q in range(len(self._modules)))
        return f"<Ring over Z/{self._p} at {self._t:g}, with dimensions {listed} by degree>"


class Element:
    """A class of a `Ring`. It takes +, -, * and **, and is false only if it is zero."""

    __module__ = "cuppers"

    def __init__(self, ring: Ring, terms: Mapping[int, int]) -> None:
        self._ring = ring
        self._terms = {i: c % ring._p for i, c in sorted(terms.items()) if c % ring._p}

    @property
    def coefficients(self) -> NDArray[np.int64]:
        """One in 0 … p - 1 for each bar of the ring's basis."""
        dense = np.zeros(len(self._ring), dtype=np.int64)
        dense[list(self._terms)] = list(self._terms.values())
        return dense

    def __add__(self, other: Element | int) -> Element:
        if isinstance(other, int) and other == 0:  # as `sum` starts
            return self
        if not isinstance(other, Element):
            return NotImplemented
        return Element(self._ring, Counter(self._terms) + Counter(self._ring._own(other)._terms))

    __radd__ = __add__

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element | int) -> Element:
        if isinstance(other, Element):
            return self._ring.multiply(self, other)
        if not isinstance(other, int | np.integer):
            return NotImplemented
        return Element(self._ring, {i: c * int(other) for i, c in self._terms.items()})

    def __rmul__(self, other: int) -> Element:
        return self * other

    def __pow__(self, exponent: int) -> Element:
        if arguments.whole(exponent, "the exponent", 1) == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, Element):
            return self._ring._is(other._ring) and self._terms == other._terms
        return not self if isinstance(other, int) and other == 0 else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._terms.items())) if self else 0

    def __repr__(self) -> str:
        terms = [f"ring[{i}]" if c == 1 else f"{c} * ring[{i}]" for i, c in self._terms.items()]
        return " + ".join(terms) or "0"
