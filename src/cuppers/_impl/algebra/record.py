"""The plain data of a result: what is saved, and all that a loaded result has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cuppers._impl.filtrations.base import Description
from cuppers._impl.support.arrays import Values

# A simplex of dimension MAX_MAXDIM + 2 has more faces than the core can number.
MAX_MAXDIM = 30


class Module(NamedTuple):
    """A persistence module in one degree.

    The key of an "ordinary" one is (), of a "cup" one (k,), of a "partition" one its ascending
    parts, and of a "steenrod" one (i,).
    """

    kind: str
    key: tuple[int, ...]
    degree: int

    def __str__(self) -> str:
        if self.kind == "partition":
            return f"partition {'+'.join(map(str, self.key))}"
        names = {"ordinary": "ordinary", "cup": "{}-cup", "steenrod": "Sq^{}"}
        return f"{names[self.kind].format(*self.key)}, degree {self.degree}"


class Table(NamedTuple):
    """A module's bars, longest first. A factor is a degree and a position among its bars."""

    bars: Values
    factors: tuple[tuple[tuple[int, int], ...], ...] | None = None


def bars_of(data: bytes) -> Values:
    """Rows of birth and death that nobody can change."""
    return np.frombuffer(data).reshape(-1, 2)


def empty_table(module: Module) -> Table:
    return Table(bars_of(b""), () if module.kind in ("cup", "partition") else None)


def partitions_of(total: int, least: int = 1) -> Iterator[tuple[int, ...]]:
    """The partitions into two parts or more, each with ascending parts."""
    for first in range(least, total // 2 + 1):
        yield (first, total - first)
        for rest in partitions_of(total - first, first):
            yield (first, *rest)


@dataclass(frozen=True)
class Record:
    """An ordinary, cup or partition module that is computed but not in `tables` has no bars."""

    coeff: int
    relative: bool
    maxdim: int
    filtration: Description
    tables: dict[Module, Table]

    def highest(self, kind: str) -> int:
        """The highest degree that is computed for modules of this kind, and can have bars."""
        degree = self.maxdim + (kind != "ordinary")
        dimension = self.filtration.dimension
        return degree if dimension is None else min(degree, dimension)

    def modules(self, steenrod: bool = False) -> Iterator[Module]:
        """Every module through those degrees."""
        degrees = range(2, self.highest("cup") + 1)
        yield from (Module("ordinary", (), q) for q in range(self.highest("ordinary") + 1))
        yield from (Module("cup", (k,), q) for k in degrees for q in degrees if k <= q)
        yield from (Module("partition", parts, q) for q in degrees for parts in partitions_of(q))
        if steenrod:
            yield from (Module("steenrod", (i,), q) for q in degrees for i in range(1, q // 2 + 1))
