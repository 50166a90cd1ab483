"""What a picture of bars stands on: the cloud, the mesh, the image or the volume."""

from __future__ import annotations

from itertools import permutations, product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.placing import Space, corners_of_cubes
from cuppers._impl.drawing import canvas
from cuppers._impl.drawing.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.filtrations.explicit import Filtration, triangles_of
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.principal import in_dimensions
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS, _MOST_FACES, _MOST_LABELS = 5000, 200_000, 8
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY)


def some(count: int, most: int) -> Rows:
    return np.random.default_rng(0).permutation(count)[:most]


class Stage:
    """Axes on which the data are drawn. Each class on them gets a colour of its own."""

    def __init__(self, bars: list[Bar], points: Any, ax: Axes | None, at: float | None) -> None:
        self.space = space = Space(bars[0], points)
        cloud, grid = space.points, space.grid
        width = len(grid.shape) if grid is not None else np.asarray(cloud).shape[1]
        if width < 2:
            raise InputError("the points need two columns or more to be drawn; an image, two axes")
        projection = "3d" if width > 2 or ax is not None else None
        self.ax: Any = canvas.axes(ax, (5.2, 4.6), projection)
        self._is_new, self._is_solid = ax is None, self.ax.name == "3d"
        # Earlier calls leave their data on the Axes, and a line for each class.
        if not any(each.get_gid() == "data" for each in self.ax.get_children()):
            self._draw_data(max(bar.birth for bar in bars) if at is None else at).set_gid("data")

    def placed(self, corners: Values) -> Values:
        if (grid := self.space.grid) is not None and not self._is_solid:
            indices = in_world(corners, np.linalg.inv(_affine(grid)).astype(np.float64))
            corners = in_world(indices[..., 1::-1], _flat_view(grid)[0])
        return in_dimensions(corners, 2 + self._is_solid, self.space.points)

    def colour_of(self, label: str) -> Any:
        count = sum(line.get_gid() == "class" for line in self.ax.lines)
        hues = need("matplotlib", "plot").colormaps["turbo"]
        colour = _COLOURS[count] if count < len(_COLOURS) else hues(count * 0.618 % 1)
        shown = label if count < _MOST_LABELS else None
        self.ax.plot([], [], color=colour, label=shown, gid="class")
        return colour

    def dots(self, points: Values, size: float, colour: Any, **style: Any) -> Any:
        style = {"linewidths": 0, "alpha": 0.8, "zorder": 1} | style
        return self.ax.scatter(*self.placed(points).T, s=size, color=colour, **style)

    def lines(self, corners: Values, colour: Any, **style: Any) -> None:
        kind = _solids().Line3DCollection if self._is_solid else canvas.collections().LineCollection
        lines = kind(self.placed(corners), color=colour, capstyle="round", zorder=3, **style)
        self.ax.add_collection(lines, autolim=False)

    def faces(self, corners: Values, colour: Any, alpha: float) -> Any:
        style = {"facecolors": colour, "alpha": alpha, "linewidths": 0, "zorder": 2}
        if self._is_solid:
            faces = _solids().Poly3DCollection(
                self.placed(corners), shade=len(corners) > 0, **style
            )
        else:
            faces = canvas.collections().PolyCollection(self.placed(corners), **style)
        return self.ax.add_collection(faces, autolim=False)

    def finish(self) -> Axes:
        ax = self.ax
        ax.set_aspect("equal")
        if self._is_solid:
            ax.computed_zorder = False  # so that no surface hides a loop
        if self._is_new and self._is_solid:
            ax.view_init(elev=55 if self.space.grid is None else 25)
            if self.space.grid is None and not self.space.period:  # the shape is all that matters
                ax.set_box_aspect(ax.get_box_aspect(), zoom=1.25)
                ax.set_axis_off()
        count = sum(line.get_gid() == "class" for line in ax.lines)
        title = f"{_MOST_LABELS} of {count} classes" if count > _MOST_LABELS else None
        style = {"frameon": False, "fontsize": "small", "title_fontsize": "small"}
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, title=title, **style)
        whole: Axes = ax
        return whole

    def _draw_data(self, t: float) -> Any:
        source, cloud = self.space.source, self.space.points
        if isinstance(source, Cubical):
            return self._draw_grid(source, t)
        assert cloud is not None
        if isinstance(source, Filtration) and source.dimension > 1:
            triangles = triangles_of(source).astype(np.int64)
            if len(triangles) <= _MOST_FACES:
                self.dots(cloud, 0, GREY)  # which sets the limits
                return self.faces(self.space.corners(triangles), "#D0D0D0", 0.35)
        dots = cloud[some(len(cloud), _MOST_POINTS)]
        return self.dots(dots, min(12, 2 + 4000 / len(dots)), GREY)

    def _draw_grid(self, grid: Cubical, t: float) -> Any:
        """Of a volume, the walls between the entries that have arrived at t and the others."""
        if not self._is_solid:
            return self._draw_image(grid)
        arrived = (-grid.values if grid.superlevel else grid.values) <= t
        walls = _walls(np.atleast_3d(arrived))
        corners = corners_of_cubes(walls[some(len(walls), _MOST_FACES)]) - 0.5
        affine = _affine(grid)
        if len(grid.shape) == 2:  # it is one voxel thick
            affine = np.insert(np.insert(affine, 2, 0, axis=0), 2, [0, 0, 1, 0], axis=1)
        drawn = self.faces(in_world(corners, affine), "#D0D0D0", 0.25)
        x, y, z = _limits(np.atleast_3d(arrived).shape, affine)
        self.ax.set(xlim=x, ylim=y, zlim=z)
        self.ax.locator_params(nbins=4)
        return drawn

    def _draw_image(self, grid: Cubical) -> Any:
        """As `imshow` has it, with its rows running downwards. A volume is averaged in depth."""
        shown = grid.values if len(grid.shape) == 2 else grid.values.mean(axis=2)
        image = self.ax.imshow(np.ma.masked_invalid(shown), cmap="gray")
        if grid.affine is not None:
            view, (across, down) = _flat_view(grid)
            transform = need("matplotlib.transforms", "plot").Affine2D(view)
            image.set_transform(transform + self.ax.transData)
            x, y = _limits(shown.shape[::-1], view)
            self.ax.set(xlim=x if view[0, 0] > 0 else x[::-1], xlabel="xyz"[across])
            self.ax.set(ylim=y[::-1] if view[1, 1] > 0 else y, ylabel="xyz"[down])
        return image


