"""OFF, with its variants for other dimensions, homogeneous coordinates, colours and normals."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from cuppers._impl.formats.content import Facets, Points
from cuppers._impl.formats.meshes.polygons import mesh
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import counted, quoted
from cuppers._impl.tabular.cells import parse
from cuppers.errors import InputError

KEYWORD = re.compile(r"\s*(?P<extras>(?:ST)?C?N?)(?P<four>4?)(?P<n>n?)OFF(?=[\s\d]|[,;]*$)")


def off(source: Source, reading: Reading) -> Facets | Points:
    """A keyword, the counts, the points, and the faces as `k v1 … vk`."""
    require(60 * len(source.text), "the mesh", "use a smaller file")
    texts = list(source.lines.texts)
    if keyword := KEYWORD.match(texts[0]):  # it is optional
        texts[0] = texts[0][keyword.end() :]
    if "BINARY" in texts[0]:
        raise InputError("binary OFF is not read; save the mesh as text")
    rows = (
        (number, cells)
        for number, text in zip(source.lines.numbers, texts, strict=True)
        if (cells := text.partition("#")[0].replace(",", " ").replace(";", " ").split())
    )
    extras, four, any_dimension = keyword.groups() if keyword else ("", "", "")
    dimension, vertices, faces = _counts(rows, bool(any_dimension))
    body = list(rows)
    # Some writers list the edges after the faces, as faces of two vertices.
    edges = len(body) - vertices - faces
    if edges < 0 or any(
        cells[0] != "2" or len(cells) != 3 for _, cells in body[vertices + faces :]
    ):
        raise InputError(
            f"its header claims {counted(vertices, 'vertex', 'vertices')} and "
            f"{counted(faces, 'face')}, but {counted(len(body), 'line follows', 'lines follow')}"
        )
    if not vertices:
        raise InputError("the mesh has no vertices")
    width = len(body[0][1])
    if dimension is None:
        if width > 3 and not (faces or four or extras):
            raise InputError(
                f"its points have {width} numbers, and those of OFF have 3. If the others are "
                "colours or normals, begin the file with COFF or NOFF; if all are coordinates, "
                f"begin it with nOFF and a line that holds {width}"
            )
        dimension = 3 if four or extras else min(3, width)
    columns = dimension + len(four)
    points = np.array([_point(*row, columns, None if extras else width) for row in body[:vertices]])
    if four:
        if not points[:, -1].all():
            raise InputError(
                f"line {body[np.abs(points[:, -1]).argmin()][0]}: 4OFF divides by the last "
                "coordinate, which is 0; points of four dimensions begin with nOFF and 4"
            )
        with np.errstate(over="ignore"):
            points = points[:, :-1] / points[:, -1:]
    found = [_face(*row, vertices) for row in body[vertices:]]
    # Beyond three dimensions, faces are simplices, as GUDHI writes them.
    return mesh(points, [], found) if dimension > 3 else mesh(points, found)


def _counts(
    rows: Iterator[tuple[int, list[str]]], any_dimension: bool
) -> tuple[int | None, int, int]:
    number, cells = next(rows, (1, []))
    if any_dimension and len(cells) == 1:
        number, more = next(rows, (number, []))
        cells += more
    if len(cells) - any_dimension not in (2, 3) or not all(map(_is_count, cells)):
        wanted = "the dimension and " if any_dimension else ""
        raise InputError(
            f"line {number}: expected {wanted}the numbers of vertices, faces and edges, "
            f"not {quoted(' '.join(cells))}"
        )
    counts = [int(cell) for cell in cells]
    if any_dimension and not counts[0]:
        raise InputError(f"line {number}: the dimension is 0")
    return counts.pop(0) if any_dimension else None, counts[0], counts[1]


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 30


def _point(number: int, cells: list[str], dimension: int, width: int | None) -> list[float]:
    if len(cells) < dimension or width not in (None, len(cells)):
        raise InputError(
            f"line {number}: expected a vertex of {max(dimension, width or 0)} numbers, "
            f"not {len(cells)}"
        )
    return coordinates(number, cells[:dimension])


def coordinates(number: int, cells: list[str]) -> list[float]:
    """The finite numbers in these cells of line `number`."""
    values = []
    for cell in cells:
        if not math.isfinite(value := parse(cell.replace(",", "?"))[1]):
            raise InputError(f"line {number}: the coordinate {quoted(cell)} is not a finite number")
        values.append(value)
    return values


def _face(number: int, cells: list[str], vertices: int) -> list[int]:
    size = int(cells[0]) if _is_count(cells[0]) else 0
    corners = cells[1 : size + 1]
    # Up to four more numbers are a colour.
    if not size or not 0 <= len(cells) - 1 - size <= 4 or not all(map(_is_count, corners)):
        raise InputError(
            f"line {number}: expected a face, as k and then k vertices, "
            f"not {quoted(' '.join(cells))}"
        )
    face = [int(corner) for corner in corners]
    if max(face) >= vertices:
        raise InputError(
            f"line {number}: there is no vertex {max(face)}; they run from 0 to {vertices - 1}"
        )
    return face
