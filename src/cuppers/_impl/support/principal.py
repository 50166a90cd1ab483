"""Principal component analysis, for denoising, for windows and for pictures."""

from __future__ import annotations

import numpy as np

from cuppers._impl.support.arrays import Values

_WIDEST_EXACT = 256
_SPARE_AXES = 24


def principal_axes(centred: Values, count: int) -> tuple[Values, Values]:
    """The `count` greatest sums of squares along an axis, and those axes as columns."""
    width = centred.shape[1]
    if width <= max(_WIDEST_EXACT, count + _SPARE_AXES):
        squares, axes = np.linalg.eigh(centred.T @ centred)
        return squares[::-1][:count], axes[:, ::-1][:, :count]
    basis = np.random.default_rng(0).standard_normal((width, count + _SPARE_AXES))
    for _ in range(3):  # power iteration finds a subspace that holds them
        basis = np.linalg.qr(centred.T @ (centred @ basis))[0]
    squares, axes = principal_axes(centred @ basis, count)
    return squares, basis @ axes


def principal_components(points: Values, count: int) -> Values:
    """The points' coordinates along at most `count` axes."""
    centred = points - points.mean(axis=0)
    return np.asarray(centred @ principal_axes(centred, count)[1])


def in_dimensions(rows: Values, width: int, cloud: Values | None) -> Values:
    """Padded with zeros; or, if they are too wide, on the principal axes of a cloud."""
    if rows.shape[-1] > width:
        cloud = rows.reshape(-1, rows.shape[-1]) if cloud is None else cloud
        centre = cloud.mean(axis=0)
        rows = (rows - centre) @ principal_axes(cloud - centre, width)[1]
    return np.pad(rows, [(0, 0)] * (rows.ndim - 1) + [(0, width - rows.shape[-1])])
