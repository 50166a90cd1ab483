"""Takes in the array of a grid, or a mask, and lays it out as the compiled code reads it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.arrays import as_numbers, first_true, is_sparse, place
from cuppers._impl.filtrations.cubical_geometry import ROUNDING, steps_of
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError, TooLargeError

SMALLER = "crop the array, or keep every second entry along each axis"
_QUERIES = 1 << 15  # at a time, so that Ctrl-C is heard

Mask = NDArray[np.bool_]


def spelled(shape: Sequence[int]) -> str:
    return " × ".join(f"{length:,}" for length in shape)


def require_room(shape: Sequence[int]) -> None:
    """Refuses a shape whose values, pairs and paths alone would not fit."""
    places, dimension = math.prod(length + 2 for length in shape), len(shape)
    each = 8 + 2**dimension + 4 * math.comb(dimension, max(dimension - 1, 0) // 2)
    what = f"a grid of {spelled(shape)} entries"
    remedy = "drop its axes of length 1" if dimension > 4 and 1 in shape else SMALLER
    memory.require(places * each, what, remedy)
    if places >= 2**32 - 1:
        raise TooLargeError(f"{what} has more than the 4 billion that can be numbered; {remedy}")


def as_grid(data: Any, what: str) -> tuple[NDArray[Any], Mask | None]:
    """An array of real numbers, which may be the caller's own, and the entries that are masked."""
    if is_sparse(data):
        raise InputError(f"{what} must be a dense array; convert a sparse one with .toarray()")
    if hasattr(data, "getbands") and (data.mode == "P" or len(data.getbands()) > 1):  # Pillow's
        raise InputError(
            f"{what}: an image in the mode {data.mode} holds colours, and not one value a pixel; "
            'pass image.convert("L"), or one channel with image.getchannel'
        )
    masked = None
    if hasattr(data, "mask") and isinstance(data, np.ma.MaskedArray):
        masked = np.ma.getmaskarray(data)
        data = data.data
    array = as_numbers(data, what)
    if array.size == 0:
        raise InputError(f"{what}: an array of shape {array.shape} has no entries")
    require_room(array.shape)
    return array, masked


def periodic_axes(periodic: Any, dimension: int) -> list[bool]:
    name = option("periodic")
    if not arguments.is_several(periodic):
        return [arguments.flag(periodic, name)] * dimension
    # Numbers are refused, since (0, 1) could as well name two axes.
    if len(periodic) != dimension or not all(isinstance(it, bool | np.bool_) for it in periodic):
        raise InputError(
            f"{name} is True, False, or one of them for each axis, not {periodic!r}: the array "
            f"has {counted(dimension, 'axis', 'axes')}"
        )
    return [bool(flag) for flag in periodic]


def as_bits(periodic: Sequence[bool]) -> int:
    """The axes that wrap, as the compiled code takes them."""
    return sum(1 << axis for axis, flag in enumerate(periodic) if flag)


def interior(values: Values) -> Values:
    return values[(slice(1, -1),) * values.ndim]


def padded(array: NDArray[Any], masked: Mask | None, wraps: list[bool], negated: bool) -> Values:
    """The values inside one more layer, which is the far side of a periodic axis or else `inf`."""
    values = np.empty([length + 2 for length in array.shape])
    inside = interior(values)
    if negated:
        np.subtract(0.0, array, out=inside, dtype=np.float64)
    else:
        inside[...] = array
    if masked is not None:
        inside[masked] = math.inf
    for axis, periodic in enumerate(wraps):
        layers = values.swapaxes(axis, 0)
        layers[0], layers[-1] = (layers[-2], layers[1]) if periodic else (math.inf, math.inf)
    if array.dtype.kind == "f" and not values.min() > -math.inf:
        index = first_true(~(inside > -math.inf))
        fault = f"the values: the entry at {place(index)} is {array[index]}"
        if not math.isnan(inside[index]):
            fault += ", so it would arrive before any time"
        raise InputError(
            f"{fault}; to leave it out, mask it (numpy.ma.masked_invalid) or make it "
            f"{'-inf' if negated else 'inf'}"
        )
    return values


