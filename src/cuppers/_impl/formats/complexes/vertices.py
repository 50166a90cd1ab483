"""The labels of vertices: all integers, or all names. What may be a slip of the pen is refused."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal

import numpy as np

from cuppers._impl.formats.content import Label
from cuppers._impl.formats.options import Reading
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import option, quoted
from cuppers._impl.tabular.cells import NUMBER, WORD, parse
from cuppers._impl.tabular.grid import Grid
from cuppers.errors import InputError

OF_NAMES = (
    Reading.declare(
        "named_vertices", "Take every vertex for a name, even a number.", bool, default=False
    ),
    Reading.declare("case_sensitive", "Whether Rome and rome are two vertices.", bool),
)
_IF_NAMES = f"if the vertices are names, pass {option('named_vertices', True)}"


def label(cell: str, place: str) -> Label:
    """A vertex: an integer, however it is spelled, or else a name."""
    kind, value = parse(cell.replace(",", "."))
    if re.fullmatch(r"[-+]?\d{1,1000}", cell):
        return int(cell)
    if kind == WORD or (cell.isalpha() and cell.lower() not in ("na", "nan")):
        return cell
    if not cell:
        raise InputError(f"{place}: a vertex is missing")
    if kind != NUMBER:
        raise InputError(f"{place}: a vertex is missing ({quoted(cell)}); {_IF_NAMES}")
    if not value.is_integer():
        raise InputError(f"{place}: {quoted(cell)} is not a vertex, being no integer; {_IF_NAMES}")
    try:
        return int(Decimal(cell.replace(",", ".")))
    except ArithmeticError:
        return int(value)


def vertex_labels(grid: Grid, span: slice, reading: Reading) -> list[tuple[Label, ...]]:
    """The vertices in this span of each row."""
    require(150 * grid.values.size, "its vertices", "use a smaller file")
    if grid.cells is None:
        grid.refuse(np.abs(grid.values) >= 2**53, "is too large for an array of labels")
    rows = [grid.texts(row)[span] for row in range(len(grid))]
    known: dict[str, Label] = {}
    spellings: dict[str, str] = {}
    first: dict[type, str] = {}
    for row, cells in enumerate(rows):
        for cell in (cell for cell in cells if cell not in known):
            vertex = cell if cell and reading.named_vertices else label(cell, grid.place(row))
            if isinstance(vertex, str):
                vertex = _spelling(vertex, spellings, reading.case_sensitive, grid.place(row))
            known[cell] = vertex
            first.setdefault(type(vertex), f"{grid.place(row)}: {quoted(cell)}")
    if len(first) > 1:
        raise InputError(f"{first[str]} is a name among numbered vertices; {_IF_NAMES}")
    return [tuple(map(known.__getitem__, cells)) for cells in rows]


def _spelling(name: str, spellings: dict[str, str], is_sensitive: bool | None, place: str) -> str:
    """The one spelling of a name. An accent is the same however Unicode writes it."""
    name = unicodedata.normalize("NFC", name)
    if is_sensitive:
        return name
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
    if (other := spellings.setdefault(plain, name)) != name and is_sensitive is None:
        raise InputError(
            f"{place}: {quoted(name)} and {quoted(other)} may be one vertex or two; for one, pass "
            f"{option('case_sensitive', False)}, and for two, {option('case_sensitive', True)}"
        )
    return other
