"""A writer of PLY, and the boundary of a tetrahedron in each format of mesh that we parse."""

import struct
from itertools import combinations

LAYOUTS = ("ascii", "binary_little_endian", "binary_big_endian")
PLY_TYPES = {
    name: code
    for code, names in {
        "b": ("char", "int8"),
        "B": ("uchar", "uint8"),
        "h": ("short", "int16"),
        "H": ("ushort", "uint16"),
        "i": ("int", "int32"),
        "I": ("uint", "uint32"),
        "f": ("float", "float32"),
        "d": ("double", "float64"),
    }.items()
    for name in names
}


def packed(layout, codes, numbers):
    if layout == "ascii":
        return " ".join(map(str, numbers)).encode() + b"\n"
    return struct.pack("<>"["big" in layout] + codes, *numbers)


def ply(layout, *elements):
    """Each element is a name, its properties as in the header, and its rows."""
    header, body = ["ply", f"format {layout} 1.0"], b""
    for name, properties, rows in elements:
        header += [f"element {name} {len(rows)}", *(f"property {p}" for p in properties)]
        for row in rows:
            codes, numbers = "", []
            for words, value in zip(map(str.split, properties), row, strict=True):
                if words[0] == "list":
                    codes += PLY_TYPES[words[1]] + PLY_TYPES[words[2]] * len(value)
                    numbers += [len(value), *value]
                else:
                    codes += PLY_TYPES[words[0]]
                    numbers.append(value)
            body += packed(layout, codes, numbers)
    return "\n".join([*header, "end_header\n"]).encode() + body


_POINTS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
_FACES = list(combinations(range(4), 3))


def _vtk(layout, is_grid):
    def section(line, code, numbers):
        return f"{line}\n".encode() + packed(layout, code * len(numbers), numbers) + b"\n"

    form = "ASCII" if layout == "ascii" else "BINARY"
    dataset = "UNSTRUCTURED_GRID" if is_grid else "POLYDATA"
    data = f"# vtk DataFile Version 5.1\nsphere\n{form}\nDATASET {dataset}\n".encode()
    data += section("POINTS 4 float", "f", sum(_POINTS, ()))
    if not is_grid:
        return data + section("POLYGONS 4 16", "i", [v for face in _FACES for v in (3, *face)])
    data += section("CELLS 5 12\nOFFSETS vtktypeint64", "q", [0, 3, 6, 9, 12])
    data += section("CONNECTIVITY vtktypeint64", "q", sum(_FACES, ()))
    return data + section("CELL_TYPES 4", "i", [5] * 4)


_CORNERS = [sum((_POINTS[v] for v in face), ()) for face in _FACES]
_FACET = "facet normal 0 0 0\nouter loop\n" + "vertex {} {} {}\n" * 3 + "endloop\nendfacet\n"
_ELEMENTS = (
    ("vertex", ["float x", "float y", "float z"], _POINTS),
    ("face", ["list uchar int vertex_indices"], [[face] for face in _FACES]),
)
SEEDS = {
    **{f"{layout}.ply": ply(layout, *_ELEMENTS) for layout in LAYOUTS},
    **{f"{layout}_polygons.vtk": _vtk(layout, False) for layout in LAYOUTS[::2]},
    **{f"{layout}_grid.vtk": _vtk(layout, True) for layout in LAYOUTS[::2]},
    "ascii.stl": f"solid s\n{''.join(_FACET.format(*c) for c in _CORNERS)}endsolid s\n".encode(),
    "binary.stl": struct.pack("<80xI", 4) + b"".join(struct.pack("<12x9f2x", *c) for c in _CORNERS),
}
