"""Checks a matrix of distances: square, triangular, condensed or sparse.

What comes out is symmetric, has no NaN, and has no edge before either of its vertices. Differences
that are only rounding are evened out; any other is an error that names the entry.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.filtrations.arrays import as_numbers, copying, is_sparse
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.warning import warn
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

REMEDY = "set a threshold, or take fewer points with landmarks"
# What a vertex costs from here to the result, with no edges at all.
_BYTES_PER_VERTEX = 160
# The relative differences that rounding can explain, in float64 and in float32.
_DOUBLE, _SINGLE = 1e-7, 1e-5
# The square root of a few roundings of float32, as in sqrt(2 * (1 - corrcoef(X))); and of float64.
_ROOT, _DOUBLE_ROOT = 1e-3, 1e-6

IF_CORRELATIONS = f"to take 1 - C as the distances, pass {option('correlation', True)}"
ZEROS, DIAGONALS = ("edge", "absent"), ("values", "zero")


class Conventions(NamedTuple):
    """What the caller says of the zeros off the diagonal, and of the diagonal, as in `Rips`."""

    zeros: str | None = None
    diagonal: str | None = None


_UNSAID = Conventions()


class Dense(NamedTuple):
    """Every pair's distance, in SciPy's condensed order; `inf` is no edge."""

    vertex_values: Values
    lengths: Values


class Sparse(NamedTuple):
    """Distinct edges u < v, ascending by u and then v, with finite lengths."""

    vertex_values: Values
    ends: Indices
    lengths: Values


def row_start(n: int, u: Any) -> Any:
    """Where the distances from u to u + 1, u + 2, … begin in condensed order."""
    return u * (2 * n - u - 1) // 2


def pair_at(n: int, index: int) -> tuple[int, int]:
    u = int(np.searchsorted(row_start(n, np.arange(n)), index, side="right")) - 1
    return u, int(index - row_start(n, u) + u + 1)


def row_of(distances: Dense, u: int) -> Values:
    """The distances from u to every vertex, with 0 for itself."""
    n, earlier = len(distances.vertex_values), np.arange(u)
    before = distances.lengths[row_start(n, earlier) + u - earlier - 1]
    return np.concatenate([before, [0.0], distances.lengths[row_start(n, u) : row_start(n, u + 1)]])


def lacks_edges(distances: Dense | Sparse) -> bool:
    n, lengths = len(distances.vertex_values), distances.lengths
    return len(lengths) < n * (n - 1) // 2 or bool(lengths.max(initial=0) == math.inf)


def as_conventions(zeros: Any, diagonal: Any) -> Conventions:
    for keyword, value, choices in (("zeros", zeros, ZEROS), ("diagonal", diagonal, DIAGONALS)):
        if value is not None and not (isinstance(value, str) and value in choices):
            raise InputError(f"{option(keyword)} is {' or '.join(choices)}, not {value!r}")
    return Conventions(zeros, diagonal)


def as_distances(data: Any, conventions: Conventions = _UNSAID) -> Dense | Sparse:
    """A checked copy of the caller's matrix."""
    with copying():
        if is_sparse(data):
            return _from_sparse(data, conventions)
        array = as_numbers(data, "the distances")
        values, lengths = _from_array(array)
        if conventions.zeros == "absent":
            lengths[lengths == 0] = math.inf
        has_zeros = conventions.zeros is None and not lengths.all()
        distances = dense(values, lengths, _precision(array), conventions.diagonal)
        if has_zeros:
            _check_zeros(distances)
        return distances


def squared(data: Any) -> Any:
    """The square of a ragged triangle, whose diagonal is left out or zero; or else `data`."""
    if not isinstance(data, list | tuple) and getattr(data, "dtype", None) != np.dtype(object):
        return data
    try:
        sizes, n = [len(row) for row in data], len(data)
    except TypeError:
        return data
    if n < 2 or sizes not in ([*range(min(sizes), min(sizes) + n)][::step] for step in (1, -1)):
        return data
    rows = [as_numbers(row, f"row {u} of the distances") for u, row in enumerate(data)]
    if min(sizes) > 1 or any(row.ndim != 1 for row in rows):
        return data
    is_lower = sizes[0] < sizes[-1]
    if min(sizes) and any(row[-1 if is_lower else 0] for row in rows):
        raise InputError(
            f"the rows are ragged: row 1 has length {sizes[1]}, but row 0 has {sizes[0]}. A "
            "triangle of distances has a zero diagonal, or leaves it out and has one empty row"
        )
    memory.require(8 * n * n, f"a copy of the {n:,} × {n:,} matrix", REMEDY)
    square = np.zeros((n, n), np.result_type(*{row.dtype for row in rows if row.size}))
    for u, row in enumerate(rows):
        columns = slice(len(row)) if is_lower else slice(n - len(row), n)
        square[u, columns] = square[columns, u] = row
    return square


