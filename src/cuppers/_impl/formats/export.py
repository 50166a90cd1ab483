"""Loops and surfaces as a file for ParaView or MeshLab."""

from __future__ import annotations

import colorsys
import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl.algebra import placing
from cuppers._impl.formats.source import Path, display_name
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.principal import in_dimensions
from cuppers._impl.support.warning import warn
from cuppers.errors import InputError


class Part(NamedTuple):
    """A loop or a surface, whose cells are rows of indices into its own points.

    A PLY file has its `title`, and a VTK file its `fields`, each named with its type there.
    """

    degree: int
    points: Values
    cells: Rows
    title: str
    fields: dict[str, float]


def export(bars: Any, path: Path, points: Any = None) -> None:
    """Writes the loops and surfaces of some bars as a .ply or .vtk file.

    A void of a Čech filtration or a grid is written as its cage. The cells of a grid are in the
    coordinates of the world, so that they overlay the volume in a viewer.

    Parameters
    ----------
    bars : Bar, several of them, or Persistence
        A product brings the loops of its factors. Of a whole result, the loops and surfaces are
        written whose bars are at least a third as long as the longest.
    path : str or path-like
        Its ending chooses the format.
    points : array_like, optional
        A row for each vertex, in place of the filtration's own coordinates.

    Examples
    --------
    >>> import tempfile
    >>> import cuppers
    >>> square = cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cuppers.export(square, f"{folder}/loop.vtk")
    """
    write_atomically(path, exported(bars, display_name(path), points))


def exported(given: Any, name: str, points: Any = None) -> bytes:
    write = writer_of(name)
    if not (bars := placing.as_bars(given)):
        warn(f"there is no loop or surface, so {name} is empty")
        return write([])
    if any(bar.degree == 0 for bar in bars):
        raise InputError("only loops and surfaces can be exported, and not bars of degree 0")
    space, parts = placing.Space(bars[0], points), list[Part]()
    for bar, cells in sorted(placing.cycles(bars).items(), key=lambda each: each[0].degree):
        corners = space.corners(cells)
        flat, indices = np.unique(corners.reshape(-1, corners.shape[2]), False, True, axis=0)
        placed = in_dimensions(flat, 3, space.points)
        fields = {
            "bar int": len(parts),
            "degree int": bar.degree,
            "birth double": bar.birth,
            "death double": min(bar.death, 1e300),  # VTK reads no inf
        }
        parts.append(Part(bar.degree, placed, indices.reshape(corners.shape[:2]), str(bar), fields))
    return write(parts)


def writer_of(name: str) -> Callable[[list[Part]], bytes]:
    if (suffix := os.path.splitext(name)[1].lower()) not in (".ply", ".vtk"):
        raise InputError(f"cannot export to {name}: the name must end in .ply or .vtk")
    return _ply if suffix == ".ply" else _vtk


def _vtk(parts: list[Part]) -> bytes:
    """Each cell has the fields of its part. Loops must come before surfaces."""
    points = [line for part in parts for line in _lines(part.points)]
    lines = ["# vtk DataFile Version 3.0", "cycles from cuppers", "ASCII", "DATASET POLYDATA"]
    lines += [f"POINTS {len(points)} double", *points]
    for degree, keyword in (1, "LINES"), (2, "POLYGONS"):
        blocks = [c for part, c in zip(parts, _cells(parts), strict=True) if part.degree == degree]
        if rows := [line for block in blocks for line in _lines(block)]:
            lines += [f"{keyword} {len(rows)} {sum(block.size for block in blocks)}", *rows]
    sizes = [len(part.cells) for part in parts]
    lines.append(f"CELL_DATA {sum(sizes)}")
    for name in parts[0].fields if parts else ():
        values = [part.fields[name] for part in parts]
        lines += [f"SCALARS {name} 1", "LOOKUP_TABLE default", *map(str, np.repeat(values, sizes))]
    return "\n".join([*lines, ""]).encode()


def _ply(parts: list[Part]) -> bytes:
    """Each part has a colour. ParaView shows no edges of a PLY file, so loops are thin tubes."""
    size = max((np.ptp(part.points, axis=0).max() for part in parts), default=1)
    parts = [_tube(part, size / 200) if part.degree == 1 else part for part in parts]
    points = []
    for number, part in enumerate(parts):
        saturation = 0.9 if part.degree == 1 else 0.25
        colour = colorsys.hsv_to_rgb(number * 0.618 % 1, saturation, 0.9)
        ending = " ".join(str(round(255 * channel)) for channel in colour)
        points += [f"{line} {ending}" for line in _lines(part.points)]
    faces = [line for block in _cells(parts) for line in _lines(block)]
    lines = ["ply", "format ascii 1.0", "comment written by cuppers"]
    lines += [f"comment {part.title}" for part in parts]
    lines += [f"element vertex {len(points)}", *(f"property double {axis}" for axis in "xyz")]
    lines += [f"property uchar {channel}" for channel in ("red", "green", "blue")]
    lines += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header"]
    return "\n".join([*lines, *points, *faces, ""]).encode()


def _tube(part: Part, radius: float) -> Part:
    """A prism of four sides on each edge."""
    ends = part.points[part.cells]
    across = np.linalg.svd((ends[:, 1] - ends[:, 0])[:, None])[2][:, 1:]
    around = radius * np.concatenate([across, -across], axis=1)
    sides = np.array([[k, (k + 1) % 4, 4 + (k + 1) % 4, 4 + k] for k in range(4)])
    cells = 8 * np.arange(len(ends))[:, None, None] + sides
    points = (ends[:, :, None] + around[:, None]).reshape(-1, 3)
    return part._replace(points=points, cells=cells.reshape(-1, 4))


def _cells(parts: list[Part]) -> list[Rows]:
    """Each part's rows of a count and of indices into all the points."""
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    return [
        np.insert(part.cells + start, 0, part.cells.shape[1], axis=1)
        for part, start in zip(parts, starts, strict=False)
    ]


def _lines(rows: Any) -> list[str]:
    return [" ".join(map(repr, row)) for row in rows.tolist()]
