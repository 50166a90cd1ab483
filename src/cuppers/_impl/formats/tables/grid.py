"""Rows of cells, of any lengths, held flat. Every cell knows its place in the file."""

from __future__ import annotations

import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import (
    BLANK,
    MISSING,
    NUMBER,
    WORD,
    Dialect,
    find_dialect,
    sample,
)
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, quoted

Integers: TypeAlias = NDArray[np.int64]

_LONGEST_PREAMBLE = 200


@dataclass(frozen=True)
class Grid:
    """A table. `values` is NaN wherever `kinds` is not NUMBER, and no row ends in a blank.

    `lines` has each row's line in the file, and `cells` gives the text of a line's cells; an array
    has no text, and its rows count from 0. `origins` has each column's position in the file.
    `headers` are the lines above the rows that may name the columns, the likeliest first. Each has
    a name.
    """

    values: Floats
    kinds: NDArray[np.uint8]
    lengths: Integers
    lines: Integers
    origins: Integers
    cells: Callable[[int], list[str]] | None = None
    headers: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def starts(self) -> Integers:
        return np.cumsum(self.lengths) - self.lengths

    @cached_property
    def cell_columns(self) -> Integers:
        return np.arange(len(self.values)) - np.repeat(self.starts, self.lengths)

    @property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    @property
    def is_rectangle(self) -> bool:
        return bool((self.lengths == self.width).all())

    @property
    def is_hollow(self) -> bool:
        """Whether it is square, with zeros on its diagonal."""
        square = self.is_rectangle and len(self) == self.width
        return square and not self.values[:: self.width + 1].any()

    def row(self, row: int) -> Floats:
        return self.values[self.starts[row] : self.starts[row] + self.lengths[row]]

    def column(self, column: int) -> Floats:
        """The cells of a column, in the rows that reach it."""
        return self.values[self.starts[self.lengths > column] + column]

    def text(self, row: int, column: int) -> str:
        if self.cells is None:
            return repr(float(self.row(row)[column])).removesuffix(".0")
        cells, origin = self.cells(int(self.lines[row])), self.origins[column]
        return cells[origin] if origin < len(cells) else ""

    def place(self, row: int, column: int | None = None) -> str:
        unit, first = ("row", 0) if self.cells is None else ("line", 1)
        where = f"{unit} {self.lines[row]}"
        return where if column is None else f"{where}, column {self.origins[column] + first}"

    def locate(self, index: int) -> tuple[int, int]:
        """The row and column of a position in `values`."""
        row = int(np.searchsorted(self.starts, index, side="right")) - 1
        return row, index - int(self.starts[row])

    def refuse(self, bad: NDArray[np.bool_], why: str) -> None:
        """Raise for the first cell that is `bad`."""
        if bad.any():
            row, column = self.locate(int(bad.argmax()))
            raise InputError(f"{self.place(row, column)}: {quoted(self.text(row, column))} {why}")

    def require_numbers(self) -> None:
        """Raise for the first cell that is no number."""
        if self.kinds.any():
            index = int((self.kinds != NUMBER).argmax())
            if self.kinds[index] == BLANK:
                corner = index == 0 and not self.headers
                hint = "; if that row names the columns, pass --header" * corner
                raise InputError(f"{self.place(*self.locate(index))}: the cell is empty{hint}")
            if self.kinds[index] == MISSING:
                self.refuse(self.kinds == MISSING, "marks a missing value")
            self.refuse(self.kinds == WORD, "is not a number")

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
        return self.values.reshape(len(self), self.width)

    def noting(self, note: str) -> Grid:
        return replace(self, notes=(*self.notes, note))

    def without_first_row(self) -> Grid:
        cut = self.lengths[0]
        return replace(
            self,
            values=self.values[cut:],
            kinds=self.kinds[cut:],
            lengths=self.lengths[1:],
            lines=self.lines[1:],
        )

    def with_columns(self, columns: Sequence[int] | Integers) -> Grid:
        """Only these columns, in this order."""
        chosen = np.asarray(columns, dtype=np.int64)
        require(40 * len(self) * len(chosen), "its table", "pick fewer --columns")
        present = chosen < self.lengths[:, None]
        index = np.where(present, self.starts[:, None] + chosen, 0)
        kinds = np.where(present, self.kinds[index], np.uint8(BLANK))
        kept = np.logical_or.accumulate(kinds[:, ::-1] != BLANK, axis=1)[:, ::-1]
        return replace(
            self,
            values=np.where(present, self.values[index], np.nan)[kept],
            kinds=kinds[kept],
            lengths=kept.sum(axis=1),
            origins=self.origins[chosen],
        )


def array_grid(matrix: NDArray[Any]) -> Grid:
    """The grid of an array with two axes."""
    rows, columns = matrix.shape
    return flat_grid(np.asarray(matrix, dtype=np.float64).ravel(), np.full(rows, columns))


