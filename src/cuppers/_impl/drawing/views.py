"""The limits of a 3-D Axes, where it is seen from, and its light."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from cuppers._impl.support.arrays import Values

# Elevations and azimuths in degrees. None looks along an axis, where a box would seem flat.
_VIEWS = list(itertools.product((22, 35, 50), (-65, -50, -35, -20, 20, 35, 50, 65)))


def fit(ax: Any, points: Values) -> None:
    """Holds these points, and those of earlier calls. A flat picture gets a little depth."""
    low, high = points.min(axis=0), points.max(axis=0)
    if not ax.get_autoscale_on():
        before = np.array([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])
        low, high = np.minimum(low, before.min(axis=1)), np.maximum(high, before.max(axis=1))
    room = np.maximum(((high - low).max() or 1) / 20 - (high - low), 0) / 2
    x, y, z = zip(low - room, high + room, strict=True)
    ax.set(xlim=x, ylim=y, zlim=z)


def face(ax: Any, shapes: Sequence[Values]) -> None:
    """Takes the view in which these sets of points look the most open, so no loop is edge-on."""
    spreads = [np.cov((each / (abs(each).max() or 1)).T, ddof=0) for each in shapes if len(each)]
    spreads = [spread / (spread.trace() or 1) + np.eye(3) / 200 for spread in spreads]

    def openness(view: tuple[int, int]) -> float:
        screen = _screen(*view)
        return float(sum(np.log(np.linalg.det(screen @ spread @ screen.T)) for spread in spreads))

    ax.view_init(*max(_VIEWS, key=openness))


def fill(ax: Any, points: Values) -> None:
    """Zooms in until the points nearly fill the Axes."""
    limits = np.array([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])
    reach = abs((points - limits.mean(axis=1)) @ _screen(ax.elev, ax.azim).T).max()
    half_diagonal = np.linalg.norm(np.diff(limits)) / 2
    ax.set_box_aspect(ax.get_box_aspect(), zoom=0.92 * half_diagonal / (reach or half_diagonal))


def brightness(faces: Values) -> Values:
    """Of triangles or quadrilaterals, lit from both sides since they have no orientation."""
    normals = np.cross(faces[:, 2] - faces[:, 0], faces[:, -1] - faces[:, 1])
    lit = abs(normals @ [0.55, -0.55, 0.63]) / np.linalg.norm(normals, axis=1).clip(1e-300)
    shares: Values = np.minimum(0.5 + 0.5 * lit, 1)
    return shares


def _screen(elevation: float, azimuth: float) -> Values:
    """The directions in space of the screen's right and up."""
    up, round_ = np.radians([elevation, azimuth])
    towards = np.array([np.cos(round_), np.sin(round_)])
    return np.array([[-towards[1], towards[0], 0], [*(-np.sin(up) * towards), np.cos(up)]])
