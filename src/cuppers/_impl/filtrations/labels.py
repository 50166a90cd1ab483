"""Numbers the vertices of simplices, whose labels are any integers or strings.

Numbers follow the sorted labels, with integers before strings.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Indices
from cuppers.errors import InputError

Label = int | str
# Simplices of one size: an integer array with a row for each, or a list of them.
Group = NDArray[Any] | list[Sequence[Any]]


def as_simplex(simplex: Any, position: int) -> tuple[Any, ...]:
    """The vertices of the simplex at this position of the caller's list."""
    if type(simplex) not in (tuple, list):
        if isinstance(simplex, np.ndarray) and simplex.ndim == 1:
            simplex = simplex.tolist()
        elif not isinstance(simplex, Iterable) or isinstance(simplex, str | bytes | np.ndarray):
            raise InputError(
                f"item {position} has {simplex!r} for a simplex; give a sequence of vertices, such "
                "as (0, 1) for an edge or (0,) for a vertex"
            )
        elif isinstance(simplex, Sized):
            foresee(len(simplex))
    if not (vertices := tuple(simplex)):
        raise InputError(f"item {position} is a simplex with no vertices")
    return vertices


def foresee(size: int) -> None:
    """Refuses a simplex that has too many faces to list."""
    memory.require(
        (8 * size + 16) * 2.0 ** min(size, 100),
        f"the 2^{size} - 1 faces of a simplex of {size:,} vertices",
        "pass only its faces through dimension maxdim + 1, or pass its edges to Rips with a "
        "threshold or landmarks",
    )


def _label(vertex: Any, simplex: Iterable[Any]) -> Label:
    if isinstance(vertex, str):
        return str(vertex)
    if isinstance(vertex, int | np.integer) and not isinstance(vertex, bool):
        return int(vertex)
    if (
        isinstance(vertex, float | np.floating)
        and abs(float(vertex)) <= 2**53
        and vertex == int(vertex)
    ):
        return int(vertex)
    raise InputError(
        f"the simplex {tuple(simplex)} has the vertex {vertex!r}; labels are integers or strings"
    )


def _integers(group: Group) -> NDArray[np.int64] | None:
    try:
        array = np.asarray(group)
    except ValueError:
        return None
    if array.ndim != 2 or array.dtype.kind not in "iu" or int(array.max()) >= 2**63:
        return None
    return array.astype(np.int64, copy=False)


def _number_integers(arrays: list[NDArray[np.int64]]) -> tuple[NDArray[Any], list[Any]]:
    low, high = min(int(a.min()) for a in arrays), max(int(a.max()) for a in arrays)
    if low < 0 or high > 8 * sum(a.size for a in arrays):
        labels = np.unique(np.concatenate([a.ravel() for a in arrays]))
        return labels, [np.searchsorted(labels, a) for a in arrays]
    used = np.zeros(high + 1, dtype=bool)
    for array in arrays:
        used[array] = True
    numbers = np.cumsum(used) - 1
    return np.flatnonzero(used), arrays if used.all() else [numbers[a] for a in arrays]


def _number_anything(groups: list[Group]) -> tuple[NDArray[Any], list[Any]]:
    rows = [group.tolist() if isinstance(group, np.ndarray) else group for group in groups]
    named = [[[_label(v, simplex) for v in simplex] for simplex in group] for group in rows]
    distinct = {v for group in named for simplex in group for v in simplex}
    labels = sorted(distinct, key=lambda v: (isinstance(v, str), v))
    numbers = {label: i for i, label in enumerate(labels)}
    small = all(isinstance(v, int) and abs(v) < 2**63 for v in labels)
    return np.array(labels, dtype=np.int64 if small else object), [
        [[numbers[v] for v in simplex] for simplex in group] for group in named
    ]


def number(groups: list[Group]) -> tuple[NDArray[Any], list[Indices]]:
    """The sorted labels, and each group as rows of ascending numbers."""
    if not groups:
        raise InputError("there are no simplices")
    foresee(max(len(group[0]) for group in groups))
    count = sum(len(group) * len(group[0]) for group in groups)
    memory.require(24 * count, f"{count:,} vertices of simplices", "pass a smaller complex")
    arrays = [array for group in groups if (array := _integers(group)) is not None]
    labels, numbered = (
        _number_integers(arrays) if len(arrays) == len(groups) else _number_anything(groups)
    )
    blocks = [np.array(rows, dtype=np.uint32, order="C") for rows in numbered]
    for block in blocks:
        block.sort(axis=1)
        if (repeats := block[:, 1:] == block[:, :-1]).any():
            simplex = tuple(labels[block[repeats.any(axis=1).argmax()]].tolist())
            raise InputError(f"the simplex {simplex} has a repeated vertex")
    labels.flags.writeable = False
    return labels, blocks
