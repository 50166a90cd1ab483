"""What a picture of bars stands on: the cloud, the mesh, the image or the volume."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cuppers._impl.algebra import scenery
from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.placing import Space
from cuppers._impl.drawing import canvas, views
from cuppers._impl.drawing.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from cuppers._impl.drawing.meshes import coarsened, mesh_of, outline, some
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import in_world
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.principal import in_dimensions
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS, _MOST_FACES, _MOST_LABELS = 5000, 100_000, 8
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY)
_PALE = "#D0D0D0"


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
        self._loops, self._drawn = list[Values](), list[Values]()
        if at is None:
            at = scenery.level_of(max(bars, key=lambda bar: bar.birth))
        # Earlier calls leave their data on the Axes, and a line for each class.
        if not any(each.get_gid() == "data" for each in self.ax.get_children()):
            self._draw_data(at).set_gid("data")
            self._draw_frame()

    def placed(self, corners: Values) -> Values:
        if (grid := self.space.grid) is not None and not self._is_solid:
            indices = in_world(corners, np.linalg.inv(scenery.affine_of(grid)).astype(np.float64))
            corners = in_world(indices[..., 1::-1], scenery.flat_view(grid)[0])
        placed = in_dimensions(corners, 2 + self._is_solid, self.space.points)
        self._drawn.append(placed.reshape(-1, placed.shape[-1]))
        return placed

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
        self._loops.append(self._drawn[-1])

    def faces(self, corners: Values, colour: Any, alpha: float) -> Any:
        corners = self.placed(corners)
        if len(corners) > _MOST_FACES:
            corners = coarsened(mesh_of(corners), _MOST_FACES).corners
        kind, tints = canvas.collections().PolyCollection, colour
        if self._is_solid:
            rgb = need("matplotlib.colors", "plot").to_rgb(colour)
            kind, tints = _solids().Poly3DCollection, np.outer(views.brightness(corners), rgb)
        faces = kind(corners, facecolors=tints, alpha=alpha, linewidths=0, zorder=2)
        return self.ax.add_collection(faces, autolim=False)

    def finish(self) -> Axes:
        ax, drawn = self.ax, np.vstack(self._drawn)
        if self._is_solid:
            ax.computed_zorder = False  # so that no surface hides a loop
            views.fit(ax, drawn)
        elif self.space.grid is None:
            ax.update_datalim(drawn)
            ax.autoscale_view()
        ax.set_aspect("equal")
        # The gap above the legend is in font sizes, so that it clears the ticks of any Axes.
        gap = 4 if ax.get_xlabel() else 2
        if self._is_solid:
            ax.set_box_aspect(ax.get_box_aspect(), zoom=0.9)  # or a cube would reach beyond it
        if self._is_new and self._is_solid:
            views.face(ax, [drawn, *self._loops])
            self._tidy(drawn)
            gap = 0 if self.space.grid is None else gap
        count = sum(line.get_gid() == "class" for line in ax.lines)
        title = f"{_MOST_LABELS} of {count} classes" if count > _MOST_LABELS else None
        style = {"frameon": False, "fontsize": "small", "title_fontsize": "small"}
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": gap}
        ax.legend(ncols=2, title=title, **place, **style)
        whole: Axes = ax
        return whole

    def _tidy(self, drawn: Values) -> None:
        """A volume keeps its coordinates. Of other data, the shape is all that matters."""
        ax, grid = self.ax, self.space.grid
        if grid is None:
            ax.set_axis_off()
            views.fill(ax, drawn)
            return
        ax.grid(False)
        ax.locator_params(nbins=3)
        ax.tick_params(labelsize="small", pad=0)
        for k, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis)):
            axis.pane.set_visible(False)
            axis.set_label_text(f"axis {k}" if grid.affine is None else "xyz"[k], size="small")

    def _draw_frame(self) -> None:
        """A periodic cell; or the box about a volume, along the axes of the world."""
        frame, grid = scenery.frame(self.space), self.space.grid
        if frame is None or (grid is not None and not self._is_solid):
            return
        if grid is not None:
            frame = frame.min(axis=(0, 1)) + outline(np.diag(np.ptp(frame, axis=(0, 1))))
        edges = self.placed(frame)
        path = np.insert(edges, 2, np.nan, axis=1).reshape(-1, edges.shape[2])
        self.ax.plot(*path.T, color=GREY, linewidth=0.6, zorder=0)

    def _draw_data(self, t: float) -> Any:
        """Of a volume, the walls between the entries that have arrived at t and the others."""
        grid, cloud = self.space.grid, self.space.points
        if grid is not None and self._is_solid:
            return self.faces(scenery.walls(grid, t)[0].corners, _PALE, 0.3)
        if grid is not None:
            return self._draw_image(grid)
        assert cloud is not None
        if (triangles := scenery.triangles(self.space)) is not None:
            return self.faces(self.space.corners(triangles), _PALE, 0.35)
        dots = cloud[some(len(cloud), _MOST_POINTS)]
        return self.dots(dots, min(12, 2 + 4000 / len(dots)), GREY)

    def _draw_image(self, grid: Cubical) -> Any:
        """As `imshow` has it, with its rows running downwards. A volume is averaged in depth."""
        shown = grid.values if len(grid.shape) == 2 else grid.values.mean(axis=2)
        image = self.ax.imshow(np.ma.masked_invalid(shown), cmap="gray")
        if grid.affine is not None:
            view, (across, down) = scenery.flat_view(grid)
            transform = need("matplotlib.transforms", "plot").Affine2D(view)
            image.set_transform(transform + self.ax.transData)
            corners = in_world(outline(np.diag(shown.shape[::-1])) - 0.5, view)
            x, y = zip(corners.min(axis=(0, 1)), corners.max(axis=(0, 1)), strict=True)
            self.ax.set(xlim=x if view[0, 0] > 0 else x[::-1], xlabel="xyz"[across])
            self.ax.set(ylim=y[::-1] if view[1, 1] > 0 else y, ylabel="xyz"[down])
        return image


def _solids() -> Any:
    return need("mpl_toolkits.mplot3d.art3d", "plot")
