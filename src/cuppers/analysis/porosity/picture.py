"""A crystal with its channels. Its faces are one collection, which Matplotlib sorts by depth."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.drawing import canvas, views
from cuppers._impl.drawing.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from cuppers._impl.drawing.meshes import outline
from cuppers._impl.filtrations import periods
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import counted
from cuppers.analysis.porosity.bonds import bonds_of, images
from cuppers.analysis.porosity.free_space import Crystal, FreeSpace
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from cuppers.analysis.porosity.measures import Pores

_COLOURS = (SKY, GREEN, PURPLE, BLUE)
_SAMPLES, MOST_ATOMS, _MOST_LABELS = 200_000, 3000, 4
_STICK = 0.13  # Å
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def draw(found: Pores, crystal: Crystal, kinds: NDArray[np.str_] | None, ax: Axes | None) -> Axes:
    solid: Any = canvas.axes(ax, (6.4, 6), "3d")
    if solid.name != "3d":
        raise InputError('pores are drawn in space, so ax needs projection="3d"')
    lengths = np.linalg.norm(crystal.cell, axis=1)
    # It shows about two cavities along each axis, and is not much shorter than it is wide.
    wanted = max(lengths.max(), 2 * (found.largest_cavity + crystal.radii.max()))
    repeats = np.clip(np.round(wanted / lengths), 1, 4).astype(int)
    box = crystal.cell * repeats[:, None]
    origin = found.cavity_centre - box.sum(axis=0) / 2  # so that its channel is shown whole
    crystal = crystal._replace(positions=crystal.positions - origin)
    colours, unit = need("matplotlib.colors", "plot"), "" if kinds is None else " Å"

    parts = [_framework(crystal, kinds, repeats)] * (len(crystal.radii) <= MOST_ATOMS)
    for number, (dimension, faces) in enumerate(channel_surfaces(crystal, found.probe, repeats)):
        colour = _COLOURS[number % len(_COLOURS)]
        parts.append((faces, np.tile(colours.to_rgb(colour), (len(faces), 1))))
        if number < _MOST_LABELS:
            solid.plot([], [], color=colour, linewidth=7, label=f"{dimension}-D channel")
    if parts:
        faces, tints = map(np.concatenate, zip(*parts, strict=True))
        shaded = tints * views.brightness(faces)[:, None]
        kind = need("mpl_toolkits.mplot3d.art3d", "plot").Poly3DCollection
        solid.add_collection(kind(origin + faces, color=shaded, linewidths=0.2), autolim=False)

    for edge in (edges := origin + outline(box)):
        solid.plot(*edge.T, color=GREY, linewidth=0.6, zorder=0)
    for label, centre, diameter, colour in (
        ("largest cavity", found.cavity_centre, found.largest_cavity, ORANGE),
        ("limiting diameter", found.bottleneck_centre, found.limiting_diameter, VERMILION),
    ):
        step = periods.wrapped(centre - found.cavity_centre, periods.as_period(crystal.cell, 3))
        circles = found.cavity_centre + step + diameter / 2 * _great_circles()
        solid.plot(*circles.T, color=colour, zorder=3, label=f"{label} {diameter:.2f}{unit}")

    low, high = edges.min(axis=(0, 1)), edges.max(axis=(0, 1))
    solid.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    solid.set_box_aspect(high - low)
    solid.computed_zorder = False
    solid.set_axis_off()
    if ax is None:
        solid.view_init(elev=20, azim=-70)
    title = f"{counted(len(found.channels), 'channel')} for a probe of radius {found.probe:g}{unit}"
    style = {"frameon": False, "fontsize": "small", "title_fontsize": "small"}
    solid.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, title=title, **style)
    whole: Axes = solid
    return whole


def _great_circles() -> Values:
    """Three on the unit sphere, as one line with gaps."""
    angles = np.append(np.linspace(0, 2 * np.pi, 60), np.nan)
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    return np.vstack([np.roll(circle, axis, axis=1) for axis in range(3)])


def half_bonds(crystal: Crystal, kinds: NDArray[np.str_]) -> tuple[Values, Rows, Values] | None:
    """Each atom's colour; and for each end of a bond, its atom and the step to the middle."""
    positions, _, cell = crystal
    if (bonds := bonds_of(positions, kinds, cell)) is None:
        return None
    numbers = need("ase.data", "molecules").atomic_numbers
    tints = need("ase.data.colors", "molecules").jmol_colors[[numbers[each] for each in kinds]]
    atoms, others = bonds.ends.T
    return tints, atoms, (positions[others] + bonds.crossings @ cell - positions[atoms]) / 2


