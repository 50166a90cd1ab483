"""Stanford's PLY, as text or binary. Elements come in any order, and properties go by name."""

from __future__ import annotations

import re
import struct
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl.formats.content import Facets, Points
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.meshes.polygons import mesh, strip
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

# Types and byte orders, as struct and NumPy both name them.
_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}
_TYPES = {
    **{"char": "b", "uchar": "B", "short": "h", "ushort": "H", "int": "i", "uint": "I"},
    **{"int8": "b", "uint8": "B", "int16": "h", "uint16": "H", "int32": "i", "uint32": "I"},
    **{"int64": "q", "uint64": "Q", "float": "f", "float32": "f", "double": "d", "float64": "d"},
}


class _Element(NamedTuple):
    """Each property is a name and its types: one, or those of a list's length and of its items."""

    size: int
    properties: list[tuple[str, str]]


def ply(source: Source, reading: Reading) -> Facets | Points:
    """The vertices, with the faces, strips and edges between them."""
    require(40 * len(source.data), "the mesh", "use a smaller file")
    if not (end := re.search(rb"[\r\n]end_header[ \t]*(\r\n|\n|\r)", source.data)):
        raise InputError("its PLY header has no end_header; is the file cut short?")
    order, elements = _header(source.data[: end.start()])
    with reading_as("PLY file"):
        found = _body(order, elements, source.data[end.end() :])
        faces = _corners(found, "face")
        for run in _corners(found, "tristrips"):
            faces += strip(run)
        faces += _corners(found, "edge")
    vertex = found.get("vertex", {})
    types = dict(elements["vertex"].properties) if vertex else {}
    if not (axes := [axis for axis in "xyz" if len(types.get(axis, "")) == 1]):
        raise InputError("it has no vertices with the properties x, y and z")
    with np.errstate(all="ignore"):  # text is rounded to its type, as its binary twin would be
        columns = [vertex[a].astype("f" if types[a] == "f" else "d").astype("d") for a in axes]
    return mesh(np.column_stack(columns), faces)


def _header(header: bytes) -> tuple[str, dict[str, _Element]]:
    order, elements = None, dict[str, _Element]()
    properties: list[tuple[str, str]] = []  # of the latest element
    for number, line in enumerate(header.splitlines(), 1):
        match line.decode("latin-1").lower().split():
            case [] | ["ply"] | ["comment" | "obj_info", *_]:
                pass
            case ["format", layout, *_] if layout in _ORDERS:
                order = _ORDERS[layout]
            case ["element", name, size] if name not in elements and re.match(r"\d{1,18}$", size):
                elements[name] = _Element(int(size), properties := [])
            case ["property", kind, name] if elements and kind in _TYPES:
                properties.append((name, _TYPES[kind]))
            case ["property", "list", length, item, name] if (
                elements and {length, item} <= _TYPES.keys()
            ):
                properties.append((name, _TYPES[length] + _TYPES[item]))
            case words:
                raise InputError(f"line {number}: {quoted(' '.join(words))} is not PLY")
    if order is None:
        raise InputError("its PLY header names no format")
    return order, elements


def _body(order: str, elements: dict[str, _Element], data: bytes) -> dict[str, dict[str, Any]]:
    """Each element's properties: an array for a number, and a tuple for each row of a list."""
    if is_text := order == "=":  # which is then binary, with a double for every number
        data = np.array(data.replace(b"_", b"?").rstrip(b"\0\x1a").split(), float).tobytes()
    found, at = {}, 0
    for element, (size, properties) in elements.items():
        if not size or not properties:
            continue
        kinds = ["d" * len(types) if is_text else types for _, types in properties]
        columns: list[Any]
        if all(len(kind) == 1 for kind in kinds):
            table = np.frombuffer(data, [("", order + kind) for kind in kinds], size, at)
            columns = [table[field] for field in table.dtype.names or ()]
            at += table.nbytes
        else:
            columns, at = _rows_with_lists(order, kinds, size, data, at)
        found[element] = {name: c for (name, _), c in zip(properties, columns, strict=True)}
    if data[at:] if is_text else data[at:].strip(b"\0 \r\n"):
        raise InputError("it holds more than its PLY header claims")
    return found


def _rows_with_lists(
    order: str, kinds: list[str], size: int, data: bytes, at: int
) -> tuple[list[Any], int]:
    columns: list[list[Any]] = [[] for _ in kinds]
    for _ in range(size):
        for kind, column in zip(kinds, columns, strict=True):
            (value,) = struct.unpack_from(order + kind[0], data, at)
            at += struct.calcsize(order + kind[0])
            if len(kind) == 2:
                items = f"{order}{_whole(value)}{kind[1]}"
                value = struct.unpack_from(items, data, at)
                at += struct.calcsize(items)
            column.append(value)
    return [c if len(k) == 2 else np.array(c) for k, c in zip(kinds, columns, strict=True)], at


def _corners(found: dict[str, dict[str, Any]], element: str) -> list[list[int]]:
    if not (columns := found.get(element)):
        return []
    lists = [name for name, column in columns.items() if isinstance(column, list)]
    if named := [name for name in lists if name.startswith("vertex_ind") or len(columns) == 1]:
        rows = columns[named[0]]
    elif not lists and {"vertex1", "vertex2"} <= columns.keys():
        rows = zip(columns["vertex1"].tolist(), columns["vertex2"].tolist(), strict=True)
    else:
        raise InputError(f"its element {element!r} has no list of vertex_indices")
    return [list(map(_whole, row)) for row in rows]


def _whole(value: float) -> int:
    if value != int(value):
        raise InputError(f"it has {value} where its PLY header calls for a whole number")
    return int(value)
