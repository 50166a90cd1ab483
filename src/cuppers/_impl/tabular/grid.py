"""Rows of cells, padded with blanks to one width. Every cell knows its place in the input."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, option, quoted
from cuppers._impl.tabular.cells import BLANK, MISSING, NUMBER, WORD
from cuppers.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Grid:
    """A table. `values` is NaN wherever `kinds` is not NUMBER, and float32 if the input's are."""

    values: Floats
    kinds: NDArray[np.uint8]
    # Which of the input's rows and columns these are. An empty row is skipped, but counted.
    rows: Integers
    columns: Integers
    # The text of one of the input's rows, which an array lacks, and its place.
    cells: Callable[[int], list[str]] | None = None
    where: Callable[[int], str] = "row {}".format
    # The lines that name the columns, the likeliest first.
    headers: tuple[tuple[str, ...], ...] = ()
    has_margins: bool = False  # whether some rows and columns may only label the others
    decimal: str = "."
    picking: str = f"pick the columns with {option('columns')}"  # how the user can do so
    notes: tuple[str, ...] = ()
    # What the file itself says: its layout, and its rows a second.
    layout: str | None = None
    rate: float | None = None

    def __len__(self) -> int:
        return len(self.values)

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def names(self) -> tuple[str, ...]:
        return self.headers[0] if self.headers else ()

    @cached_property
    def inside(self) -> Mask:
        """Which cells are no padding: all of a row's, up to the last that is not blank."""
        if self.is_rectangle:
            return np.broadcast_to(True, self.kinds.shape)
        return np.logical_or.accumulate(self.kinds[:, ::-1] != BLANK, axis=1)[:, ::-1]

    @cached_property
    def lengths(self) -> Integers:
        if self.is_rectangle:
            return np.broadcast_to(self.width, len(self))
        return np.asarray(self.inside.sum(axis=1))

    @cached_property
    def is_rectangle(self) -> bool:
        return bool((self.kinds[:, -1:] != BLANK).all())

    @property
    def is_numbers(self) -> bool:
        """Whether every row is numbers, from its start to its end."""
        return not self.kinds.any() or not self.kinds[self.inside].any()

    @property
    def is_hollow(self) -> bool:
        """Whether it is square, with zeros on its diagonal."""
        return len(self) == self.width and self.is_rectangle and not self.values.diagonal().any()

    def texts(self, row: int) -> list[str]:
        """The cells of a row as they are written, which keeps labels too long for a float."""
        if self.cells is None:
            numbers = self.values[row, : self.lengths[row]].tolist()
            return [repr(number).removesuffix(".0") for number in numbers]
        cells, columns = self.cells(int(self.rows[row])), self.columns[: self.lengths[row]]
        return [cells[column] if column < len(cells) else "" for column in columns.tolist()]

    def text(self, row: int, column: int) -> str:
        return self.texts(row)[column] if self.inside[row, column] else ""

    def place(self, row: int, column: int | None = None) -> str:
        where = self.where(int(self.rows[row]))
        first = self.cells is not None  # an array counts from 0
        return where if column is None else f"{where}, column {self.columns[column] + first}"

    def title(self, column: int) -> str:
        """How messages call a column."""
        name = self.names[column] if self.names else ""
        return f"column {quoted(name) if name else self.columns[column] + 1}"

    def refuse(self, bad: Mask, why: str) -> None:
        """Raise for the first cell that is `bad`."""
        if bad.any():
            row, column = divmod(int(bad.argmax()), self.width)
            raise InputError(f"{self.place(row, column)}: {quoted(self.text(row, column))} {why}")

    def require_numbers(self) -> None:
        """Raise for the first cell that is no number."""
        if self.is_numbers:
            return
        bad = (self.kinds != NUMBER) & self.inside
        cell = divmod(int(bad.argmax()), self.width)
        why = "is not a number" if self.kinds[cell] == WORD else "marks a missing value"
        why = f"{quoted(self.text(*cell))} {why}" if self.text(*cell) else "the cell is empty"
        if not cell[0] and self.has_margins and (not self.headers or self.kinds[cell] == WORD):
            why += f"; if that row names the columns, pass {option('header', True)}"
        raise InputError(f"{self.place(*cell)}: {why}")

    def uneven(self) -> str:
        """Where the rows first depart from their usual length."""
        counts = np.bincount(self.lengths)
        usual = len(counts) - 1 - int(counts[::-1].argmax())
        row = int((self.lengths != usual).argmax())
        length, like = int(self.lengths[row]), int((self.lengths == usual).argmax())
        fault = "a value is missing" if length < usual else "there is a value too many"
        return (
            f"{self.place(row, min(length, usual))}: {fault}, since the row has "
            f"{counted(length, 'cell')} and {self.place(like)} has {usual}"
        )

    def matrix(self) -> Floats:
        """The rows, which must be numbers and of one length."""
        self.require_numbers()
        if not self.is_rectangle:
            raise InputError(self.uneven())
        return self.values

    def with_gaps(self) -> Floats:
        """The rows, with NaN for a cell that is empty or marks a missing value."""
        self.refuse(self.kinds == WORD, "is not a number")
        for row in np.flatnonzero(self.lengths < self.width).tolist():
            # Without a separator to keep its place, no one can tell which cell is the empty one.
            if self.cells and len(self.cells(int(self.rows[row]))) <= self.columns.max():
                raise InputError(f"{self.place(row)}: the row is short; write NA in its gaps")
        return self.values

    def noting(self, *notes: str) -> Grid:
        return replace(self, notes=(*self.notes, *notes))

    def with_rows(self, rows: slice | Mask) -> Grid:
        rest = replace(self, values=self.values[rows], kinds=self.kinds[rows], rows=self.rows[rows])
        return rest.with_columns(range(self.width))

    def with_columns(self, columns: Iterable[int]) -> Grid:
        """Only these columns, in this order, but for empty ones at the end."""
        kept = list(columns)
        while kept and (self.kinds[:, kept[-1]] == BLANK).all():
            kept.pop()
        if kept == list(range(self.width)):
            return self
        require(12 * len(self) * len(kept), "its table", self.picking)
        values, kinds = self.values.take(kept, axis=1), self.kinds.take(kept, axis=1)
        headers = tuple(tuple(names[at] for at in kept) for names in self.headers)
        return replace(
            self, values=values, kinds=kinds, columns=self.columns[kept], headers=headers
        )