def _framework(
    crystal: Crystal, kinds: NDArray[np.str_] | None, repeats: Rows
) -> tuple[Values, Values]:
    """Faces and their colours: a stick for each atom's half of a bond, or a jack if it has none."""
    positions, radii, cell = crystal
    tints = np.full((len(positions), 3), 0.55)
    atoms, steps, width = np.empty(0, int), np.empty((0, 3)), radii.max() / 8 or 0.02 * cell.max()
    if kinds is not None and (bonded := half_bonds(crystal, kinds)) is not None:
        (tints, atoms, steps), width = bonded, _STICK
    alone = np.setdiff1d(np.arange(len(positions)), atoms)
    arms = 3 * width * np.vstack([np.eye(3), -np.eye(3)])
    atoms, steps = (
        np.append(atoms, alone.repeat(6)),
        np.vstack([steps, np.tile(arms, (len(alone), 1))]),
    )

    across = np.cross(steps, np.eye(3)[abs(steps).argmin(axis=1)])
    sides = np.stack([across, np.cross(steps, across)], axis=1)
    sides *= width / np.linalg.norm(sides, axis=2, keepdims=True).clip(1e-300)
    starts = periods.in_box(positions, periods.as_period(cell, 3))[atoms]
    rim = starts[:, None] + np.concatenate([sides, -sides], axis=1)
    after, along = np.roll(rim, 1, axis=1), steps[:, None]
    faces = np.stack([rim, after, after + along, rim + along], axis=2).reshape(-1, 4, 3)
    copies = np.array(list(np.ndindex(*repeats))) @ cell
    faces = (faces + copies[:, None, None]).reshape(-1, 4, 3)
    return faces, np.tile(0.92 * tints[atoms].repeat(4, axis=0), (len(copies), 1))


def channel_surfaces(crystal: Crystal, probe: float, repeats: Rows) -> list[tuple[int, Values]]:
    """Each channel's dimension, and the faces of its surface, from samples on a grid."""
    with Watch("use a smaller cell") as watch:
        space = FreeSpace(crystal, probe, watch)
    if not (channels := space.channels()):
        return []
    lengths = np.linalg.norm(crystal.cell, axis=1)
    counts = np.ceil(lengths / np.cbrt(np.prod(lengths * repeats) / _SAMPLES)).astype(int)
    steps = crystal.cell / counts[:, None]
    room = _clearance(crystal, np.indices(counts).reshape(3, -1).T @ steps, probe).reshape(counts)
    surfaces = []
    for dimension, rooms in channels:
        is_own = _covered(space.corners(3, rooms)[1] @ np.linalg.inv(steps), counts)
        field = np.where(is_own, room, -abs(room))
        field = np.pad(field, [(0, extra) for extra in counts * (repeats - 1) + 1], "wrap")
        # A very negative margin closes the surface flat, where the picture cuts the channel.
        faces = _surface(np.pad(field, 1, constant_values=-1e6 * abs(room).max()))
        surfaces.append((dimension, (faces - 1) @ steps))
    return surfaces


def _clearance(crystal: Crystal, places: Values, probe: float) -> Values:
    """By how much a probe at each place misses the atoms. It is exact near 0."""
    from scipy.spatial import KDTree

    positions, radii, cell = crystal
    reach = 1.5 * (radii.max() + probe)
    _, shifts = images(places, cell, 0)
    places = places + shifts[: len(places)] @ cell
    rows, shifts = images(positions, cell, reach)
    tree = KDTree(positions[rows] + shifts @ cell)
    # Of unequal atoms, the nearest by its surface is among the few nearest by their centres.
    lengths, nearest = tree.query(places, 6, distance_upper_bound=reach)
    gaps = lengths - np.append(radii[rows], 0)[nearest]
    clearance: Values = np.minimum(gaps.min(axis=1), reach) - probe
    return clearance


def _covered(tetrahedra: Values, counts: Rows) -> NDArray[np.bool_]:
    """The samples of a periodic grid that lie in some tetrahedra, which are in its coordinates."""
    is_covered = np.zeros(counts, bool)
    for corners in tetrahedra:
        if abs(np.linalg.det(edges := corners[1:] - corners[0])) > 1e-6:
            low = np.floor(corners.min(axis=0)).astype(int)
            near = (
                np.indices(np.ceil(corners.max(axis=0)).astype(int) - low + 1).reshape(3, -1).T
                + low
            )
            shares = (near - corners[0]) @ np.linalg.inv(edges)
            inside = near[(shares.min(axis=1) > -1e-6) & (shares.sum(axis=1) < 1 + 1e-6)]
            is_covered[tuple((inside % counts).T)] = True
    return is_covered


def _surface(field: Values) -> Values:
    """The quadrilaterals where a field that is negative at its border crosses 0.

    It is Gibson's surface net: a face across each edge of the grid that crosses, whose corners are
    the mean crossings of the four cubes about that edge.
    """
    sums, counts, cubes = np.zeros((*field.shape, 3)), np.zeros(field.shape), []
    for axis, step in enumerate(np.eye(3, dtype=int)):
        starts = np.argwhere(np.diff(field > 0, axis=axis))
        before, after = field[tuple(starts.T)], field[tuple((starts + step).T)]
        crossings = starts + (before / (before - after))[:, None] * step
        cubes.append(starts[:, None] - np.insert(_SQUARE, axis, 0, axis=1))
        about = tuple(np.moveaxis(cubes[-1], 2, 0))
        np.add.at(sums, about, crossings[:, None])
        np.add.at(counts, about, 1)
    corners = tuple(np.moveaxis(np.concatenate(cubes), 2, 0))
    faces: Values = sums[corners] / counts[corners][..., None]
    return faces
