"""What is known of a Čech filtration from its description: its stability, and its cells' values."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any

import numpy as np

from cuppers._impl.filtrations import clouds, periods
from cuppers._impl.filtrations.base import Bound, Description
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.tensors import Tensor


def grown(radius: float, t: float) -> float:
    """What a ball of this radius has grown to at the value t, or 0 if it is absent."""
    return math.hypot(radius, t) if t >= 0 else math.sqrt(max(0.0, (radius + t) * (radius - t)))


def value_at(size: float, radius: float) -> float:
    """The value at which a ball of this radius has grown to that size."""
    power = (size - radius) * (size + radius)
    return math.copysign(math.sqrt(abs(power)), power) if radius else size


def bound(one: Description, other: Description, apart: float) -> Bound | str:
    if "radii" in one.details or "radii" in other.details:
        return "with radii, a bar can move farther than any point does"
    if not _have_one_lattice(periods.period_of(one.details), periods.period_of(other.details)):
        return "the two clouds do not lie in one periodic box"
    return Bound("hausdorff", apart) if apart < math.inf else clouds.UNBOUNDED


def _have_one_lattice(one: periods.Period, other: periods.Period) -> bool:
    if not one or not other:
        return one == other
    first, second = periods.lattice_of(one), periods.lattice_of(other)
    if first.reduced.shape != second.reduced.shape:
        return False
    change = np.round(first.reduced @ second.duals.T)
    is_within = np.allclose(change @ second.reduced, first.reduced, 0, 1e-12 * first.shortest)
    return is_within and abs(np.linalg.det(change)) < 1.5


def needs_steps(description: Description, greatest: float) -> bool:
    """Whether a cell up to this value may have corners that are not plainly nearest images."""
    if not (period := periods.period_of(description.details)):
        return False
    radius = max(description.details.get("radii", [0.0]))
    threshold = math.inf if description.threshold is None else description.threshold
    size = min(grown(radius, threshold), 1.1 * grown(radius, greatest))
    return bool(4 * size * np.linalg.norm(periods.lattice_of(period).duals, axis=1).max() >= 1)


def evaluate(
    description: Description, labels: Any, given: Any, cells: Rows, before: Any = 0.0
) -> Any:
    """The value at which the balls of each cell first meet.

    With a period, each corner is the image whose step from the first is nearest to that `before`.
    """
    data = Tensor(given)
    xp, count, period = data.xp, description.vertices, periods.period_of(description.details)
    columns = np.shape(period)[-1:] if period else data.shape[-1:]
    data.require(data.shape == (count, *columns), f"{count:,} points, a row each")
    steps = data.array[cells] - data.array[cells[:, :1]]
    if period:
        lattice = periods.lattice_of(period)
        turns = xp.round((steps - data.constant(np.array(before))) @ data.constant(lattice.duals.T))
        steps = steps - turns @ data.constant(lattice.reduced)
    radii = np.array(description.details.get("radii", np.zeros(count)))[cells]
    powers = [data.constant(-(radii**2)) + 0 * steps[..., 0]]
    for size in range(2, cells.shape[1] + 1):
        faces = np.array(list(combinations(range(cells.shape[1]), size))).T
        corners = [steps[:, corner] for corner in faces]
        powers.append(_own_powers(data, corners, [radii[:, corner] ** 2 for corner in faces]))
    power = xp.amax(xp.concatenate(powers, axis=1), axis=1)
    # The root of 0 has no gradient, so it is never taken.
    is_zero = power == 0
    return xp.where(
        is_zero, 0 * power, xp.sign(power) * xp.sqrt(xp.where(is_zero, 1.0, abs(power)))
    )


def _own_powers(data: Tensor, corners: list[Any], weights: list[Values]) -> Any:
    """Of each face, the power at the point where all its balls have one; −∞ if that is outside it.

    The power of a simplex is the greatest of these over its faces. Gram and Schmidt's process
    makes the edges orthogonal, and the centre moves along each in turn.
    """
    xp = data.xp
    flattest = 100 * float(xp.finfo(data.array.dtype).eps) ** 2
    centre = 0 * corners[0]
    normals: list[Any] = []
    heights: list[Any] = []
    shares: list[Any] = []
    leanings: list[list[Any]] = []
    is_inside: Any = True
    for corner, weight in zip(corners[1:], weights[1:], strict=True):
        edge = normal = corner - corners[0]
        leanings.append([])
        for earlier, height in zip(normals, heights, strict=True):
            leanings[-1].append(xp.sum(normal * earlier, axis=-1) / height)
            normal = normal - leanings[-1][-1][..., None] * earlier
        length, height = xp.sum(edge * edge, axis=-1), xp.sum(normal * normal, axis=-1)
        is_inside = is_inside & (height > flattest * length)
        height = xp.where(is_inside, height, 1.0)
        side = (length + data.constant(weights[0] - weight)) / 2 - xp.sum(centre * edge, axis=-1)
        shares.append(xp.where(is_inside, side / height, 0.0))
        centre = centre + shares[-1][..., None] * normal
        normals.append(normal)
        heights.append(height)
    for i in reversed(range(len(shares))):  # to barycentric coordinates
        shares[i] = shares[i] - sum(leanings[j][i] * shares[j] for j in range(i + 1, len(shares)))
        is_inside = is_inside & (shares[i] > 0)
    power = xp.sum(centre * centre, axis=-1) - data.constant(weights[0])
    return xp.where(is_inside & (sum(shares) < 1), power, -math.inf)
