"""How a table is spelled: what separates its cells, and how a cell writes a number."""

from __future__ import annotations

import csv
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.text import SPREADSHEET_ERROR, Lines
from cuppers._impl.support.wording import option, quoted
from cuppers.errors import InputError

NUMBER, BLANK, MISSING, WORD = range(4)

_T = TypeVar("_T")
_SPACE = " "  # as a separator: any run of white space
_MISSING = re.compile(rf"[-+]?nan|n/?a|<na>|null|none|missing|[-?.–—]|--|{SPREADSHEET_ERROR}", re.I)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,'’\xa0\u202f\u2009]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.'’\xa0\u202f\u2009]\d{3})+(?:,\d*)?"),
}
_FORTRAN = re.compile(r"[-+]?\d*\.\d+[dD][-+]\d+")
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')
_ONLY_A_FRACTION = re.compile(r"\s*(?:-0,\d+|-?\d+,0\d+)\s*")


@dataclass(frozen=True)
class Dialect:
    """A separator and a decimal mark."""

    separator: str
    decimal: str = "."

    def split(self, line: str) -> list[str]:
        """The cells of a line, without their quotes and padding."""
        if self.separator == _SPACE:
            if '"' in line:
                return [inside.strip() or bare for inside, bare in _QUOTED_OR_BARE.findall(line)]
            return line.split()
        cells = line.split(self.separator)
        if '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            except csv.Error:  # a quote that never closes: its cell will be no number
                return cells
        return [cell.strip() for cell in cells]

    def row(self, line: str) -> list[str]:
        """The cells of a line, without the empty ones at its end."""
        cells = self.split(line)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def plain_numbers(self, lines: list[str]) -> Floats | None:
        """The fast way through lines of equally many numbers and nothing else; or else None."""
        separator = None if self.separator == _SPACE else self.separator
        if self.decimal == ",":
            if separator == "," or any("." in line for line in lines):
                return None
            lines = [line.replace(",", ".") for line in lines]
        if separator and lines[0].rstrip(" ").endswith(separator):
            lines = [line.rstrip().rstrip(separator) or "?" for line in lines]
        try:
            return np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            return None

    def parse(self, cell: str) -> tuple[int, float]:
        """What kind of cell this is, and its value, which is NaN unless it is a number."""
        value = _number(cell, self.decimal)
        if value is not None and value == value:
            return NUMBER, value
        return (MISSING if _MISSING.fullmatch(cell) else WORD) if cell else BLANK, math.nan


PLAIN = Dialect(_SPACE)


def sample(items: Sequence[_T], size: int = 15) -> Sequence[_T]:
    """A few items spread over the second half, which is clear of titles and headers."""
    half = len(items) // 2
    return items[: half - 1 if half else None : -max(1, half // size)]


def find_dialect(lines: Lines, decimal: str | None) -> Dialect:
    """The dialect under which the lines hold the most numbers."""
    if declared := re.fullmatch(r'"?sep=([,;|\t ])"?[,; ]*', lines.texts[0]):
        separator = declared[1]
    else:
        separator = lines.separator or _find_separator(lines.texts, decimal)
    return Dialect(separator, decimal or _find_decimal(lines, Dialect(separator)))


def _number(cell: str, decimal: str) -> float | None:
    if "_" in cell:  # Python reads 1_2 as twelve
        return None
    if (".", ",")[decimal == "."] not in cell:
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            pass
    if _GROUPED[decimal].fullmatch(cell):
        return float(re.sub(rf"[^-\d{decimal}]", "", cell).replace(",", "."))
    return float(cell.lower().replace("d", "e")) if _FORTRAN.fullmatch(cell) else None


def _find_separator(texts: list[str], decimal: str | None) -> str:
    for some in (sample(texts), texts[:30]):
        votes = Counter(_vote(line[:1000], decimal) for line in some)
        del votes[None]
        if votes:
            winner = votes.most_common(1)[0][0]
            assert winner is not None
            return _SPACE if winner == "\t" and votes[_SPACE] else winner
    # No line has numbers to separate: the cells are names, or there is one column.
    marks = "\t;|" if decimal == "," else "\t;|,"
    return next((mark for mark in marks if mark in texts[-1]), _SPACE)


def _vote(line: str, decimal: str | None) -> str | None:
    """The separator that leaves the most digits of `line` in numbers."""

    def score(separator: str) -> tuple[int, int]:
        digits = words = 0
        for cell in Dialect(separator).split(line):
            if _number(cell, ".") is not None or _number(cell, ",") is not None:
                digits += sum(map(str.isdigit, cell)) or 1
            elif cell:
                words += 1
        return digits, words

    marks = "\t;|" if decimal == "," and '"' not in line else "\t;|,"
    scores = {mark: score(mark) for mark in marks if len(Dialect(mark).split(line)) > 1}
    best = max(scores, key=lambda mark: scores[mark][0], default=None)
    digits, words = score(_SPACE)
    if best is None:
        return _SPACE if digits and len(Dialect(_SPACE).split(line)) > 1 else None
    # Names and dates hold spaces too, so spaces must do better on both counts.
    if digits > scores[best][0] and words < scores[best][1]:
        return _SPACE
    return best if scores[best][0] else None


def _find_decimal(lines: Lines, dialect: Dialect) -> str:
    """The decimal mark, from the first cell that can be read in one way only."""
    if dialect.separator == ",":
        _refuse_split_fractions(lines)
    telltale = '"' if dialect.separator == "," else ","
    if not any("," in line for line in lines.texts if telltale in line):
        return "."
    doubtful: tuple[int, str] | None = None
    # From the end, because titles may be spelled otherwise than the table.
    for number, line in zip(reversed(lines.numbers), reversed(lines.texts), strict=True):
        for cell in dialect.split(line):
            if "," in cell or "." in cell:
                point, comma = _number(cell, "."), _number(cell, ",")
                if (point is None) != (comma is None):
                    return "," if point is None else "."
                if point is not None and "," in cell:
                    doubtful = number, cell
    if doubtful:
        raise InputError(
            f"line {doubtful[0]}: the comma in {quoted(doubtful[1])} may mark decimals or "
            f"thousands; {_name_the_mark()}"
        )
    return "."


def _refuse_split_fractions(lines: Lines) -> None:
    """One column with decimal commas looks like two columns of integers, but for 3,07 and -0,5."""
    if all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in sample(lines.texts)):
        for number, line in zip(lines.numbers, lines.texts, strict=True):
            if _ONLY_A_FRACTION.fullmatch(line):
                raise InputError(
                    f"line {number}: {quoted(line)} may be one number or two; {_name_the_mark()}"
                )


def _name_the_mark() -> str:
    return f"name the decimal mark with {option('decimal', ',')} or {option('decimal', '.')}"
