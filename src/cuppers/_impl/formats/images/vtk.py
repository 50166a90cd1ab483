"""VTK's volumes: legacy STRUCTURED_POINTS, and ImageData in XML. Their axes are z, y and x.

meshio reads no ImageData, and makes a mesh of eight corners a voxel from the other.
"""

from __future__ import annotations

import base64
import lzma
import math
import re
import zlib
from itertools import pairwise, takewhile
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.formats.images.headers import affine_of, one_frame
from cuppers._impl.formats.images.image import Image
from cuppers._impl.formats.libraries import foresee, reading_as
from cuppers._impl.formats.meshes.vtk import TYPES, with_line_feeds
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers.errors import InputError

LEGACY = rb"(?is).{0,3}# vtk DataFile.{0,400}?[\r\n]\s*\w+\s+DATASET\s+STRUCTURED_POINTS"
XML = rb"(?s)\s*(<.{0,500}?)?<VTKFile[^>]*type=.ImageData"
_UNPACKERS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}


def legacy(source: Source, reading: Reading) -> Image:
    header: dict[str, list[float]] = {}
    arrays: dict[str, tuple[NDArray[Any], bool]] = {}
    source = Source(with_line_feeds(source.data), source.name)
    with reading_as("VTK volume"), source.on_disk() as path, open(path, "rb") as file:

        def read(name: str, kind: str, count: int) -> None:
            foresee((count,))
            stored = np.dtype(">" + TYPES[kind.lower()])
            values = np.fromfile(file, float if is_text else stored, count, " " * is_text)
            if len(values) < count:
                raise ValueError(f"an array claims {count:,} values, and has {len(values):,}")
            arrays[name] = values.astype(stored) if kind == "float" else values, on_cells

        is_text = [file.readline() for _ in range(3)][2].strip().upper() == b"ASCII"
        size, on_cells = 0, False
        lines = (line.decode("latin-1").split() for line in file)
        for keyword, *words in filter(None, lines):
            match keyword.upper(), *words:
                case ("DIMENSIONS" | "ORIGIN" | "SPACING" | "ASPECT_RATIO" as key, *_):
                    header[key.replace("ASPECT_RATIO", "SPACING").title()] = list(map(float, words))
                case ("POINT_DATA" | "CELL_DATA" as key, count):
                    size, on_cells = int(count), key == "CELL_DATA"
                case ("SCALARS", name, kind, *each):
                    next(lines)  # which names its table of colours
                    read(name, kind, size * int(each[0] if each else 1))
                case ("VECTORS" | "NORMALS", name, kind):
                    read(name, kind, 3 * size)
                case ("COLOR_SCALARS", name, each):  # bytes, which text gives as fractions
                    read(name, "unsigned_char", size * int(each))
                    arrays[name] = np.rint(arrays[name][0] * (255.0 if is_text else 1)), on_cells
                case ("LOOKUP_TABLE", _, count):
                    read("", "unsigned_char", 4 * int(count))
                case ("METADATA",):
                    list(takewhile(bool, lines))
                case ("DATASET" | "FIELD", *_):
                    pass
                case (_, each, count, kind):  # an array of a field, on the grid or not
                    read(keyword if size else "", kind, int(each) * int(count))
                case _:
                    raise ValueError(f"it has {keyword[:20]!a} where a keyword should be")
        arrays.pop("", None)
        values, on_cells = arrays[reading.choose(arrays, "arrays")]
        extent = [end for length in header["Dimensions"] for end in (0, int(length) - 1)]
        return _image(values, on_cells, extent, header, reading)


def xml(source: Source, reading: Reading) -> Image:
    with reading_as("VTK volume"):
        head, is_appended, tail = source.data.partition(b"<AppendedData")
        root = ElementTree.fromstring(head + b"</VTKFile>" * bool(is_appended))
        grid, pieces = root.findall("ImageData")[0], root.findall("ImageData/Piece")
        if len(pieces) != 1:
            raise InputError(f"it has {len(pieces):,} pieces; save the volume as one")
        arrays = {
            array.get("Name", ""): (array, place.tag == "CellData")
            for place in pieces[0]
            for array in place.findall("DataArray")
        }
        array, on_cells = arrays[reading.choose(arrays, "arrays")]
        extent = [int(end) for end in pieces[0].attrib["Extent"].split()]
        shape = (*_shape(extent, on_cells), int(array.get("NumberOfComponents", 1)))
        foresee(shape)
        order: Any = ">" if root.get("byte_order") == "BigEndian" else "<"
        stored = np.dtype(array.attrib["type"].lower()).newbyteorder(order)
        text = (array.text or "").encode()
        if array.get("format") == "ascii":
            values = np.fromstring(text, stored.newbyteorder("="), sep=" ")
        else:
            tag, _, appended = tail.partition(b"_")
            if array.get("format") == "appended":
                text = appended[int(array.attrib["offset"]) : appended.rindex(b"</AppendedData")]
            if array.get("format") != "appended" or b"base64" in tag:  # whose parts are padded
                text = b"".join(map(base64.b64decode, re.findall(rb"[^=]+=*", text)))
            counts = np.dtype(root.get("header_type", "UInt32").lower()).newbyteorder(order)
            size = stored.itemsize * math.prod(shape)
            values = np.frombuffer(_bytes(text, counts, root.get("compressor"), size), stored)
        header = {
            key: [float(word) for word in grid.attrib[key].split()]
            for key in grid.attrib.keys() & {"Origin", "Spacing", "Direction"}
        }
        return _image(values.reshape(shape), on_cells, extent, header, reading)


def _bytes(data: bytes, counts: np.dtype[Any], compressor: str | None, size: int) -> bytes:
    """The bytes follow their number; or, if they are packed, the number and sizes of blocks."""
    if not compressor:
        return data[counts.itemsize :][: min(size + 1, int(np.frombuffer(data, counts, 1)[0]))]
    if compressor not in _UNPACKERS:
        raise InputError("its compression is neither ZLib nor LZMA; save it with one of those")
    sizes = np.frombuffer(data, counts, 3 + int(np.frombuffer(data, counts, 1)[0]))
    whole = bytearray()
    for start, end in pairwise(np.cumsum([sizes.nbytes, *sizes[3:].tolist()])):
        unpacker = _UNPACKERS[compressor]()
        whole += unpacker.decompress(data[start:end], size + 1 - len(whole))
        if len(whole) > size or not unpacker.eof:
            raise ValueError("its blocks are not of the size that it claims")
    return bytes(whole)


def _shape(extent: list[int], on_cells: bool) -> list[int]:
    return [max(extent[k + 1] - extent[k] + 1 - on_cells, 1) for k in (4, 2, 0)]


def _image(
    values: NDArray[Any],
    on_cells: bool,
    extent: list[int],
    header: dict[str, list[float]],
    reading: Reading,
) -> Image:
    """The values lie at the points of the grid, or in the middle of its cells."""
    shape, spacing = _shape(extent, on_cells), np.array(header.get("Spacing", [1, 1, 1]))
    edges = (np.reshape(header.get("Direction", np.eye(3)), (3, 3)) * spacing).T
    first = np.array(extent[::2]) + on_cells * (np.array(extent[1::2]) > extent[::2]) / 2
    origin = header.get("Origin", [0, 0, 0]) + first @ edges
    shape = shape[shape[0] == 1 :]  # a flat image has one plane
    values = values.reshape(*shape, -1)
    data, _, channels = one_frame(
        values, "ZYXC"[-values.ndim :], reading, values.shape[-1] in (3, 4)
    )
    return Image(data, affine=affine_of(edges[len(shape) - 1 :: -1], origin), channels=channels)
