"""Checks a matrix of distances: square, condensed or sparse.

What comes out is symmetric, has no NaN, and has no edge before either of its vertices. Differences
that are only rounding are evened out; any other is an error that names the entry.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.filtrations.arrays import as_numbers, is_sparse
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.errors import InputError, warn
from cuppers._impl.support.watch import Watch

REMEDY = "set a threshold, or take fewer points with landmarks"
# What a vertex costs from here to the result, with no edges at all.
_BYTES_PER_VERTEX = 160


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


def as_distances(data: Any) -> Dense | Sparse:
    """A checked copy of the caller's matrix."""
    if is_sparse(data):
        return _from_sparse(data)
    array = as_numbers(data, "the distances")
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
        return dense(np.zeros(n), np.array(array, dtype=np.float64), _precision(array))
    n = _order(array.shape)
    memory.require(5 * array.size, f"a copy of the {n:,} × {n:,} matrix", REMEDY)
    lengths = _condense(array)
    if not _symmetric(array):
        memory.require(17 * array.size, f"checking the {n:,} × {n:,} matrix", REMEDY)
        lengths = _reconcile(n, lengths, _condense(array.T), _precision(array))
    return dense(np.array(array.diagonal(), dtype=np.float64), lengths, _precision(array))


def _order(shape: tuple[int, ...]) -> int:
    if 0 in shape:
        raise InputError(f"there are no points: the distance matrix has shape {shape}")
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"a distance matrix must be square, not of shape {shape}; if these are points, leave "
            'out metric="precomputed"'
        )
    return shape[0]


def _precision(array: Any) -> float:
    """The relative difference that rounding can explain, with room for a square root near zero."""
    if array.dtype.kind != "f":
        return 0.0
    return 1e-7 if array.dtype.itemsize >= 8 else 1e-5


def _noise(lengths: Values, precision: float) -> float:
    """The absolute difference that rounding can explain.

    Huge entries that stand for no edge must not inflate it, even if nearly all are such.
    """
    sample = np.abs(lengths[:: 1 + len(lengths) // 1000])
    sample = np.unique(sample[np.isfinite(sample) & (sample > 0)])
    return precision * min(1.0, float(sample[len(sample) // 4])) if len(sample) else 0.0


def _symmetric(array: NDArray[Any]) -> bool:
    """Exactly so. It compares in strips, which stay in the cache."""
    strips = range(0, len(array), 64)
    return all(np.array_equal(array[i : i + 64, i:], array[i:, i : i + 64].T) for i in strips)


def _condense(array: NDArray[Any]) -> Values:
    return np.concatenate([row[u + 1 :] for u, row in enumerate(array)], dtype=np.float64)


def _differ(a: Values, b: Values, precision: float, noise: float) -> NDArray[np.bool_]:
    with np.errstate(invalid="ignore", over="ignore"):
        allowed = precision * np.minimum(np.abs(a), np.abs(b)) + noise
        return np.asarray((a != b) & ~(np.abs(a - b) <= allowed))


def _not_a_distance(value: float, u: int, v: int) -> InputError:
    return InputError(
        f"the distance at row {u}, column {v} is {'NaN' if math.isnan(value) else value}; "
        "give a number, or inf for no edge"
    )


def _reconcile(n: int, upper: Values, lower: Values, precision: float) -> Values:
    """One triangle from two that are not the same."""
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
    raise InputError(
        f"the distance matrix is not symmetric: row {u}, column {v} is {upper[index]}, but "
        f"row {v}, column {u} is {lower[index]}; np.maximum(D, D.T) is one way to make it so"
    )


def _checked_diagonal(values: Values, lengths: Values, precision: float) -> Values:
    if not (values > -math.inf).all():
        v = int((values > -math.inf).argmin())
        raise _not_a_distance(values[v], v, v)
    if values.any() and np.abs(values).max() <= _noise(lengths, precision):
        return np.zeros(len(values))
    return values


def _too_early(values: Values, lengths: Values, u: int, v: int, length: float) -> InputError:
    if not length > -math.inf:
        return _not_a_distance(length, u, v)
    late = u if values[u] >= values[v] else v
    if values.any() and values.min() >= 0.999 * lengths[lengths < math.inf].max():
        advice = (
            "The diagonal holds the largest entries, as in a similarity: turn it into a distance, "
            "such as 1 - S, or set the diagonal to 0"
        )
    else:
        advice = "The diagonal holds the values of the vertices, and no edge may be below them"
    return InputError(
        f"the distance at row {u}, column {v} is {length}, so that edge arrives before its vertex "
        f"{late}, whose value is {values[late]}. {advice}"
    )


def dense(values: Values, lengths: Values, precision: float = 1e-7) -> Dense:
    """Checks condensed distances, which it takes over."""
    n = len(values)
    values = _checked_diagonal(values, lengths, precision)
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


def sparse(values: Values, u: Any, v: Any, lengths: Values, precision: float = 1e-7) -> Sparse:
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
    values = _checked_diagonal(values, lengths, precision)
    if len(lengths) and lengths.min() < values.max():
        least = values[ends].max(axis=1)
        if not (fine := lengths >= least - _noise(lengths, precision)).all():
            k = int(fine.argmin())
            raise _too_early(values, lengths, ends[k, 0], ends[k, 1], lengths[k])
        lengths = np.maximum(lengths, least)
    return Sparse(values, ends, lengths)


def _from_sparse(matrix: Any) -> Sparse:
    n = _order(matrix.shape)
    memory.require(
        _BYTES_PER_VERTEX * n + 80 * matrix.nnz,
        f"a sparse matrix of {n:,} vertices and {matrix.nnz:,} entries",
        "number the vertices from 0 without gaps, or keep fewer entries with a threshold",
    )
    entries = matrix.tocoo()  # never tocsr(), which sums repeats
    stored = as_numbers(entries.data, "the distances")
    kept: slice | NDArray[np.bool_] = slice(None)
    if matrix.format in ("bsr", "dia"):
        warn(
            f"a {matrix.format.upper()} matrix is padded with zeros, so its zeros are taken as no "
            "edge; to give edges of length 0, use COO or CSR"
        )
        kept = stored != 0
    lengths = np.array(stored[kept], dtype=np.float64)
    return sparse(np.zeros(n), entries.row[kept], entries.col[kept], lengths, _precision(stored))
