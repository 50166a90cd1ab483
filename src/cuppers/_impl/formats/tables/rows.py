"""The rows of a written table: where they start, below any title and header, and their cells."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import MISSING, NUMBER, WORD, Dialect, find_dialect, sample
from cuppers._impl.formats.tables.grid import Grid, ragged_grid
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.memory import require
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted, quoted
from cuppers.errors import InputError

_LONGEST_PREAMBLE = 200
_BLOCK = 4096  # lines that are tried at once as plain numbers


class _Line(NamedTuple):
    """A line's first cell, how many it has of each sort, and whether the next follows at once."""

    text: str
    first: str
    numbers: int
    words: int
    width: int
    runs_on: bool


class _Place(NamedTuple):
    """A line near the top, and what is usual further down: so many `labels`, and these `widths`."""

    line: _Line
    following: _Line
    below_header: bool
    labels: int
    widths: set[int]


def usual_row(at: _Place) -> bool:
    """`A sample of 2 points / x y / 0.5 1`: numbers, and no more words than label other rows."""
    fits = not at.line.words or len(at.widths) > 1 or at.line.width in at.widths
    return at.line.numbers > 0 and at.line.words <= at.labels and fits


def row_of_dashes(at: _Place) -> bool:
    """`-,- / 0.5,1`: values are missing. Only below a header does a dash mean no unit."""
    return not at.line.words and "-" in at.line.text and not at.below_header


def label_without_values(at: _Place) -> bool:
    """`name,x / a, / b,0.5 / c,1`: below a header, a label makes a row."""
    fits = 0 < at.line.words <= at.labels and at.line.width in at.widths
    return at.below_header and fits and bool(at.line.first)


def label_like_the_next(at: _Place) -> bool:
    """`day,x / May 1,one / May 2,0.5 / May 3,1`: the labels differ in their digits alone."""
    this, following = (re.sub(r"\d+", "0", line.first) for line in (at.line, at.following))
    return at.below_header and at.line.runs_on and "0" in this and this == following


def row_with_a_slip(at: _Place) -> bool:
    """`0.5,one / 1.5,2 / 2.5,3`: mostly numbers, just above others. `points: 300` is no row."""
    line, following = at.line, at.following
    mostly = line.numbers >= max(1, line.words - at.labels) and not re.search("[:=]", line.text)
    return mostly and line.runs_on and following.numbers > 0 and following.words <= line.words


# The table starts at the first line that one of these takes for a row. A damaged row must be among
# them, so that it is refused and not passed over as a title.
FIRST_ROW = (usual_row, row_of_dashes, label_without_values, label_like_the_next, row_with_a_slip)


def written_grid(lines: Lines, reading: Reading, first: int | None = None) -> Grid:
    """The rows of a table. `first` is the number of lines above them, if the caller knows it."""
    widest = max(map(len, sample(lines.texts)))
    require((12 * len(lines.texts) + 60) * widest, "its table", "use a smaller file")
    dialect = find_dialect(lines, reading.decimal)
    notes = ["decimal commas"] if dialect.decimal == "," else []
    has_numbers = first is None
    if first is None:
        first = _first_row(lines, dialect, reading.header)
    if lines.comments:
        lines, first, note = _with_marked_rows(lines, dialect, first, has_numbers)
        notes += note
    if first:
        notes.append(f"{counted(first, 'line')} of header")
    grid = parsed(lines.texts[first:], dialect)
    rows = np.asarray(lines.numbers)[first + grid.rows]
    headers = [names for line in lines.texts[:first][::-1] if (names := dialect.row(line))]
    if not headers:  # NumPy writes its header as a comment
        names = dialect.row(lines.comments.get(rows[0] - 1, "").lstrip("#%/ "))
        headers = [names] if len(names) == grid.width else []
    return replace(
        grid,
        rows=rows,
        cells=lambda number: dialect.split(lines.texts[bisect_left(lines.numbers, number)]),
        where="line {}".format,
        lines=lines,
        headers=tuple(map(tuple, headers)),
        notes=tuple(notes),
    )