def _affine(grid: Cubical) -> Values:
    return np.eye(len(grid.shape) + 1) if grid.affine is None else grid.affine


def _flat_view(grid: Cubical) -> tuple[Values, tuple[int, int]]:
    """The affine from a column and a row to the two axes of the world that they follow best."""
    affine = _affine(grid)
    views = {
        (across, down): affine[np.ix_([across, down, -1], [1, 0, -1])]
        for across, down in permutations(range(len(grid.shape)), 2)
    }
    solid = [axes for axes, view in views.items() if np.linalg.matrix_rank(view[:2, :2]) == 2]
    best = max(solid, key=lambda axes: abs(views[axes][0, 0] * views[axes][1, 1]))
    return views[best], best


def _limits(shape: tuple[int, ...], affine: Values) -> list[tuple[float, float]]:
    """The least and the greatest of each coordinate of a grid's corners."""
    corners = in_world(np.array(list(product(*((-0.5, n - 0.5) for n in shape)))), affine)
    return list(zip(corners.min(axis=0), corners.max(axis=0), strict=True))


def _walls(inside: NDArray[np.bool_]) -> Rows:
    """The squares between unequal voxels, in doubled coordinates."""
    steps = np.eye(3, dtype=np.int64)
    return np.vstack([2 * np.argwhere(np.diff(inside, axis=k)) + 1 + steps[k] for k in range(3)])


def _solids() -> Any:
    return need("mpl_toolkits.mplot3d.art3d", "plot")
