"""Rows of cells, padded with blanks to one width. Every cell knows its place in the file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.tables.cells import BLANK, MISSING, NUMBER, WORD
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, option, quoted
from cuppers.errors import InputError

Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Grid:
    """A table. `values` is NaN wherever `kinds` is not NUMBER, and float32 if the file's are.

    `rows` and `columns` say where each row and column is in the file. `cells` gives the text of one
    of those rows, and `where` its place; an array has no text. Only a table that is written in
    `lines` has margins to guess. `headers` are the lines above it that may name its columns, the
    likeliest first.
    """

    values: Floats
    kinds: NDArray[np.uint8]
    rows: Integers
    columns: Integers
    cells: Callable[[int], list[str]] | None = None
    where: Callable[[int], str] = "row {}".format
    lines: Lines | None = None
    headers: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()
    rate: float | None = None  # rows a second, if the file says

    def __len__(self) -> int:
        return len(self.values)

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def is_written(self) -> bool:
        return self.lines is not None

    @property
    def names(self) -> tuple[str, ...]:
        return self.headers[0] if self.headers else ()

    @cached_property
    def inside(self) -> Mask:
        """Which cells are no padding: all of a row's, up to the last that is not blank."""
        if (self.kinds[:, -1:] != BLANK).all():
            return np.ones(self.kinds.shape, dtype=bool)
        return np.logical_or.accumulate(self.kinds[:, ::-1] != BLANK, axis=1)[:, ::-1]

    @cached_property
    def lengths(self) -> Integers:
        return np.asarray(self.inside.sum(axis=1))

    @property
    def last(self) -> Floats:
        """The last cell of each row."""
        return np.asarray(self.values[np.arange(len(self)), self.lengths - 1])

    @property
    def is_rectangle(self) -> bool:
        return bool(self.inside[:, -1:].all())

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

    def refuse(self, bad: Mask, why: str) -> None:
        """Raise for the first cell that is `bad`."""
        if bad.any():
            row, column = divmod(int(bad.argmax()), self.width)
            raise InputError(f"{self.place(row, column)}: {quoted(self.text(row, column))} {why}")

    def require_numbers(self) -> None:
        """Raise for the first cell that is no number."""
        if not self.is_numbers:
            bad = (self.kinds != NUMBER) & self.inside
            cell = divmod(int(bad.argmax()), self.width)
            if self.kinds[cell] == BLANK:
                hint = f"; if that row names the columns, pass {option('header', True)}"
                is_corner = cell == (0, 0) and self.is_written and not self.headers
                raise InputError(f"{self.place(*cell)}: the cell is empty{hint * is_corner}")
            self.refuse(
                bad, "is not a number" if self.kinds[cell] == WORD else "marks a missing value"
            )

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

    def noting(self, *notes: str) -> Grid:
        return replace(self, notes=(*self.notes, *notes))

    def without_first_row(self) -> Grid:
        rest = replace(self, values=self.values[1:], kinds=self.kinds[1:], rows=self.rows[1:])
        return rest.with_columns(range(self.width))

    def with_columns(self, columns: Sequence[int]) -> Grid:
        """Only these columns, in this order, but for empty ones at the end."""
        kept = list(columns)
        while kept and (self.kinds[:, kept[-1]] == BLANK).all():
            kept.pop()
        if kept == list(range(self.width)):
            return self
        require(12 * len(self) * len(kept), "its table", f"pick fewer with {option('columns')}")
        values, kinds = self.values.take(kept, axis=1), self.kinds.take(kept, axis=1)
        return replace(self, values=values, kinds=kinds, columns=self.columns[kept])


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
    shape = len(lengths), int(lengths.max())
    if len(values) < (size := shape[0] * shape[1]):
        require(20 * size, f"{shape[0]:,} rows of up to {shape[1]:,} cells", "make them more alike")
        inside, flat = np.arange(shape[1]) < lengths[:, None], (values, kinds)
        values, kinds = np.full(shape, np.nan), np.full(shape, BLANK, dtype=np.uint8)
        values[inside], kinds[inside] = flat
    return Grid(
        values.reshape(shape), kinds.reshape(shape), np.arange(shape[0]), np.arange(shape[1])
    )


def are_whole(values: Floats) -> bool:
    """Whether all are integers. The first few usually settle it."""
    return all(bool((part == np.floor(part)).all()) for part in (values[:8], values))


def are_labels(values: Floats) -> bool:
    """Whether all could number a vertex."""
    return are_whole(values) and bool(((values >= 0) & (values < np.inf)).all())
