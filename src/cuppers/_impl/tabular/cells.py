"""How a cell writes a number, a gap or a quantity with its unit."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import Any

from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

NUMBER, BLANK, MISSING, WORD = range(4)

SPREADSHEET_ERROR = r"#(?:[A-ZÀ-Ý¡¿/0]+[!?]|N/[AD]|NV\b|#+(?=[,;\t]\s*[-\d]))"
_MISSING = re.compile(rf"[-+]?nan|n/?a|<na>|null|none|missing|[-?.–—]|--|{SPREADSHEET_ERROR}", re.I)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,'’ \xa0\u202f\u2009]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.'’ \xa0\u202f\u2009]\d{3})+(?:,\d*)?"),
}
_MAY_BE_NO_WORD = re.compile(
    r"\n(?![a-hj-lo-z])"  # no number and no gap starts with these letters
    rf" *(?:[-+]?(?:[\d.,'’ \t\xa0\u202f\u2009]*+(?:[ed][-+]?\d+)?|inf\w*)"
    rf"|{_MISSING.pattern}) *\n",
    re.I,
)
_FORTRAN = re.compile(r"[-+]?(?:\d*\.\d+[dD][-+]?|\d+\.?[dD][-+])\d+")
_QUANTITY = re.compile(
    r"""(?P<sign>[-+]?) (?P<before>[$€£¥]?) \s?
        (?P<digits>[-+]? [.,]? \d++ (?:[.,'’\s]\d++)*+ (?:e[-+]?\d++)?) \s?
        (?! (?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* \b | (?-i:am|[AP]M)$ )
        (?P<after>[^-\d\s.,:;/_()*×^] [^\d;,]{0,11} (?:(?<=[ms^-])[123])?)?""",
    re.I | re.X,
)


def number(cell: str, decimal: str = ".") -> float | None:
    """The value of a cell, bit for bit as `float` reads it, or None if it is no number."""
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


def parse(cell: str, decimal: str = ".") -> tuple[int, float]:
    """What kind of cell this is, and its value, which is NaN unless it is a number."""
    value = number(cell, decimal)
    if value is not None and value == value:
        return NUMBER, value
    return (MISSING if _MISSING.fullmatch(cell) else WORD) if cell else BLANK, math.nan


def parse_column(cells: list[str], decimal: str) -> tuple[Any, Any]:
    """The kinds and the values of many cells. A column of names is told at one glance."""
    if not _MAY_BE_NO_WORD.search("\n".join(["", *cells, ""])):
        return WORD, math.nan
    known = {cell: parse(cell.strip(), decimal) for cell in set(cells)}
    kinds, values = zip(*map(known.__getitem__, cells), strict=True)
    return kinds, values


def quantity(cell: str) -> tuple[str, str]:
    """`12 mm` or `$12` as its number and its unit. Any other cell comes back with no unit."""
    found = _QUANTITY.fullmatch(cell)
    if found is None or not (unit := found["before"] + (found["after"] or "")):
        return cell, ""
    return found["sign"] + found["digits"], unit


def decimal_of(cells: Iterable[str], remedy: str) -> str:
    """The decimal mark, from the first cell that can be read in one way only."""
    doubtful = None
    for cell in cells:
        if "," in cell or "." in cell:
            digits = quantity(cell)[0]
            point, comma = number(digits, "."), number(digits, ",")
            if (point is None) != (comma is None):
                return "," if point is None else "."
            if point is not None and "," in digits:
                doubtful = cell
    if doubtful:
        raise InputError(
            f"the comma in {quoted(doubtful)} may mark decimals or thousands; {remedy}"
        )
    return "."
