"""A table in text: where its rows start, below any title and header, and which are comments."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cuppers._impl.formats.options import Reading, as_format
from cuppers._impl.formats.tables.dialects import Dialect, find_dialect
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, option, quoted
from cuppers._impl.tabular.cells import MISSING, NUMBER, WORD, parse, quantity
from cuppers._impl.tabular.columns import END_OF_EDGE, INTEGER_LABEL
from cuppers._impl.tabular.grid import Grid, sample
from cuppers.errors import InputError

# The layouts in which a word may be a vertex.
OF_VERTICES = ("graph", "simplices", "simplex-tree", "facets")
_LONGEST_HEAD = 200


class _Line(NamedTuple):
    """Its cells, and how many are numbers or gaps, and words. A dash may be a gap or no unit."""

    cells: list[str]
    numbers: int
    words: int


class _Body:
    """What is usual well below the head: so many `labels` a row, and these `widths`."""

    def __init__(self, lines: Lines, dialect: Dialect, format: str | None) -> None:
        self._dialect, some = dialect, sample(lines.texts)
        self.has_units = any(quantity(cell)[1] for cell in dialect.split(some[0][:1000]))
        rows = [self.line(text) for text in some]
        self.has_numbers = any(row.numbers for row in rows)
        self.rows = [row for row in rows if row.numbers or (row.words and not self.has_numbers)]
        self.widths = {len(row.cells) for row in self.rows}
        self.labels = min((row.words for row in self.rows), default=0)
        self.has_names = format in OF_VERTICES and self.labels > 0
        if self.has_names and format != "graph":
            self.labels = _LONGEST_HEAD  # a simplex has any number of vertices

    def line(self, text: str) -> _Line:
        cells = self._dialect.split(text) or [""]
        some = (quantity(cell)[0] if self.has_units else cell for cell in cells[:200])
        kinds = Counter(parse(cell, self._dialect.decimal)[0] for cell in some if cell != "-")
        return _Line(cells, kinds[NUMBER] + kinds[MISSING], kinds[WORD])


def written_table(lines: Lines, reading: Reading, dialect: Dialect | None = None) -> Grid:
    """The rows of a table. The lines just above them are its `headers`, as they are written."""
    widest = max(map(len, sample(lines.texts)))
    require((12 * len(lines.texts) + 60) * widest, "its table", "use a smaller file")
    dialect = dialect or find_dialect(lines, reading.decimal)
    body = _Body(lines, dialect, reading.format)
    if not body.has_numbers and not body.has_names and reading.columns is None:
        _require_numbers(lines, body)
    lines, notes = _with_marked_rows(lines, body, reading)
    first = 0 if reading.header is False else _first_row(lines, body, reading)
    texts, numbers = lines.texts[first:] if first else lines.texts, lines.numbers[first:]
    grid = dialect.grid(texts)
    if grid.width == 1 and numbers[-1] - numbers[0] >= len(numbers) and 1 in np.diff(numbers):
        # In one column, a blank line is a row with a gap.
        known = dict(zip(numbers, texts, strict=True))
        numbers = [at for at in range(numbers[0], numbers[-1] + 1) if at not in lines.comments]
        grid = dialect.grid(texts := [known.get(at, "") for at in numbers])
    notes += ["decimal commas"] * (dialect.decimal == ",")
    notes += [f"{counted(first, 'line')} of header"] * bool(first)
    return replace(
        grid,
        cells=lambda row: dialect.split(texts[row]),
        where=lambda row: f"line {numbers[row]}",
        headers=_headers(lines, first, dialect, grid.width),
        has_margins=True,
        decimal=dialect.decimal,
        notes=tuple(notes),
    )


def _require_numbers(lines: Lines, body: _Body) -> None:
    if not any(body.line(text).numbers for text in lines.texts[:_LONGEST_HEAD]):
        marks = f"; if rows start with #, pass {option('comments', False)}" * bool(lines.comments)
        raise InputError(
            f"the file holds no rows of numbers; line {lines.numbers[-1]} is "
            f"{quoted(lines.texts[-1])}. For named vertices, pass {as_format('graph')} or "
            f"{as_format('facets')}{marks}"
        )


def _first_row(lines: Lines, body: _Body, reading: Reading) -> int:
    """How many lines are title and header."""
    if not body.has_names:
        return max(_above_numbers(lines, body, reading.header), int(bool(reading.header)))
    top = [list(filter(None, body.line(text).cells)) for text in lines.texts[:_LONGEST_HEAD]]
    if body.has_numbers:
        first = _above_numbers(lines, body, reading.header)
    else:  # only its names, or the user, can show a header
        is_wide = [len(row) >= min(2, *body.widths) for row in top]
        first = is_wide.index(True) + 1 if reading.header and any(is_wide) else 0
        for at, row in enumerate(top[:-1][:20]):
            names = set(row).difference(*top[at + 1 :])
            if sum(len(cell) > 1 and bool(END_OF_EDGE.fullmatch(cell)) for cell in names) > 1:
                return at + 1
    if reading.header:
        return max(first, 1)

    def recurs(at: int) -> bool:
        below = (body.line(text).cells for text in lines.texts[at + 1 :] if text)
        return any(not set(top[at]).isdisjoint(cells) for cells in below)

    # A line that names a vertex is a row, unless it heads an adjacency matrix.
    while first and (body.labels > 1 or len(top[first - 1]) < 2) and recurs(first - 1):
        first -= 1
    is_lone = first == 1 and len(top[0]) == 1 and lines.numbers[1] == lines.numbers[0] + 1
    if is_lone or (not body.has_numbers and top[1:] and not recurs(0)):
        raise InputError(
            f"line {lines.numbers[0]}, {quoted(lines.texts[0])}, shares no vertex with the others, "
            f"so it may be a header; pass {option('header', True)} or {option('header', False)}"
        )
    return first


def _above_numbers(lines: Lines, body: _Body, has_header: bool | None) -> int:
    """The first line that is a row. So is a damaged one, which must not pass for a title."""
    line, below_header = body.line(lines.texts[0]), False
    for at in range(min(len(lines.texts), _LONGEST_HEAD)):
        is_last = at + 1 == len(lines.texts)
        following = line if is_last else body.line(lines.texts[at + 1])
        runs_on = not is_last and lines.numbers[at + 1] == lines.numbers[at] + 1
        fits, extra = len(line.cells) in body.widths, line.words - body.labels
        # Numbers, and no more words than label the other rows.
        if line.numbers and extra <= 0 and (fits or not line.words or len(body.widths) > 1):
            return at
        # `-,- / 0.5,1`: only below a header does a dash mean that there is no unit.
        if not below_header and not line.words and "-" in line.cells:
            return at
        # `name,x / a, / b,0.5` and `day,x / Mon,one / Tue,0.5`: its label makes it a row.
        has_label = body.labels and parse(line.cells[0])[0] == WORD
        may_be_names = has_header or INTEGER_LABEL.fullmatch(line.cells[0])
        if below_header and fits and has_label and extra <= (0 if may_be_names else 1):
            return at
        # `0.5,one / 1.5,2`: mostly numbers, just above others. `points: 300` is no row.
        is_above_row = runs_on and following.numbers and following.words <= line.words
        is_detail = re.match(r"\D*[:=]", lines.texts[at])
        if is_above_row and line.numbers >= max(1, extra) and not is_detail and not has_header:
            return at
        line, below_header = following, extra > 0 and fits and runs_on and not is_detail
    return 0


def _headers(lines: Lines, first: int, dialect: Dialect, width: int) -> tuple[tuple[str, ...], ...]:
    """The last few lines above the rows, up to a blank one; or a comment, as NumPy writes it."""
    headers: list[list[str]] = []
    for at in range(first - 1, max(-1, first - 4), -1):
        names = dialect.row(lines.texts[at])
        if headers and (not names or lines.numbers[at + 1] > lines.numbers[at] + 1):
            break
        if len(names) == width - 1:  # the column of labels may be the last
            names = dialect.split(lines.texts[at])[:width]
        headers[:0] = [names] * any(names)
    if not headers:
        names = dialect.row(lines.comments.get(lines.numbers[first] - 1, "").lstrip("#%/ "))
        is_header = len(names) == width and all(parse(name)[0] != NUMBER for name in names)
        headers = [names] * is_header
    return tuple(map(tuple, headers))


def _with_marked_rows(lines: Lines, body: _Body, reading: Reading) -> tuple[Lines, list[str]]:
    """`#b,9.5,0` is a row that was commented out, unless rows start with names. Then it may be one.

    It is one if other cells start with that mark, as colours and tags do.
    """
    starts_with_names = any(body.line(row.cells[0]).words for row in body.rows)
    rows, left_out = {}, 0
    for at, text in lines.comments.items():
        line = body.line(text if starts_with_names else text.lstrip("#%/ "))
        is_inside = at > lines.numbers[0]
        is_filled = line.numbers if body.has_numbers else is_inside
        fits = len(line.cells) in body.widths and line.words <= body.labels
        if not (fits and is_filled and line.cells[0].strip("#%/")):
            continue
        if not starts_with_names or reading.comments:
            left_out += is_inside
        elif re.match(r"#\w", line.cells[0]) and lines.has_marked_cells:
            rows[at] = text
        else:
            raise InputError(
                f"line {at}, {quoted(text)}, may be a comment or a row; pass "
                f"{option('comments', True)} or {option('comments', False)}"
            )
    return lines.with_rows(rows), [f"{counted(left_out, 'row')} commented out"] * bool(left_out)