def _from_array(array: NDArray[Any]) -> Dense:
    """One triangle, with its values yet to be checked."""
    if array.ndim == 1:
        n = (1 + math.isqrt(1 + 8 * len(array))) // 2
        if n * (n - 1) // 2 != len(array):
            raise InputError(
                f"{len(array)} distances are not a condensed matrix: {n} points have "
                f"{n * (n - 1) // 2}, and {n + 1} have {n * (n + 1) // 2}"
            )
        memory.require(8 * array.size, f"a copy of {array.size:,} distances", REMEDY)
        if n == 1:
            raise InputError("there are no points: the condensed matrix is empty")
        return Dense(np.zeros(n), np.array(array, dtype=np.float64))
    n = _order(array.shape)
    memory.require(5 * array.size, f"a copy of the {n:,} × {n:,} matrix", REMEDY)
    lengths = _condense(array)
    if not _symmetric(array):
        memory.require(17 * array.size, f"checking the {n:,} × {n:,} matrix", REMEDY)
        lengths = _reconcile(array.diagonal(), lengths, _condense(array.T), _precision(array))
    return Dense(np.array(array.diagonal(), dtype=np.float64), lengths)


def _order(shape: tuple[int, ...]) -> int:
    if 0 in shape:
        raise InputError(f"there are no points: the distance matrix has shape {shape}")
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"a distance matrix must be square, not of shape {shape}; if these are points, leave "
            f"out {option('metric', 'precomputed')}"
        )
    return shape[0]


def _precision(array: Any) -> float:
    """The relative difference that rounding can explain, with room for a square root near zero."""
    if array.dtype.kind != "f":
        return 0.0
    return _DOUBLE if array.dtype.itemsize >= 8 else _SINGLE


