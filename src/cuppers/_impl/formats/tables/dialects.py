"""How a table in text is spelled: what separates its cells, and what marks their decimals."""

from __future__ import annotations

import csv
import re
from array import array
from collections import Counter
from dataclasses import dataclass

import numpy as np

from cuppers._impl.formats.text import Lines
from cuppers._impl.support.wording import option, quoted
from cuppers._impl.tabular.cells import (
    BLANK,
    MISSING,
    decimal_of,
    number,
    parse,
    parse_column,
    quantity,
)
from cuppers._impl.tabular.grid import Grid, ragged_grid, sample
from cuppers.errors import InputError

NAME_THE_MARK = f"name the decimal mark with {option('decimal', ',')} or {option('decimal', '.')}"

_SPACE = " "  # as a separator: any run of white space
_BLOCK = 8192  # lines that NumPy gets at once
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')
_ONLY_A_FRACTION = re.compile(r"(?m)^ *(-0,\d+|-?\d+,0\d+) *$")
_SWAP_MARKS = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class Dialect:
    """A separator and a decimal mark."""

    separator: str
    decimal: str = "."

    def split(self, line: str) -> list[str]:
        """The cells of a line, without their quotes and padding."""
        if self.separator == _SPACE:
            return [inside.strip() or bare for inside, bare in _QUOTED_OR_BARE.findall(line)]
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:  # a quote that never closes: its cell will be no number
            cells = line.split(self.separator)
        return [cell.strip() for cell in cells]

    def row(self, line: str) -> list[str]:
        """The cells of a line, without the empty ones at its end."""
        cells = self.split(line)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def grid(self, lines: list[str]) -> Grid:
        """The cells of these lines, by blocks where they are alike, and else one by one."""
        values, kinds, lengths = array("d"), bytearray(), array("i")

        def add_block(block: list[str]) -> bool:
            if (found := self._block(block)) is not None:
                values.frombytes(np.ascontiguousarray(found[0]).data.cast("B"))
                kinds.extend(found[1].tobytes())
                lengths.extend(array("i", [found[0].shape[1]]) * len(block))
            return found is not None

        for start in range(0, len(lines), _BLOCK):
            if not add_block(block := lines[start : start + _BLOCK]):
                for line in block:
                    if len(line) < 200 or not add_block([line]):
                        cells = [parse(cell, self.decimal) for cell in self.row(line)]
                        kinds.extend([kind for kind, _ in cells])
                        values.extend([value for _, value in cells])
                        lengths.append(len(cells))
        if not values:
            raise InputError("the file holds no rows")
        return ragged_grid(np.asarray(values), np.asarray(kinds), np.asarray(lengths))

    def _block(self, lines: list[str]) -> tuple[np.ndarray, np.ndarray] | None:
        """The values and kinds of lines whose numbers stand where those of the first line do."""
        first = self.split(lines[0][:1000])[: None if len(lines[0]) <= 1000 else -1]
        others = [at for at, cell in enumerate(first) if number(cell, self.decimal) is None]
        if not lines[0].strip() or len(others) == len(first) or self.separator == self.decimal:
            return None
        marks = _SWAP_MARKS if self.decimal == "," else {}
        texts: dict[int, list[str]] = {at: [] for at in others}
        try:
            values = np.loadtxt(
                "\n".join(lines).translate(marks).split("\n") if marks else lines,
                delimiter=None if self.separator == _SPACE else self.separator,
                comments=None,
                quotechar='"',
                converters={at: cells.append for at, cells in texts.items()},
                ndmin=2,
                encoding=None,
            )
        except ValueError:
            return None
        kinds = np.isnan(values) * np.uint8(MISSING)
        for at, cells in texts.items():
            written = [cell.translate(marks) for cell in cells] if marks else cells
            kinds[:, at], values[:, at] = parse_column(written, self.decimal)
        while others and (kinds[:, -1] == BLANK).all():  # separators end the lines
            values, kinds = values[:, :-1], kinds[:, :-1]
        return (values, kinds) if len(values) == len(lines) else None


def find_dialect(lines: Lines, decimal: str | None) -> Dialect:
    """The dialect under which the lines hold the most numbers."""
    if declared := re.fullmatch(r'"?sep=([,;|\t ])"?[,; ]*', lines.texts[0]):
        separator = declared[1]
    else:
        separator = _find_separator(lines.texts, decimal)
    return Dialect(separator, decimal or _find_decimal(lines, Dialect(separator)))


def _find_separator(texts: list[str], decimal: str | None) -> str:
    # In one column, `1 000,5` has a space between thousands, since no number starts with 00.
    some = [line.strip() for line in sample(texts)]
    if all(number(line, ",") or number(line) for line in some) and " 0" in "".join(some):
        return ";"
    for part in (sample(texts), texts[:30]):
        if votes := Counter(filter(None, (_vote(line[:1000], decimal) for line in part))):
            winner = votes.most_common(1)[0][0]
            return _SPACE if winner == "\t" and votes[_SPACE] else winner
    # No line has numbers to separate: the cells are names, or there is one column.
    marks = "\t;|" if decimal == "," else "\t;|,"
    return next((mark for mark in marks if mark in texts[-1] or mark in some[-1]), _SPACE)


def _vote(line: str, decimal: str | None) -> str | None:
    """The separator that leaves the most digits of `line` in numbers."""

    def score(separator: str) -> tuple[int, int]:
        digits = words = 0
        for cell in filter(None, Dialect(separator).split(line)):
            amount, unit = quantity(cell)
            is_number = number(amount, ".") is not None or number(amount, ",") is not None
            digits += is_number and (sum(map(str.isdigit, amount)) or 1)
            words += bool(unit) or not is_number
        return digits, words

    marks = "\t;|" if decimal == "," and '"' not in line else "\t;|,"
    scores = {mark: score(mark) for mark in marks if len(Dialect(mark).split(line)) > 1}
    best = max(scores, key=lambda mark: scores[mark][0], default=None)
    digits, words = score(_SPACE)
    if best is None:
        return _SPACE if digits and len(line.split()) > 1 else None
    # Names and dates hold spaces too, so spaces must do better on both counts.
    if digits > scores[best][0] and words < scores[best][1]:
        return _SPACE
    return best if scores[best][0] else None


def _find_decimal(lines: Lines, dialect: Dialect) -> str:
    # One column with decimal commas looks like two columns of integers, but for 3,07 and -0,5.
    is_comma = dialect.separator == ","
    may_be_one = all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in sample(lines.texts))
    if is_comma and may_be_one and (found := _ONLY_A_FRACTION.search(lines.whole)):
        raise InputError(f"{quoted(found[1])} may be one number or two; {NAME_THE_MARK}")
    telltale = '"' if is_comma else ","
    if telltale not in lines.whole or not any("," in t for t in lines.texts if telltale in t):
        return "."
    # From the end, because titles may be spelled otherwise than the table.
    marked = (line for line in reversed(lines.texts) if telltale in line or "." in line)
    return decimal_of((cell for line in marked for cell in dialect.split(line)), NAME_THE_MARK)