def flat_grid(values: Floats, lengths: Integers) -> Grid:
    """The grid of numbers that fall into rows of these lengths."""
    kinds = np.isnan(values).astype(np.uint8) * np.uint8(MISSING)
    return Grid(values, kinds, lengths, np.arange(len(lengths)), np.arange(lengths.max()))


def text_grid(lines: Lines, reading: Reading) -> Grid:
    """The rows of a text table, below its title and header."""
    size = sum(map(len, lines.texts))
    require(12 * size + 60 * max(map(len, lines.texts)), "its table", "use a smaller file")
    dialect = find_dialect(lines, reading.decimal)
    first = _first_row(lines, dialect, reading.header)
    values, lengths, numbers = array("d"), array("q"), array("q")
    words, blanks = array("q"), array("q")
    for number, line in zip(lines.numbers[first:], lines.texts[first:], strict=True):
        row = dialect.plain_numbers(line)
        if row is None:
            row = []
            for index, cell in enumerate(trimmed(dialect.split(line)), len(values)):
                kind, value = dialect.parse(cell)
                row.append(value)
                if kind in (WORD, BLANK):
                    (words if kind == WORD else blanks).append(index)
        if row:
            values.extend(row)
            lengths.append(len(row))
            numbers.append(number)
    if all(map(math.isnan, values)):
        raise InputError(
            f"the file holds no rows of numbers; line {lines.numbers[-1]} is "
            f"{quoted(lines.texts[-1])}. For facets with named vertices, pass --format facets"
        )
    grid = flat_grid(np.asarray(values), np.asarray(lengths))
    grid.kinds[np.asarray(words)], grid.kinds[np.asarray(blanks)] = WORD, BLANK
    texts = dict(zip(lines.numbers, lines.texts, strict=True))
    notes = ["decimal commas"] if dialect.decimal == "," else []
    if first:
        notes.append(f"{counted(first, 'line')} of header")
    above = [line for line in lines.texts[:first][::-1] if trimmed(dialect.split(line))]
    if not above and (comment := lines.comments.get(numbers[0] - 1)):  # as NumPy writes a header
        names = dialect.split(comment.lstrip("#%/ "))
        above = [comment.lstrip("#%/ ")] if len(names) == grid.width and any(names) else []
    return replace(
        grid,
        lines=np.asarray(numbers),
        cells=lambda number: dialect.split(texts[number]) if number in texts else [],
        headers=tuple(tuple(trimmed(dialect.split(line))) for line in above),
        notes=tuple(notes),
    )


def trimmed(cells: list[str]) -> list[str]:
    """`cells` without the empty ones at their end."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _first_row(lines: Lines, dialect: Dialect, header: bool | None) -> int:
    """How many lines are title and header. A row with a slip in it must not pass for one."""
    if header is False:
        return 0

    def census(line: str) -> tuple[int, int, int]:
        cells = dialect.split(line)
        kinds = Counter(dialect.parse(cell)[0] for cell in cells[:200] if cell != "-")
        return kinds[NUMBER] + kinds[MISSING], kinds[WORD], len(cells)

    body = [row for row in map(census, sample(lines.texts)) if row[0]]
    labels = min((words for _, words, _ in body), default=0)
    widths = {width for _, _, width in body}
    below_header = False
    for first, line in enumerate(lines.texts[:_LONGEST_PREAMBLE]):
        numbers, words, width = census(line)
        if below_header and 0 < words <= labels and width in widths and dialect.split(line)[0]:
            break  # a row with its label and no values
        if below_header and _runs_on(lines, first) and _start_alike(lines, first, dialect):
            break  # a row with its date, and a slip in its only value
        follows_header = below_header
        below_header = words > labels and width in widths and _runs_on(lines, first)
        if not words and "-" in line and (numbers or not follows_header):
            break  # a dash means "no unit" only beside words, or in a row of dashes below a header
        if numbers and words <= labels and (not words or len(widths) > 1 or width in widths):
            break
        if header is None and numbers >= max(1, words - labels) and _runs_on(lines, first):
            if ":" in line or "=" in line:  # "points: 300"
                continue
            following, more_words, _ = census(lines.texts[first + 1])
            if following and more_words <= words:
                break
    else:
        return 0
    return max(first, 1) if header else first


def _start_alike(lines: Lines, index: int, dialect: Dialect) -> bool:
    """Whether this line and the next open with labels that differ in their digits alone."""
    this, following = (
        re.sub(r"\d+", "0", dialect.split(line)[0]) for line in lines.texts[index : index + 2]
    )
    return "0" in this and this == following


def _runs_on(lines: Lines, index: int) -> bool:
    """Whether the next line follows at once, as a table's rows do."""
    return lines.numbers[index + 1 : index + 2] == [lines.numbers[index] + 1]