def as_mask(data: Any) -> Mask:
    array, masked = as_grid(data, "the mask")
    if masked is not None and masked.any():
        raise InputError(f"the mask: the entry at {place(first_true(masked))} is itself masked")
    mask: Mask = array != 0
    if array.min() == array.max():
        raise InputError(
            f"the mask is {'true' if mask.any() else 'false'} everywhere, so it has no surface to "
            "measure distances from"
        )
    # Files hold masks as 0 and 1, or as 0 and 255.
    if (odd := mask & (array != array[first_true(mask)])).any():
        raise InputError(
            "a mask holds true and false, or 0 and one other number, but the entry at "
            f"{place(first_true(odd))} is {array[first_true(odd)]}; compare the values with a "
            f"threshold first, or with one label, as {option('label')} does with a file"
        )
    return mask


def signed_distance(data: Any, affine: Values | None, periodic: Any) -> Values:
    mask = as_mask(data)
    wraps = periodic_axes(periodic, mask.ndim)
    affine = np.eye(mask.ndim + 1) if affine is None else affine
    distances = _to_nearest_false(~mask, affine, wraps)
    distances -= _to_nearest_false(mask, affine, wraps)
    return distances


def _to_nearest_false(mask: Mask, affine: Values, wraps: list[bool]) -> Values:
    edges, steps = affine[:-1, :-1], steps_of(affine)
    directions = edges / steps
    # Equal distances must stay equal, or each tie would be a bar as short as the rounding.
    steps = steps[np.isclose(steps[:, None], steps, ROUNDING, 0).argmax(axis=1)]
    distances = _at_right_angles(mask, steps, wraps)
    if np.allclose(directions.T @ directions, np.eye(mask.ndim), 0, ROUNDING):
        return distances
    reach = float(distances.max() * np.linalg.norm(directions, 2))
    return _under_shear(mask, edges, wraps, reach)


def _at_right_angles(mask: Mask, steps: Values, wraps: list[bool]) -> Values:
    distances = _transform(mask, steps, [0] * mask.ndim)
    if not any(wraps):
        return distances
    # No entry is farther from its nearest image than it is without them.
    reach = float(distances.max())
    del distances
    margins = [
        min(length // 2, math.ceil(reach / step)) if periodic else 0
        for length, step, periodic in zip(mask.shape, steps, wraps, strict=True)
    ]
    return _transform(mask, steps, margins)


def _transform(mask: Mask, steps: Values, margins: list[int]) -> Values:
    from scipy.ndimage import distance_transform_edt

    wrapped = _wrapped(mask, margins, 20 + 16 * mask.ndim)
    distances: Values = distance_transform_edt(wrapped, sampling=steps)
    return distances[tuple(slice(m, m + n) for m, n in zip(margins, mask.shape, strict=True))]


def _under_shear(mask: Mask, edges: Values, wraps: list[bool], reach: float) -> Values:
    """By a search among the false entries of the rim. No distance is above `reach`.

    From any other entry, a step to one of its Voronoi neighbours in the lattice leads to a false
    entry that is nearer. No such step is longer than the root of the summed squares of the edges.
    """
    from scipy.ndimage import maximum_filter
    from scipy.spatial import KDTree

    rates = np.linalg.norm(np.linalg.inv(edges), axis=1)  # the most entries in a unit of length
    margins = np.ceil(reach * rates * wraps).astype(np.int64)
    wrapped = _wrapped(mask, margins.tolist(), 4)
    near = np.minimum(np.linalg.norm(edges) * rates + ROUNDING, wrapped.shape).astype(np.int64)
    rim = ~wrapped & maximum_filter(wrapped, tuple(2 * near + 1), mode="constant", cval=True)
    memory.require(32 * mask.ndim * int(rim.sum()), "the distances in a skew mask", SMALLER)
    targets = np.argwhere(rim) - margins
    tree, distances = KDTree(targets @ edges.T), np.zeros(mask.shape)
    inside = np.argwhere(mask)
    for some in np.split(inside, range(_QUERIES, len(inside), _QUERIES)):
        offsets = targets[tree.query(some @ edges.T)[1]] - some
        # The last bits are dropped, so that distances in symmetric directions are equal.
        fractions, powers = np.frexp(np.linalg.norm(offsets @ edges.T, axis=1))
        distances[tuple(some.T)] = np.ldexp(np.rint(fractions * 2.0**42), powers - 42)
    return distances


def _wrapped(mask: Mask, margins: list[int], bytes_an_entry: int) -> Mask:
    size = math.prod(n + 2 * margin for n, margin in zip(mask.shape, margins, strict=True))
    what = f"the distances in a mask of {spelled(mask.shape)} entries"
    memory.require(size * bytes_an_entry, what, SMALLER)
    return np.pad(mask, [(margin, margin) for margin in margins], mode="wrap")
