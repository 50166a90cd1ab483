"""Places the data, and what is drawn on them, on the page's plane or in its space."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cuppers._impl.algebra import scenery
from cuppers._impl.algebra.placing import Space
from cuppers._impl.drawing.canvas import GREY
from cuppers._impl.drawing.meshes import Mesh, coarsened, mesh_of, some
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.reports.story import Part
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.principal import principal_axes

Json = dict[str, Any]

# A point or a cell takes at most about 35 bytes of the page, and a pixel 13.
_MOST_DOTS = {2: 2500, 3: 5000}
_MOST_CELLS, _MOST_PIXELS = 40_000, 320
_NEAR_DOTS, _NEAR_PIXELS = 800, 64
_SAMPLE = 20_000
_PALE = "#C8C8C8"


def numbers(array: Values) -> list[float | None]:
    """In seven digits. JSON has no infinity."""
    return [float(f"{x:.7g}") if math.isfinite(x) else None for x in array.tolist()]


class Scene:
    """`notes` says how the data were thinned or projected."""

    def __init__(self, space: Space) -> None:
        self.space, self.notes = space, list[str]()
        self._is_thinned = False
        self._frame, grid = scenery.frame(space), space.grid
        known = self._frame if space.points is None else space.points
        assert known is not None
        known = known.reshape(-1, known.shape[-1])
        self._axes = np.eye(known.shape[1], min(max(known.shape[1], 2), 3))
        self._names, self._reversed = list("xyz"), [False, False]
        if grid is not None and grid.affine is None:
            self._names = [f"axis {axis}" for axis in range(3)]
        if grid is not None and len(grid.shape) == 2:  # as `imshow` has it
            view, order = scenery.flat_view(grid)
            self._axes, self._names = self._axes[:, order], [self._names[k] for k in order]
            self._reversed = [bool(view[0, 0] < 0), bool(view[1, 1] > 0)]
        if known.shape[1] > 3:
            sample = known[some(len(known), _SAMPLE)]
            self._axes = principal_axes(sample - sample.mean(axis=0), 3)[1]
            self.notes.append(f"The {known.shape[1]:,} columns are shown on 3 principal axes.")
        # Seven digits cannot hold the detail of data that lie far from 0.
        placed = known @ self._axes
        low, self._width = placed.min(axis=0), np.ptp(placed, axis=0).max()
        self._origin = np.where(abs(low) > 100 * self._width, low, 0)

    def placed(self, points: Values) -> Values:
        return points @ self._axes - self._origin

    def data(self, own: Sequence[Part], level: float) -> Json:
        """The axes, and what is always drawn: a story's own parts, or else the filtration."""
        space = self.space
        if space.grid is not None and len(space.grid.shape) == 2:
            parts = [self._image(space.grid, None, _MOST_PIXELS)]
        elif space.grid is not None:
            parts = [self._volume(space.grid, level)]
        elif (triangles := scenery.triangles(space)) is not None:
            assert space.points is not None
            parts = [self._surface(Mesh(space.points, triangles))]
        else:
            assert space.points is not None
            parts = self._cloud(own or [Part(space.points[:, None], GREY)])
        if self._frame is not None:
            parts.append(self.part(Part(self._frame, GREY), _MOST_CELLS))
        if self._is_thinned and space.grid is not None and len(space.grid.shape) == 2:
            self.notes.append(f"The image is thinned to at most {_MOST_PIXELS} pixels a side.")
        names = zip(self._names, self._origin.tolist(), strict=False)
        return {
            "parts": parts,
            "axes": [f"{name} {-origin:+}" if origin else name for name, origin in names],
            "reversed": self._reversed,
            "ruled": space.grid is not None,
            "notes": self.notes,
        }

    def part(self, part: Part, most: int) -> Json:
        """With at most this many points and cells."""
        if part.corners.shape[1] == 1:
            dots = self.placed(part.corners[some(len(part.corners), most), 0])
            return _as_json(Mesh(dots, np.empty((0, 1), np.int64)), part.colour, part.label)
        whole = mesh_of(self.placed(part.corners))
        found = _as_json(coarsened(whole, most), part.colour, part.label)
        return found | {"coarse": True} if whole.size > most else found

    def near(self, corners: Values) -> list[Json]:
        """The data about something small, which thinning would have left with none."""
        grid, cloud = self.space.grid, self.space.points
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        margin = min(3 * (high - low).max(), self._width / 40)  # as in page.js
        box = np.array([low - margin, high + margin])
        if not self._is_thinned:
            return []
        if grid is not None:
            return [self._image(grid, box, _NEAR_PIXELS)]
        assert cloud is not None
        cloud = cloud[(box[0, 0] <= cloud[:, 0]) & (cloud[:, 0] <= box[1, 0])]
        inside = cloud[((box[0] <= cloud) & (cloud <= box[1])).all(axis=1)]
        return [self.part(Part(inside[:, None], GREY), _NEAR_DOTS)]

    def places(self, cell: Rows) -> Values:
        """Where the entry of a grid is, or the vertices of a simplex."""
        if self.space.grid is not None:
            return in_world(cell[None], self.space.grid.affine)
        assert self.space.points is not None
        return self.space.points[cell]

    def _cloud(self, parts: Sequence[Part]) -> list[Json]:
        count = sum(len(part.corners) for part in parts if part.corners.shape[1] == 1)
        if count > (most := _MOST_DOTS[self._axes.shape[1]]):
            self._is_thinned = True
            self.notes.append(f"The cloud is thinned to about {most:,} of its {count:,} points.")
        return [
            self.part(part, 1 + most * len(part.corners) // count)
            if part.corners.shape[1] == 1
            else self.part(part, _MOST_CELLS // 2)
            for part in parts
        ]

    def _volume(self, grid: Cubical, level: float) -> Json:
        walls, step = scenery.walls(grid, level)
        self.notes.append(f"The grey wall bounds the voxels that have arrived at {level:.4g}.")
        if step > 1:
            self.notes.append(f"The volume is thinned to one voxel in {step} along each axis.")
        return self._surface(walls)

    def _surface(self, mesh: Mesh) -> Json:
        coarse = coarsened(mesh._replace(points=self.placed(mesh.points)), _MOST_CELLS)
        if mesh.size > _MOST_CELLS:
            counts = f"{len(mesh.cells):,} triangles to {len(coarse.cells):,}"
            self.notes.append(f"The surface is thinned from {counts}.")
        return _as_json(coarse, _PALE, "")

    def _image(self, grid: Cubical, box: Values | None, most: int) -> Json:
        """Sampled along the axes of the world, in a box or whole. Upright pixels keep their own."""
        assert self._frame is not None
        affine = scenery.affine_of(grid)
        low, high = self._frame.min(axis=(0, 1)), self._frame.max(axis=(0, 1))
        pixel = abs(affine[:2, :2]).max(axis=1)
        if np.count_nonzero(affine[:2, :2]) > 2:
            pixel = np.minimum(pixel, (high - low) / most)
        if box is not None:
            first, last = (box.clip(low, high) - low) / pixel
            low, high = low + np.floor(first) * pixel, low + np.ceil(last) * pixel
        counts = np.clip(np.round((high - low) / pixel), 1, most).astype(int)
        self._is_thinned |= bool(counts.max() == most < max(grid.shape))
        steps = (high - low) / counts
        centres = low + (np.moveaxis(np.indices(counts), 0, 2) + 0.5) * steps
        indices = in_world(centres, np.linalg.inv(affine).astype(np.float64))
        entries = np.floor(indices + 0.5).astype(np.int64)
        values = grid.values[tuple(np.moveaxis(entries.clip(0, np.array(grid.shape) - 1), 2, 0))]
        values[((entries < 0) | (entries >= grid.shape)).any(axis=2)] = np.nan
        rows = values.T if self._axes[0, 0] else values
        start, step = self.placed(centres[0, 0]).tolist(), (steps @ self._axes).tolist()
        return {"image": list(map(numbers, rows)), "start": start, "step": step}


def _as_json(mesh: Mesh, colour: str, label: str) -> Json:
    """The points and the cells are by columns. Dots have no cells."""
    cells = mesh.cells.T.tolist() if mesh.cells.shape[1] > 1 else []
    points = list(map(numbers, mesh.points.T))
    return {"points": points, "cells": cells, "colour": colour, "label": label}