def parsed(texts: list[str], dialect: Dialect) -> Grid:
    """The cells of these lines. Its `rows` are the positions of those that have any."""
    values, kinds, lengths = array("d"), bytearray(), array("q")

    def add(lines: list[str]) -> bool:
        if (block := dialect.plain_numbers(lines)) is not None:
            values.frombytes(block.data.cast("B"))
            kinds.extend((np.isnan(block) * np.uint8(MISSING)).data)
            lengths.extend(array("q", [block.shape[1]]) * len(block))
        return block is not None

    for start in range(0, len(texts), _BLOCK):
        if not add(lines := texts[start : start + _BLOCK]):
            for line in lines:
                if len(line) < 200 or not add([line]):
                    cells = list(map(dialect.parse, dialect.row(line)))
                    kinds.extend([kind for kind, _ in cells])
                    values.extend([value for _, value in cells])
                    lengths.append(len(cells))
    if not values:
        raise InputError("the file holds no rows")
    rows = np.flatnonzero(lengths)
    grid = ragged_grid(np.asarray(values), np.asarray(kinds), np.asarray(lengths)[rows])
    return replace(grid, rows=rows)


def _census(text: str, dialect: Dialect, runs_on: bool = False) -> _Line:
    cells = dialect.split(text) or [""]
    kinds = Counter(dialect.parse(cell)[0] for cell in cells[:200] if cell != "-")
    return _Line(text, cells[0], kinds[NUMBER] + kinds[MISSING], kinds[WORD], len(cells), runs_on)


def _body(texts: Iterable[str], dialect: Dialect) -> list[_Line]:
    return [line for text in texts if (line := _census(text, dialect)).numbers]


def _first_row(lines: Lines, dialect: Dialect, header: bool | None) -> int:
    """How many lines are title and header."""
    if header is False:
        return 0

    def line_at(index: int) -> _Line:
        runs_on = list(lines.numbers[index + 1 : index + 2]) == [lines.numbers[index] + 1]
        return _census(lines.texts[index], dialect, runs_on)

    body = _body(sample(lines.texts), dialect)
    labels, widths = min((row.words for row in body), default=0), {row.width for row in body}
    rules = [rule for rule in FIRST_ROW if not (header and rule is row_with_a_slip)]
    line, below_header = line_at(0), False
    for first in range(min(len(lines.texts), _LONGEST_PREAMBLE)):
        following = line_at(min(first + 1, len(lines.texts) - 1))
        if any(rule(_Place(line, following, below_header, labels, widths)) for rule in rules):
            return max(first, 1) if header else first
        below_header = line.words > labels and line.width in widths and line.runs_on
        line = following
    return 0


def _with_marked_rows(
    lines: Lines, dialect: Dialect, first: int, has_numbers: bool
) -> tuple[Lines, int, list[str]]:
    """`color,x / #ff0000,0.5 / red,1`: where rows start with text, a mark may start one too.

    Where they start with numbers, such a line is a row that was commented out, and is counted.
    """
    some = sample(lines.texts[first:])
    body = _body(some, dialect) if has_numbers else [_census(text, dialect) for text in some]
    if not body:  # every row has a mark, so all the other lines are above them
        first, body = len(lines.texts), [_census(lines.texts[-1], dialect)]
    top, widths = lines.numbers[first - 1] if first else 0, {row.width for row in body}
    words = max(row.words for row in body)
    is_text = all(dialect.parse(row.first)[0] == WORD for row in body)
    rows, left_out = {}, 0
    for number, text in lines.comments.items():
        line = _census(text if is_text else text.lstrip("#%/ "), dialect)
        is_inside = first > 0 or number > lines.numbers[0]
        fits = line.width in widths and line.words <= words + (not is_text)
        if number < top or not fits or not (line.numbers or (is_inside and not has_numbers)):
            continue
        is_spaced = re.match(r"[#%/]*(\s|$)", line.first) is not None
        if is_text and not is_spaced:
            rows[number] = text
        elif is_text and is_inside and line.first.strip("#%/"):
            rows[number] = text
            warn(f"line {number}, {quoted(text)}, was read as a row; if it is a comment, delete it")
        else:
            left_out += is_inside
    notes = [f"{counted(left_out, 'row')} commented out"] * bool(left_out)
    if rows:
        notes.append(f"{counted(len(rows), 'row')} labelled with a comment's mark")
        texts = dict(sorted([*zip(lines.numbers, lines.texts, strict=True), *rows.items()]))
        comments = {number: text for number, text in lines.comments.items() if number not in rows}
        lines = Lines(list(texts.values()), list(texts), comments, lines.separator)
    return lines, first if first < len(lines.texts) else 0, notes
