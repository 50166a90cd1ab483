"""A graph: an edge a row, between vertices with any labels, or an adjacency matrix."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.complexes.vertices import vertex_labels
from cuppers._impl.formats.content import Distances, Label
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.tables.geometry import exact
from cuppers._impl.formats.tables.headers import may_be_header, with_names
from cuppers._impl.formats.text import Lines
from cuppers._impl.support.wording import counted, option
from cuppers._impl.tabular.cells import NUMBER, WORD
from cuppers._impl.tabular.columns import END_OF_EDGE, with_units_read, without_labels
from cuppers._impl.tabular.grid import Floats, Grid, Integers, are_whole, sample
from cuppers.errors import InputError

_ATTRIBUTES = re.compile(r""" \{(?:['"]weight['"]: (?:np\.\w+\()?([^,{}()]+)\)?)?\}\s*$""")
VALUE_NAME = re.compile(
    r"(edge[ _.])?(w|d|weight|dist(ance)?|length|cost|value|filtration|birth|score|strength"
    r"|(dis)?similarity|corr(elation)?|duration|km|mile)s?(\W.*|_\w{1,3})?",
    re.I,
)


def without_attributes(lines: Lines) -> Lines:
    """`a b {'weight': 0.5}` as `a b 0.5`, and `a b {}` as `a b`: NetworkX's edge lists."""
    if not _ATTRIBUTES.search(lines.texts[-1]):
        return lines
    return replace(lines, texts=[_ATTRIBUTES.sub(r" \1", line) for line in lines.texts])


def graph(grid: Grid, reading: Reading) -> Distances:
    """`u v weight` or `u v` a row, or `u` alone. Vertices are at 0, and so are unweighted edges."""
    if (matrix := _adjacency(grid, reading)) is not None:
        return _from_adjacency(matrix)
    grid = edges_of(grid, reading) if reading.columns is None else grid
    if grid.width > 3:
        raise InputError(
            "an edge is two vertices and perhaps a weight, but "
            f"{grid.place(int(grid.lengths.argmax()))} has {grid.width} cells; {grid.picking}"
        )
    labels, ends = _numbered(grid, reading)
    is_edge = grid.lengths > 1
    weights = _weights(grid, reading, is_edge)
    if loops := int((is_loop := is_edge & (ends[:, 0] == ends[:, 1])).sum()):
        grid = grid.noting(f"{counted(loops, 'edge')} from a vertex to itself left out")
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


def edges_of(grid: Grid, reading: Reading) -> Grid:
    """The two ends and then the weight, wherever the header puts them."""
    if reading.header is None and grid.has_margins and not grid.headers and len(grid) > 2:
        # pandas numbers its columns so, and writes the decimal point of every weight.
        is_alone = grid.width == 3 and all(
            "." in grid.text(row, 2) for row in sample(range(len(grid)))
        )
        if is_alone and grid.texts(0) == ["0", "1", "2"]:
            raise may_be_header(grid)
    columns = range(grid.names[:1] == ("",) and grid.width > 2, grid.width)

    def named(pattern: re.Pattern[str]) -> list[int]:
        return [at for at in columns if any(pattern.fullmatch(row[at]) for row in grid.headers[:1])]

    ends, weights = named(END_OF_EDGE), named(VALUE_NAME)
    if len(ends) != 2 and len(columns) == 3 and grid.names:
        # `score,a,b`: only the last two names are alike.
        first, second, third = (grid.names[at][:-1] for at in columns)
        others = weights or [columns[0]] * (first != second == third)
        ends = [at for at in columns if at not in others]
    if len(ends) != 2:
        return grid.with_columns(columns)
    others = weights or [at for at in columns if at not in ends]
    if not weights and others:
        kept = without_labels(grid.with_columns(others)).columns
        others = np.flatnonzero(np.isin(grid.columns, kept)).tolist()
    return grid.with_columns(ends + others)


def _numbered(grid: Grid, reading: Reading) -> tuple[list[Label], Integers]:
    """The sorted labels, and the numbers of each row's two vertices. A lone one stands twice."""
    pairs = grid.with_columns(range(min(2, grid.width)))
    values = pairs.values
    are_numbers = pairs.width == 2 and are_whole(values) and np.abs(values).max() < 2**53
    if are_numbers and not reading.named_vertices:
        labels, numbers = np.unique(values.astype(np.int64), return_inverse=True)
        return labels.tolist(), numbers.reshape(-1, 2)
    if (lacking := pairs.lengths < grid.lengths.clip(1, 2)).any():
        raise InputError(f"{grid.place(int(lacking.argmax()))}: a vertex is missing")
    rows = vertex_labels(pairs, slice(None), reading)
    position = {name: at for at, name in enumerate(sorted({v for row in rows for v in row}))}
    return list(position), np.array([(position[row[0]], position[row[-1]]) for row in rows])


def _weights(grid: Grid, reading: Reading, is_edge: np.ndarray) -> Floats:
    if grid.width < 3:
        if reading.correlation:
            raise InputError(f"{option('correlation')} does not apply to a graph without weights")
        return np.zeros(len(grid))
    weights = exact(with_units_read(grid.with_columns([2])))
    weights.refuse(is_edge[:, None] & (weights.kinds != NUMBER), f"is no weight; {grid.picking}")
    if not reading.correlation:
        why = f"is negative, as no distance is; for 1 − C, pass {option('correlation', True)}"
        weights.refuse(weights.values < 0, why)
    return weights.values[:, 0]


def _adjacency(grid: Grid, reading: Reading) -> Grid | None:
    """The table without its margins, if it is then symmetric with a zero diagonal."""
    if abs(grid.width - len(grid)) > 1 or (grid.kinds[1:, 1:-1] == WORD).any():
        return None
    if not grid.is_hollow:
        grid = grid if grid.headers else with_names(grid, reading)
        grid = without_labels(grid) if grid.has_margins and grid.width > len(grid) else grid
    is_symmetric = grid.is_hollow and np.array_equal(grid.values, grid.values.T)
    return grid if is_symmetric and len(grid) > 1 else None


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
