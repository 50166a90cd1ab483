"""What a file of atoms holds: frames, each of which is a structure once it is parsed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import numpy as np

from cuppers._impl.filtrations.atoms import Atoms
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError


@dataclass(frozen=True)
class Structure:
    """The atoms of one frame. A PDB entry is a molecule, and `fill` makes its crystal on demand."""

    atoms: Atoms
    notes: tuple[str, ...] = ()
    occupancies: Values | None = None
    fill: Callable[[Atoms], Atoms] | None = None

    def __post_init__(self) -> None:
        if not len(self.atoms.positions):
            raise InputError("it holds no atoms")
        if not (fine := np.isfinite(self.atoms.positions).all(axis=1)).all():
            raise InputError(f"atom {fine.argmin() + 1:,} lacks three finite coordinates")

    def occupied(self, least: float | None) -> Structure:
        """With the sites whose occupancy is at least this. By default each must be above half."""
        if self.occupancies is None:
            return self
        if least is None and (rare := self.occupancies <= 0.5).any():
            raise InputError(
                f"the crystal is disordered: {counted(int(rare.sum()), 'site')} in its cell may as "
                f"well be empty, with occupancies of 0.5 or less; pass {option('occupancy', 0)} to "
                f"keep every site, or {option('occupancy', 0.51)} for those that are mostly there"
            )
        kept = self.occupancies >= (least or 0)
        counts = {"left out": (~kept).sum(), "kept": (self.occupancies[kept] < 0.99).sum()}
        notes = [
            f"{counted(count, 'partly occupied site')} {fate}"
            for fate, count in counts.items()
            if count
        ]
        return Structure(self.atoms.only(kept), (*self.notes, *notes))


# A frame that has been found, and is parsed when it is called. It pickles, for a worker.
Frame: TypeAlias = Callable[[], Structure]
Frames: TypeAlias = Callable[[Source, Reading], Iterator[Frame]]


def chosen(
    frames: Frames, source: Source, reading: Reading, which: slice
) -> Iterator[tuple[int, Frame]]:
    """The frames of a slice, with their numbers. It is an error if there is none."""
    bounds = which.start, which.stop, which.step
    if min(which.start or 0, which.stop or 0) < 0:
        bounds = which.indices(sum(1 for _ in frames(source, reading)))
    is_empty = True
    for numbered in islice(enumerate(frames(source, reading)), *bounds):
        is_empty = False
        yield numbered
    if is_empty:
        count = sum(1 for _ in frames(source, reading))
        raise InputError(
            f"it has no such frame: it holds {counted(count, 'frame')}, counted from 0"
        )
