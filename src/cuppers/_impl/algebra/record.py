"""The plain data of a result: what is saved, and all that a loaded result has."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.modules.kind import Kind
from cuppers._impl.algebra.modules.registry import KINDS, OPERATIONS, Module
from cuppers._impl.algebra.options import Options
from cuppers._impl.filtrations.base import Description
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.wording import option
from cuppers.errors import NotComputedError

# For each bar, some ordinary bars: the degree of each, and its position in that degree.
Factors = tuple[tuple[tuple[int, int], ...], ...]


class Table(NamedTuple):
    """A module's bars, longest first."""

    bars: Values
    factors: Factors | None = None
    squared: Factors | None = None
    # For each bar, its birth cell and its death cell. -1 fills each up to the widest.
    cells: Rows | None = None


def bars_of(data: bytes) -> Values:
    """Rows of birth and death that nobody can change."""
    return np.frombuffer(data).reshape(-1, 2)


@dataclass(frozen=True)
class Record:
    """A computed module that is not in `tables` has no bars. An operation has all or none."""

    coeff: int
    relative: bool
    maxdim: int
    filtration: Description
    tables: dict[Module, Table]
    min_length: float = 0.0
    products: bool = True
    labels: NDArray[Any] | None = None  # of the vertices

    @property
    def options(self) -> Options:
        return Options(self.maxdim, self.coeff, self.relative, self.min_length, self.products)

    @property
    def operations(self) -> list[str]:
        """Those whose tables it holds."""
        held = {module.name for module in self.tables}
        return [name for name in OPERATIONS if name in held]

    def table(self, module: Module) -> Table:
        if module in self.tables:
            return self.tables[module]
        return Table(bars_of(b""), None if module.kind.fits is None else ())

    def highest(self, kind: Kind) -> int:
        """The highest degree in which modules of this kind are computed, and can have bars."""
        degree, dimension = self.maxdim + kind.reach, self.filtration.dimension
        return degree if dimension is None else min(degree, dimension)

    def modules(self, operations: Collection[str] = ()) -> Iterator[Module]:
        """Every module through those degrees, and those of these operations."""
        for name, kind in KINDS.items():
            if name in operations or (kind.operation is None and self._has(kind)):
                yield from (Module(name, *each) for each in kind.modules(self.highest(kind)))

    def knows(self, kind: Kind, degree: int) -> bool:
        """Whether that was computed, or lies above the dimension of the complex."""
        dimension = self.filtration.dimension
        is_above = dimension is not None and degree > dimension
        return self._has(kind) and (degree <= self.highest(kind) or is_above)

    def require(self, kind: Kind, degree: int) -> None:
        """Raises, and says what it would take, unless it `knows`."""
        if not self._has(kind):
            raise NotComputedError(
                f"this result has no {kind.plural}: it was made with {option('products', False)}"
            )
        if not self.knows(kind, degree):
            raise NotComputedError(
                f"{kind.plural} in degree {degree} need {option('maxdim', degree - kind.reach)} or "
                f"more, but this result has {option('maxdim', self.maxdim)}"
            )

    def require_every_bar(self, what: str) -> None:
        if self.min_length:
            raise NotComputedError(
                f"{what} needs the short bars that {option('min_length', self.min_length)} left "
                "out; compute again without it"
            )

    def _has(self, kind: Kind) -> bool:
        return self.products or kind.fits is None

    def plain(self) -> Plain:
        """As a pickle holds it."""
        tables = [{"module": m._asdict(), **table._asdict()} for m, table in self.tables.items()]
        return {**vars(self), "filtration": self.filtration._asdict(), "tables": tables}

    @classmethod
    def from_plain(cls, plain: Plain) -> Record:
        tables = {}
        for entry in map(dict, plain["tables"]):
            module = Module(**entry.pop("module"))
            tables[module] = Table(**entry)
        return cls(**{**plain, "filtration": Description(**plain["filtration"]), "tables": tables})
