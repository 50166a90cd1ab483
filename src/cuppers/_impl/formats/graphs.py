"""A graph: an edge a row, between vertices with any labels, or an adjacency matrix."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.complexes.rows import vertex_labels
from cuppers._impl.formats.content import Distances, Floats, Label
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.cells import NUMBER
from cuppers._impl.formats.tables.columns import data_columns, with_names
from cuppers._impl.formats.tables.grid import Grid, Integers, are_whole
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError

_ATTRIBUTES = re.compile(r""" \{(?:['"]weight['"]: (?:np\.\w+\()?([^,{}()]+)\)?)?\}\s*$""")


def without_attributes(lines: Lines) -> Lines:
    """`a b {'weight': 0.5}` as `a b 0.5`, and `a b {}` as `a b`: NetworkX's edge lists."""
    if not _ATTRIBUTES.search(lines.texts[-1]):
        return lines
    return replace(lines, texts=[_ATTRIBUTES.sub(r" \1", line) for line in lines.texts])


def graph(grid: Grid, reading: Reading) -> Distances:
    """`u v weight` or `u v` a row, or `u` alone. Vertices are at 0, and so are unweighted edges."""
    if len(grid) == grid.width > 1 and _is_adjacency(grid):
        return _from_adjacency(grid)
    if grid.width > 3 and reading.columns is None:
        if _is_adjacency(inner := data_columns(with_names(grid, reading), reading)):
            return _from_adjacency(inner)
        raise InputError(
            "an edge is two vertices and perhaps a weight, but "
            f"{grid.place(int(grid.lengths.argmax()))} has {grid.width} cells; "
            f"pick them with {option('columns')}"
        )
    labels, ends = _numbered(grid)
    _check_names(grid, reading, labels, ends)
    is_edge = grid.lengths > 1
    weights = np.zeros(len(grid), grid.values.dtype)
    if grid.width == 3:
        _check_weights(grid, reading, is_edge)
        weights = grid.values[:, 2]
    elif reading.correlation:
        raise InputError(f"{option('correlation')} does not apply to a graph without weights")
    is_loop = is_edge & (ends[:, 0] == ends[:, 1])
    if (odd := is_loop & (weights != 0) & (weights != reading.correlation)).any():
        warn(f"{grid.place(int(odd.argmax()))}: an edge from a vertex to itself was left out")
    rows = np.flatnonzero(is_edge & ~is_loop)
    _, first, inverse = np.unique(
        ends[rows].min(axis=1) * len(labels) + ends[rows].max(axis=1), True, True
    )
    earlier = rows[first][inverse]
    if (differs := ~np.isclose(weights[rows], weights[earlier], rtol=1e-6, atol=0)).any():
        raise InputError(
            f"{grid.place(rows[differs][0])}: the edge has another weight in "
            f"{grid.place(earlier[differs][0])}; a graph is undirected, so give each pair one"
        )
    return _distances(ends[rows[first]], weights[rows[first]], labels, grid, grid.width == 3)


def _numbered(grid: Grid) -> tuple[list[Label], Integers]:
    """The sorted labels, and the numbers of each row's two vertices. A lone one stands twice."""
    pairs = grid.with_columns(range(min(2, grid.width)))
    values = pairs.values
    if pairs.width == 2 and are_whole(values) and np.abs(values).max() < 2**53:
        labels, numbers = np.unique(values.astype(np.int64), return_inverse=True)
        return labels.tolist(), numbers.reshape(-1, 2)
    if (lacking := pairs.lengths < grid.lengths.clip(1, 2)).any():
        raise InputError(f"{grid.place(int(lacking.argmax()))}: a vertex is missing")
    rows = vertex_labels(pairs, slice(None), any_number=True)
    position = {name: at for at, name in enumerate(sorted({v for row in rows for v in row}))}
    return list(position), np.array([(position[row[0]], position[row[-1]]) for row in rows])


def _check_names(grid: Grid, reading: Reading, labels: list[Label], ends: Integers) -> None:
    """Warns of a header that may have become an edge, and of one vertex spelled in two ways."""
    if isinstance(labels[0], int):
        return
    may_be_header = reading.header is None and not grid.headers and grid.width == 2 < len(grid)
    if may_be_header and not np.isin(ends[1:], ends[0]).any():
        warn(
            f"{grid.place(0)} was read as an edge; if it is a header, pass {option('header', True)}"
        )
    spellings: dict[str, Label] = {}
    for name in labels:
        plain = unicodedata.normalize("NFKC", str(name)).casefold().rstrip(".")
        if len(plain) > 1 and (other := spellings.setdefault(plain, name)) != name:
            warn(f"{other!r} and {name!r} were read as two vertices")
            return


def _check_weights(grid: Grid, reading: Reading, is_edge: np.ndarray) -> None:
    is_weight = is_edge[:, None] & [False, False, True]
    grid.refuse(is_weight & (grid.kinds != NUMBER), "is no weight, though other edges have one")
    if not reading.correlation:
        grid.refuse(
            is_weight & (grid.values < 0),
            f"is negative, as no distance is; for 1 − C, pass {option('correlation', True)}",
        )


def _is_adjacency(grid: Grid) -> bool:
    return grid.is_hollow and np.array_equal(grid.values, grid.values.T)


def _from_adjacency(grid: Grid) -> Distances:
    """0 is no edge, and a matrix of 0 and 1 has no weights."""
    ends = np.argwhere(np.triu(grid.values))
    weights, names = grid.values[ends[:, 0], ends[:, 1]], grid.names
    is_weighted = bool((weights != 1).any())
    labels: list[Label] = [*names] if len(set(names)) == len(grid) else [*range(len(grid))]
    grid = grid.noting("an adjacency matrix, in which 0 is no edge")
    return _distances(ends, weights * is_weighted, labels, grid, is_weighted)


def _distances(
    ends: Integers, weights: Floats, labels: list[Label], grid: Grid, is_weighted: bool
) -> Distances:
    from scipy.sparse import coo_array

    matrix = coo_array((weights, (ends[:, 0], ends[:, 1])), shape=(len(labels), len(labels)))
    edges = counted(len(ends), "edge") + ("" if is_weighted else " without weights, all at 0")
    return Distances(matrix, len(labels), (edges, *grid.notes), labels)
