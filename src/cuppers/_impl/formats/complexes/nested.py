"""Lists in brackets, as JSON, Python, GAP and Sage print them. They are parsed, never evaluated."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from cuppers._impl.formats.complexes.rows import Row, facets, listed_grid
from cuppers._impl.formats.content import Facets
from cuppers._impl.formats.options import OF_ARRAYS, Reading, refuse
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted
from cuppers._impl.tabular.cells import WORD
from cuppers._impl.tabular.grid import Grid, array_grid
from cuppers.errors import InputError

_NAME = r"[^\s\[\](){}=,;:]+"
_OPENING = re.compile(rf"\s*(?:{_NAME}\s*:?=\s*)?(?:[\w.]+\(\s*)?(?:[\[({{]\s*(?:[-+.\w\"'\[({{]))")
_TOKEN = re.compile(
    rf"""(?P<flat>[\[({{][^\[\](){{}}"'=\#]*[\])}}])|(?P<open>[\[({{])|(?P<close>[\])}}])
    |(?P<name>{_NAME})\s*:?=|(?P<comment>\#[^\n]*)|(?P<call>[A-Za-z_][\w.]*(?=\(\s*[\[({{]))
    |"(?P<double>[^"\n]*)"|'(?P<single>[^'\n]*)'|(?P<word>[^\s\[\](){{}},;]+)""",
    re.VERBOSE,
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_FACET_KEYS = ("FACETS", "facets", "INPUT_FACES")


def is_nested(source: Source, reading: Reading) -> bool:
    """Whether the file opens a list, perhaps after a name, and does not end as a table does."""
    texts = source.lines.texts
    if not re.search(r"[\])}][\s,;]*$", texts[-1][-200:]) and not re.search(
        r"\[\s*\[|^\s*\{", " ".join(line[:200] for line in texts[:2])
    ):
        return False
    return any(_OPENING.match("\n".join(t[:300] for t in texts[at : at + 3])) for at in range(8))


def nested(source: Source, reading: Reading) -> Facets | Grid:
    """The innermost lists of the one list that is meant, as facets or as the rows of a table."""
    require(100 * len(source.text), "its lists", "use a smaller file")
    if re.match(r'\s*\{\s*"[^"\n]*"\s*:', "".join(source.lines.texts[:2])):
        lines = enumerate(source.text.split("\n"), 1)
        text = "\n".join("" if at in source.lines.comments else line for at, line in lines)
        lists = _json_lists(text, reading.name)
    else:
        lists = _printed_lists(source)
    if list(lists) == [""]:
        refuse("a file with one list, which has no name", name=reading.name)
    name = reading.choose(lists, "lists")
    grid = listed_grid(lists[name]).noting(*[f"the list {quoted(name)}"] * bool(name))
    if not reading.only(("format", *OF_ARRAYS)) and _are_facets(grid, lists[name], name):
        return facets(grid, reading)
    if reading.format in ("facets", "simplices", "simplex-tree", "graph"):
        return grid
    grid.refuse(grid.kinds == WORD, "is not a number")
    return array_grid(grid.values[0], grid.notes) if len(grid) == 1 else grid


def _are_facets(grid: Grid, rows: list[Row], name: str) -> bool:
    """Names and integers are facets, unless a row repeats one or they look like distances."""
    if (grid.kinds[-1, grid.inside[-1]] == WORD).all():
        return True
    is_triangle = np.array_equal(np.sort(grid.lengths), np.arange(1, len(grid) + 1))
    if (is_triangle and len(grid) > 2 and not name) or (grid.is_hollow and len(grid) > 1):
        return False
    return "facets" in name.lower() or all(
        all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells) for _, cells in rows
    )


def _json_lists(text: str, name: str | None) -> dict[str, list[Row]]:
    try:
        document = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"its JSON is damaged: {error}") from None
    if document.get("format") == "cuppers":
        raise InputError("this is a saved result, not data; open it with cuppers.load")
    kind = str(document.get("_type", "SimplicialComplex"))
    if "SimplicialComplex" not in kind:
        raise InputError(f"this is polymake's {quoted(kind)}, not a topaz::SimplicialComplex")
    keys = next(([key] for key in _FACET_KEYS if key in document and name is None), None)
    lists = {key: _json_rows(key, document[key]) for key in keys or document}
    return {key: rows for key, rows in lists.items() if rows}


def _json_rows(key: str, value: Any) -> list[Row]:
    if not isinstance(value, list):
        return []
    if value and isinstance(value[-1], dict) and "cols" in value[-1]:  # polymake's count
        value = value[:-1]
    if not all(isinstance(row, list) for row in value):
        return []
    if not all(isinstance(cell, str | None) for row in value for cell in row):
        return []
    return [
        (f"{quoted(key)}[{index}]", [cell or "" for cell in row])
        for index, row in enumerate(value)
        if row
    ]


def _printed_lists(source: Source) -> dict[str, list[Row]]:
    lines = source.lines
    first = next(
        (at for at, line in enumerate(lines.texts[:8]) if re.search(r"[\[({]|=\s*$", line)), 0
    )
    # GAP ends a line with a backslash where it breaks a word.
    text = "\n".join(lines.texts[first:]).replace("\\\n", "")
    lists: dict[str, list[Row]] = {}
    name, line, position = "", first, 0
    stack: list[tuple[str, str]] = []  # the open brackets, with their places
    cells: list[str] = []
    has_lists = False
    for token in _TOKEN.finditer(text):
        line += text.count("\n", position, token.start())
        position, kind, place = token.start(), token.lastgroup, f"line {lines.numbers[line]}"
        if kind in ("open", "flat") and cells:
            raise InputError(f"{place}: a list holds both {quoted(cells[0])} and other lists")
        if kind == "open":
            stack.append((token[0], place))
            has_lists = False
        elif kind in ("flat", "close"):
            if kind == "flat":
                stack.append((token[0][0], place))
                cells = _flat_cells(token[0][1:-1], place)
            if not stack or _CLOSING[stack[-1][0]] != token[0][-1]:
                raise InputError(f"{place}: the bracket {token[0][-1]!r} closes no list")
            start = stack.pop()[1]
            if cells:
                lists.setdefault(name, []).append((start, cells))
            cells, has_lists = [], True
        elif kind == "name" and not stack:
            name = token["name"]
            if name in lists:
                raise InputError(f"{place}: a second list is named {quoted(name)}")
        elif kind in ("word", "single", "double", "name") and stack:
            if has_lists or kind == "name":
                raise InputError(f"{place}: {quoted(token[0])} stands among lists")
            cells.append(token[kind])
        elif kind == "word" and not name:
            raise InputError(f"{place}: {quoted(token[0])} stands outside the brackets")
    if stack:
        raise InputError(f"{stack[-1][1]}: the list never closes; is the file cut short?")
    return lists


def _flat_cells(inside: str, place: str) -> list[str]:
    if re.search(r"(?:^|,)\s*,", inside):
        raise InputError(f"{place}: an entry of a list is empty")
    cells = inside.replace(",", " ").split()
    if any(".." in cell for cell in cells):
        # GAP prints consecutive integers as a range. Any other dots stand for what was left out.
        span = re.fullmatch(r"\s*(\d{1,18})\s*\.\.\s*(\d{1,18})\s*", inside)
        if not span or not 0 <= int(span[2]) - int(span[1]) < 1000:
            raise InputError(f"{place}: {quoted(inside)} leaves entries out")
        return [str(vertex) for vertex in range(int(span[1]), int(span[2]) + 1)]
    return cells