def _short_length(lengths: Values) -> float:
    """A length that is short but not rare, or 0.

    Huge entries that stand for no edge must not inflate it, even if nearly all are such.
    """
    sample = np.abs(lengths[:: 1 + len(lengths) // 1000])
    sample = np.unique(sample[np.isfinite(sample) & (sample > 0)])
    return float(sample[len(sample) // 4]) if len(sample) else 0.0


def _noise(lengths: Values, precision: float) -> float:
    """The absolute difference that rounding can explain."""
    return precision * min(1.0, _short_length(lengths))


def _symmetric(array: NDArray[Any]) -> bool:
    """Exactly so. It compares in strips, which stay in the cache."""
    strips = range(0, len(array), 64)
    return all(np.array_equal(array[i : i + 64, i:], array[i:, i : i + 64].T) for i in strips)


def _condense(array: NDArray[Any]) -> Values:
    return np.concatenate([row[u + 1 :] for u, row in enumerate(array)], dtype=np.float64)


def _differ(a: Values, b: Values, precision: float, noise: float) -> NDArray[np.bool_]:
    with np.errstate(all="ignore"):
        allowed = precision * np.minimum(np.abs(a), np.abs(b)) + noise
        if precision == _SINGLE:  # near 0, a square root magnifies the rounding of its argument
            allowed += (_ROOT * noise / precision) ** 2 / (np.abs(a) + np.abs(b))
        return np.asarray((a != b) & ~(np.abs(a - b) <= allowed))


def _not_a_distance(value: float, u: int, v: int) -> InputError:
    return InputError(
        f"the distance at row {u}, column {v} is {'NaN' if math.isnan(value) else value}; "
        "give a number, or inf for no edge"
    )


def _reconcile(diagonal: NDArray[Any], upper: Values, lower: Values, precision: float) -> Values:
    """One triangle from two that are not the same."""
    n = len(diagonal)
    for triangle, step in ((upper, 1), (lower, -1)):
        if (missing := np.isnan(triangle)).any():
            raise _not_a_distance(math.nan, *pair_at(n, int(missing.argmax()))[::step])
    if not (differ := _differ(upper, lower, precision, _noise(upper, precision))).any():
        return np.minimum(upper, lower)
    for name, used, other in (("upper", upper, lower), ("lower", lower, upper)):
        if not other.any():
            warn(f"half of the distance matrix is all zero, so only its {name} triangle is used")
            return used
    index = int(differ.argmax())
    u, v = pair_at(n, index)
    advice = _if_similarity(diagonal, upper) or "np.maximum(D, D.T) is one way to make it so"
    raise InputError(
        f"the distance matrix is not symmetric: row {u}, column {v} is {upper[index]}, but "
        f"row {v}, column {u} is {lower[index]}; {advice}"
    )


def _checked_diagonal(
    values: Values, lengths: Values, precision: float, diagonal: str | None
) -> Values:
    if diagonal == "zero":
        return np.zeros(len(values))
    if not (values > -math.inf).all():
        v = int((values > -math.inf).argmin())
        raise _not_a_distance(values[v], v, v)
    if diagonal == "values" or not values.any():
        return values
    largest, short = np.abs(values).max(), _short_length(lengths)
    if largest <= _noise(lengths, precision):
        return np.zeros(len(values))
    # Rounding that is larger than the root, in large units, still leaves most entries exact.
    often_exact = 3 * np.count_nonzero(values == 0) >= len(values) and short < 1e6

    def is_within(root: float) -> bool:
        return bool(largest <= max(min(root, short / 10), 2 * root * short * often_exact))

    if is_within(_ROOT if precision == _SINGLE else _DOUBLE_ROOT):
        return np.zeros(len(values))
    if is_within(_ROOT):
        raise InputError(
            f"the diagonal is at most {largest:.2g}, which looks like rounding; if it is, pass "
            f"{option('diagonal', 'zero')}; if it holds the values of the vertices, pass "
            + option("diagonal", "values")
        )
    return values


def _if_similarity(diagonal: NDArray[Any], lengths: Values) -> str | None:
    """What to do with a matrix whose diagonal holds its largest entries."""
    largest = lengths[lengths < math.inf].max(initial=-math.inf)
    if not diagonal.any() or diagonal.min() < 0.999 * largest:
        return None
    if np.abs(diagonal - 1).max() <= _ROOT:
        return f"the diagonal is 1, as in a similarity: for correlations, {IF_CORRELATIONS}"
    return (
        "the diagonal holds the largest entries, as in a similarity: turn it into a distance, "
        "such as 1 - S, or set the diagonal to 0"
    )


def _if_negative(diagonal: Values, lengths: Values) -> str | None:
    """What to do with negative entries beside a zero diagonal."""
    if diagonal.any() or not len(negative := lengths[lengths < 0]):
        return None
    advice = []
    if negative.min() == negative.max() <= -1:
        advice.append(f"if {negative[0]:g} stands for no edge, write inf in its place")
    if np.abs(lengths).max() <= 1 + _ROOT:
        advice.append(f"for correlations, {IF_CORRELATIONS}")
    return "; ".join(advice) or None


def _too_early(values: Values, lengths: Values, u: int, v: int, length: float) -> InputError:
    if not length > -math.inf:
        return _not_a_distance(length, u, v)
    if advice := _if_negative(values, lengths):
        return InputError(f"the distance at row {u}, column {v} is negative, {length}; {advice}")
    late = u if values[u] >= values[v] else v
    advice = "the diagonal holds the values of the vertices, and no edge may be below them"
    return InputError(
        f"the distance at row {u}, column {v} is {length}, so that edge arrives before its vertex "
        f"{late}, whose value is {values[late]}; {_if_similarity(values, lengths) or advice}"
    )


def _check_zeros(distances: Dense) -> None:
    """Points at distance 0 are one point, with one row. If not, 0 may have meant no edge.

    Whoever wrote an `inf` knows better.
    """
    values, lengths = distances
    if values.any() or lengths.max() == math.inf:
        return
    # Less than this may be the rounding of a table.
    n, tolerance = len(values), _short_length(lengths) / 4
    is_repeat = np.zeros(n, dtype=bool)
    for u in range(n - 1):
        later = u + 1 + np.flatnonzero(lengths[row_start(n, u) : row_start(n, u + 1)] == 0)
        for v in later[~(is_repeat[u] & is_repeat[later])].tolist():
            is_repeat[v] = True
            if np.allclose(row_of(distances, u), row_of(distances, v), 0.01, tolerance):
                continue
            raise InputError(
                f"the distance at row {u}, column {v} is 0, though those two rows differ; if 0 "
                f"stands for no edge, pass {option('zeros', 'absent')}; if it is an edge of length "
                f"0, pass {option('zeros', 'edge')}"
            )


def dense(
    values: Values, lengths: Values, precision: float = _DOUBLE, diagonal: str | None = None
) -> Dense:
    """Checks condensed distances, which it takes over."""
    n = len(values)
    values = _checked_diagonal(values, lengths, precision, diagonal)
    if n > 1 and not lengths.min() >= values.max():
        noise = _noise(lengths, precision)
        for u in range(n - 1):
            row = lengths[row_start(n, u) : row_start(n, u + 1)]
            least = np.maximum(values[u], values[u + 1 :])
            if not (fine := row >= least - noise).all():
                k = int(fine.argmin())
                raise _too_early(values, lengths, u, u + 1 + k, row[k])
            np.maximum(row, least, out=row)
    return Dense(values, lengths)


def sparse(
    values: Values,
    u: Any,
    v: Any,
    lengths: Values,
    precision: float = _DOUBLE,
    diagonal: str | None = None,
) -> Sparse:
    """Checks entries in any order, which may repeat. Those on the diagonal replace `values`."""
    if not (fine := lengths > -math.inf).all():
        k = int(fine.argmin())
        raise _not_a_distance(lengths[k], u[k], v[k])
    low, high = np.minimum(u, v).astype(np.uint32), np.maximum(u, v).astype(np.uint32)
    with Watch(REMEDY) as watch:
        order = native.order_edges(low, high, len(values), watch)
    low, high, lengths = low[order], high[order], lengths[order]
    if len(repeats := np.flatnonzero((low[1:] == low[:-1]) & (high[1:] == high[:-1]))):
        noise = _noise(lengths, precision)
        if (differ := _differ(lengths[repeats], lengths[repeats + 1], precision, noise)).any():
            k = int(repeats[differ.argmax()])
            a, b = order[k], order[k + 1]
            raise InputError(
                f"the sparse matrix is not symmetric, or stores an entry twice: row {u[a]}, column "
                f"{v[a]} is {lengths[k]}, but row {u[b]}, column {v[b]} is {lengths[k + 1]}"
            )
        firsts = np.delete(np.arange(len(low)), repeats + 1)
        low, high, lengths = low[firsts], high[firsts], np.minimum.reduceat(lengths, firsts)
    ends = np.stack([low, high], axis=1)

    loops = ends[:, 0] == ends[:, 1]
    values[ends[loops, 0]] = lengths[loops]
    if not (edges := ~loops & (lengths < math.inf)).all():
        ends, lengths = ends[edges], lengths[edges]
    values = _checked_diagonal(values, lengths, precision, diagonal)
    if len(lengths) and lengths.min() < values.max():
        least = values[ends].max(axis=1)
        if not (fine := lengths >= least - _noise(lengths, precision)).all():
            k = int(fine.argmin())
            raise _too_early(values, lengths, ends[k, 0], ends[k, 1], lengths[k])
        lengths = np.maximum(lengths, least)
    return Sparse(values, ends, lengths)


def _lacks_shape(matrix: Any) -> bool:
    """Whether this is a list of edges, to which SciPy gave the least shape that holds them."""
    entries = matrix.tocoo()
    if not entries.nnz or entries.data[entries.row == entries.col].any():
        return False
    return bool((entries.row.max() + 1, entries.col.max() + 1) == matrix.shape)


def _from_sparse(matrix: Any, conventions: Conventions) -> Sparse:
    is_edge_list = matrix.ndim == 2 and matrix.shape[0] != matrix.shape[1] and _lacks_shape(matrix)
    n = max(matrix.shape) if is_edge_list else _order(matrix.shape)
    memory.require(
        _BYTES_PER_VERTEX * n + 80 * matrix.nnz,
        f"a sparse matrix of {n:,} vertices and {matrix.nnz:,} entries",
        "number the vertices from 0 without gaps, or keep fewer entries with a threshold",
    )
    entries = matrix.tocoo()  # never tocsr(), which sums repeats
    stored = as_numbers(entries.data, "the distances")
    kept: slice | NDArray[np.bool_] = slice(None)
    is_padded = matrix.format in ("bsr", "dia")
    if is_padded and conventions.zeros == "edge":
        raise InputError(
            f"a {matrix.format.upper()} matrix is padded with zeros, so they cannot be edges; to "
            "give edges of length 0, use COO or CSR"
        )
    if is_padded or conventions.zeros == "absent":
        kept = stored != 0
    u, v, lengths = entries.row[kept], entries.col[kept], np.array(stored[kept], dtype=np.float64)
    return sparse(np.zeros(n), u, v, lengths, _precision(stored), conventions.diagonal)