def array_grid(array: NDArray[Any], notes: tuple[str, ...] = ()) -> Grid:
    """The grid of an array with one axis or two."""
    require(24 * array.size, "the array", "use a smaller file")
    is_single = array.dtype.kind == "f" and array.dtype.itemsize <= 4
    with np.errstate(all="ignore"):
        numbers: NDArray[Any] = np.asarray(array, np.float32 if is_single else np.float64)
    values = numbers.reshape(len(array), -1)
    kinds = np.isnan(values) * np.uint8(MISSING)
    return Grid(values, kinds, np.arange(len(values)), np.arange(values.shape[1]), notes=notes)


def ragged_grid(values: Floats, kinds: NDArray[np.uint8], lengths: Integers) -> Grid:
    """The grid of cells that fall into rows of these lengths."""
    rows = np.flatnonzero(lengths)
    shape = len(rows), int(lengths.max())
    if len(values) < (size := shape[0] * shape[1]):
        require(20 * size, f"{shape[0]:,} rows of up to {shape[1]:,} cells", "make them more alike")
        inside, flat = np.arange(shape[1]) < lengths[rows, None], (values, kinds)
        values, kinds = np.full(shape, np.nan), np.full(shape, BLANK, dtype=np.uint8)
        values[inside], kinds[inside] = flat
    return Grid(values.reshape(shape), kinds.reshape(shape), rows, np.arange(shape[1]))


def sample(items: Sequence[_T], size: int = 15) -> Sequence[_T]:
    """A few items spread over the second half, which is clear of titles and headers."""
    half = len(items) // 2
    return items[: half - 1 if half else None : -max(1, half // size)]


def are_whole(values: Floats) -> bool:
    """Whether all are integers. The first few usually settle it."""
    return all(bool((part == np.floor(part)).all()) for part in (values[:8], values))


def are_labels(values: Floats) -> bool:
    """Whether all could number a vertex."""
    return are_whole(values) and bool(((values >= 0) & (values < np.inf)).all())


def are_keys(values: Floats) -> bool:
    """Whether they could each name a row or a column."""
    return are_labels(values) and len(np.unique(values)) == len(values)


def counts(values: Floats) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …"""
    starts = len(values) > 0 and values[0] in (0, 1)
    return starts and np.array_equal(values, values[0] + np.arange(len(values)))
