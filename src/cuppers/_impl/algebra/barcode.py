"""Bars and barcodes: views of a result's tables, made when they are asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.modules.registry import Module, ordinary
from cuppers._impl.algebra.record import Record, Table
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.errors import InputError


class Owner(Protocol):
    """What bars need of the result that they come from."""

    _record: Record

    def _table(self, module: Module) -> Table: ...
    def _engine(self, what: str) -> Engine: ...


def interval(birth: float, death: float) -> str:
    """A bar in four digits, or in as many as tell its ends apart."""
    digits = next((d for d in range(4, 17) if f"{birth:.{d}g}" != f"{death:.{d}g}"), 17)
    return f"[{birth:.{digits}g}, {death:.{digits}g})"


def span(a: float, b: float | None) -> tuple[float, float]:
    """The checked ends of the closed interval over which a rank is taken."""
    a = arguments.real(a, "a")
    b = a if b is None else arguments.real(b, "b")
    if a > b:
        raise InputError(f"the interval [{a}, {b}] is empty: a must be at most b")
    return a, b


@dataclass(frozen=True, repr=False)
class Bar:
    """The interval [birth, death) on which one class lives. It unpacks as those two numbers."""

    __module__ = "cuppers"

    birth: float
    death: float
    degree: int
    _module: Module
    _position: int
    _owner: Owner = field(compare=False)

    @property
    def length(self) -> float:
        return self.death - self.birth

    @property
    def factors(self) -> tuple[Bar, ...]:
        """The ordinary bars whose product is the leading term; none unless this is a product."""
        factors = self._owner._table(self._module).factors
        if factors is None:
            return ()
        return tuple(
            bar_at(self._owner, ordinary(degree), position)
            for degree, position in factors[self._position]
        )

    def cocycle(self, at: float | None = None) -> Rows:
        """A representative on the user's complex at `at`, by default just before death.

        Each row is descending vertices and then a coefficient in 1 … p - 1, which is the value on
        the simplex oriented by ascending vertices. Before birth its class is zero. A relative one
        is the same for every `at`: a cocycle of the last complex that vanishes before death.
        """
        end = self.death
        if at is not None:
            at = arguments.real(at, "at")
            if at >= self.death and self.death < math.inf:
                raise InputError(
                    f"the bar {interval(self.birth, self.death)} has no cocycle at {at}: `at` must "
                    "be below its death"
                )
            end = math.nextafter(at, math.inf)
        return self._owner._engine("cocycles").cocycle(self._module, self._position, end)

    def __iter__(self) -> Iterator[float]:
        return iter((self.birth, self.death))

    def __repr__(self) -> str:
        return f"<Bar {interval(self.birth, self.death)} of {self._module}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_module": tuple(self._module)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _module=Module(*state["_module"]))


def bar_at(owner: Owner, module: Module, position: int) -> Bar:
    birth, death = owner._table(module).bars[position].tolist()
    return Bar(birth, death, module.degree, module, position, owner)


class Barcode(Sequence[Bar]):
    """Bars, longest first. `np.asarray` gives a row of birth and death for each.

    Two barcodes are equal if their bars have the same ends and degrees.
    """

    __module__ = "cuppers"

    def __init__(
        self, owner: Owner, modules: Sequence[Module], ends: Values, places: NDArray[np.intp]
    ) -> None:
        """Each row of `places` is an index into `modules` and a position in that module."""
        self._owner, self._modules, self._ends, self._places = owner, modules, ends, places

    @property
    def degrees(self) -> NDArray[np.intp]:
        """The degree of each bar."""
        return np.array([m.degree for m in self._modules], dtype=np.intp)[self._places[:, 0]]

    def rank(self, a: float, b: float | None = None) -> int:
        """The number of bars with birth ≤ a and b < death. `b` defaults to `a`."""
        a, b = span(a, b)
        return int(np.count_nonzero((self._ends[:, 0] <= a) & (b < self._ends[:, 1])))

    def __len__(self) -> int:
        return len(self._ends)

    @overload
    def __getitem__(self, index: int) -> Bar: ...
    @overload
    def __getitem__(self, index: slice) -> Barcode: ...
    def __getitem__(self, index: int | slice) -> Bar | Barcode:
        if isinstance(index, slice):
            return Barcode(self._owner, self._modules, self._ends[index], self._places[index])
        if not isinstance(index, int | np.integer):
            raise TypeError("a barcode takes a position or a slice; np.asarray makes it an array")
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no bar {index}: the barcode has {len(self)}")
        which, position = self._places[index].tolist()
        return bar_at(self._owner, self._modules[which], position)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a barcode cannot change, so its array is always a copy")
        return np.array(self._ends, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Barcode):
            return NotImplemented
        return np.array_equal(self._ends, other._ends) and np.array_equal(
            self.degrees, other.degrees
        )

    def __hash__(self) -> int:
        return hash(tuple(self._ends.ravel().tolist()))

    def __repr__(self) -> str:
        shown = [f"{interval(*bar)} in degree {bar.degree}" for bar in self[:4]]
        shown += [f"and {len(self) - 4:,} more"] * (len(self) > 4)
        return f"<Barcode: {', '.join(shown) or 'no bars'}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_modules": [tuple(module) for module in self._modules]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _modules=[Module(*module) for module in state["_modules"]])


def barcode_of(owner: Owner, modules: Sequence[Module]) -> Barcode:
    """The bars of these modules together."""
    tables = [owner._table(module).bars for module in modules]
    if len(tables) == 1:
        places = np.zeros((len(tables[0]), 2), dtype=np.intp)
        places[:, 1] = np.arange(len(places))
        return Barcode(owner, modules, tables[0], places)
    ends = np.concatenate([np.empty((0, 2)), *tables])
    sizes = np.array([len(bars) for bars in tables], dtype=np.intp)
    which = np.repeat(np.arange(len(tables)), sizes)
    places = np.column_stack([which, np.arange(len(ends)) - (sizes.cumsum() - sizes)[which]])
    with np.errstate(over="ignore"):
        order = np.lexsort((-ends[:, 1], ends[:, 0], ends[:, 0] - ends[:, 1]))
    ends, places = ends[order], places[order]
    return Barcode(owner, modules, ends, places)
