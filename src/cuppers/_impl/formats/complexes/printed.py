"""Simplices in brackets with their values, as Python prints GUDHI's `get_filtration()`."""

from __future__ import annotations

import re

from cuppers._impl.formats.complexes.rows import Row, listed_grid, simplices
from cuppers._impl.formats.content import Simplices
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

# ([0, 1], 0.5), [0, 1] -> 0.5, and "[0, 1]",0.5 from a DataFrame.
_PAIR = re.compile(
    r"""[\[(] \s*+ (-?\d++ (?: [,\s]++ -?\d++ )*+) [,\s]*+ [\])] "?
        (?: \s*+ (?: [,;:] | -> ) \s*+ | \s++ )
        ([-+]? (?: [\d.]++ (?: e[-+]?\d++ )? | inf(?:inity)? ))""",
    re.X | re.I,
)
_PUNCTUATION = re.compile(r'[\s\[\](){},"]*')
_VERTEX = re.compile(r"-?\d+")


def is_printed(source: Source, reading: Reading) -> bool:
    """Whether the file ends in such pairs. R numbers its rows as [1,], but never as [1, 2]."""
    lines, may_be = source.lines, reading.format in (None, "simplices", "simplex-tree")
    if not may_be or not _holds_pairs(lines.texts[-1]):
        return False
    pairs = (pair for line in lines.texts for pair in _PAIR.finditer(line))
    return any(len(_VERTEX.findall(pair[1])) > 1 for pair in pairs)


def printed(source: Source, reading: Reading) -> Simplices:
    """The vertices and the value of each pair, below any lines that have no brackets."""
    require(60 * len(source.text), "its simplices", "use a smaller file")
    rows: list[Row] = []
    for number, line in zip(source.lines.numbers, source.lines.texts, strict=True):
        if _holds_pairs(line):
            place = f"line {number}"
            rows += [(place, [*_VERTEX.findall(ends), at]) for ends, at in _PAIR.findall(line)]
        elif rows or re.search(r"[\[(]\s*-?\d|^\s*-?\d", line):
            raise InputError(f"line {number}: {quoted(line)} is not a simplex and its value")
    return simplices(listed_grid(rows), reading)


def _holds_pairs(line: str) -> bool:
    if not _PAIR.search(line, 0, 1000):
        return False
    return _PUNCTUATION.fullmatch(_PAIR.sub("", line)) is not None
