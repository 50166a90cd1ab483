"""PLY and VTK files rewritten without the parts that stop meshio, and that hold no geometry."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cuppers._impl.support.errors import InputError

_CODES = {
    **dict(zip(b"char uchar short ushort int uint float double".split(), "bBhHiIfd", strict=True)),
    **dict(zip(b"int8 uint8 int16 uint16 int32 uint32".split(), "bBhHiI", strict=True)),
    **dict(zip(b"int64 uint64 float32 float64".split(), "qQfd", strict=True)),
}
_VTK_CELLS = re.compile(rb"(?m)^(VERTICES|LINES|POLYGONS|TRIANGLE_STRIPS) +(\d{1,30}) +\d+")
_VTK_POLYGON = 7


class _Element(NamedTuple):
    """Each property is the words after "property": a type and a name, or a list's four."""

    name: bytes
    size: int
    properties: list[list[bytes]]


def plain_ply(header: bytes, body: bytes) -> tuple[bytes, bytes]:
    """The header and body with vertices and faces alone, and the faces' corners alone."""
    header = re.sub(rb"(?m)^(property list .* vertex_ind)ex\b", rb"\1ices", header)
    elements: list[_Element] = []
    for words in map(bytes.split, header.splitlines()):
        if words[:1] == [b"element"] and len(words) == 3 and re.fullmatch(rb"\d{1,30}", words[2]):
            elements.append(_Element(words[1], int(words[2]), []))
        elif words[:1] == [b"property"] and elements:
            elements[-1].properties.append(words[1:])
    kept = [_wanted(element) for element in elements]
    if all(len(k) == len(e.properties) for k, e in zip(kept, elements, strict=True)):
        return header, body
    if any(element.name in (b"edge", b"tristrips") and element.size for element in elements):
        raise InputError("its edges or strips are not read; save the mesh with faces alone")
    lines = [line.strip() for line in header.splitlines() if line.startswith((b"ply", b"format"))]
    is_text, parts = b"format ascii" in header, []
    try:
        if is_text:
            rows = _text_rows(elements, body)
        else:
            rows = _binary_rows(elements, body, ">" if b"binary_big_endian" in header else "<")
        for element, wanted in zip(elements, kept, strict=True):
            if wanted:
                lines.append(b"element %s %d" % (element.name, element.size))
                lines += [b" ".join([b"property", *element.properties[i]]) for i in wanted]
            for _ in range(element.size if element.properties else 0):
                row = next(rows)
                parts += [(b" " * is_text).join(row[index] for index in wanted)] * bool(wanted)
    except (LookupError, TypeError, ValueError, StopIteration, struct.error):
        raise InputError("its data do not follow its PLY header; is it cut short?") from None
    return b"\n".join(lines), (b"\n" * is_text).join(parts)


def _wanted(element: _Element) -> list[int]:
    if element.name == b"vertex":
        return list(range(len(element.properties)))
    corners = [[b"vertex_indices"]] if element.name == b"face" else []
    found = [index for index, words in enumerate(element.properties) if words[-1:] in corners]
    return found or list(range(len(element.properties) if corners else 0))


def _text_rows(elements: Sequence[_Element], body: bytes) -> Iterator[list[bytes]]:
    lines = (words for line in body.splitlines() if (words := line.split()))
    for element in elements:
        for _ in range(element.size if element.properties else 0):
            words, row, end = next(lines, []), [], 0
            for kind, *_ in element.properties:
                start, end = end, end + 1 + (abs(int(words[end])) if kind == b"list" else 0)
                row.append(b" ".join(words[start:end]))
            if end != len(words):
                raise ValueError
            yield row


def _binary_rows(elements: Sequence[_Element], body: bytes, order: str) -> Iterator[list[bytes]]:
    types = {name: struct.Struct(order + code) for name, code in _CODES.items()}
    end = 0
    for element in elements:
        for _ in range(element.size if element.properties else 0):
            row = []
            for kind, *rest in element.properties:
                start = end
                if kind == b"list":
                    count = abs(types[rest[0]].unpack_from(body, start)[0])
                    end += types[rest[0]].size + count * types[rest[1]].size
                else:
                    end += types[kind].size
                row.append(body[start:end])
            if end > len(body):
                raise ValueError
            yield row


def polygons_as_grid(data: bytes) -> bytes:
    """Legacy VTK polygon data as the unstructured grid of the same polygons."""
    data = re.split(rb"\n(?:POINT|CELL)_DATA +\d", data, maxsplit=1)[0]
    sections = list(_VTK_CELLS.finditer(data))
    if [section[1] for section in sections] != [b"POLYGONS"]:
        raise InputError("of VTK's polygon data only POLYGONS are read; save it as PLY or as .vtu")
    cells = sections[0]
    # From version 5 on, the count is that of the offsets.
    count = int(cells[2]) - data[cells.end() : cells.end() + 20].lstrip().startswith(b"OFFSETS")
    if not 0 <= count <= len(data):
        raise InputError(f"POLYGONS claims {count:,} entries, which the file does not hold")
    is_binary = re.search(rb"(?mi)^BINARY\s*$", data[:2000])
    kind = struct.pack(">i", _VTK_POLYGON) if is_binary else b"%d\n" % _VTK_POLYGON
    head = re.sub(rb"DATASET +POLYDATA", b"DATASET UNSTRUCTURED_GRID", data[: cells.start()])
    return b"%sCELLS%s\nCELL_TYPES %d\n%s\n" % (head, data[cells.end(1) :], count, kind * count)
