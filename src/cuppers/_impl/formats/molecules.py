"""The atoms of XYZ, PDB and CIF files as points, with the cell of a crystal."""

from __future__ import annotations

import io
import re
from dataclasses import replace

import numpy as np

from cuppers._impl.formats.content import Floats, Points
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.options import Format, Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.formats.tables.cells import PLAIN
from cuppers._impl.support.extras import need
from cuppers._impl.support.options import Building
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import counted, quoted
from cuppers.errors import InputError

_XYZ = re.compile(
    r"\s*(?P<count>\d{1,9})[ \t]*\n(?P<comment>.*)\n"
    r"[ \t]*(?:(?P<symbol>[A-Za-z]\w{0,3})|[1-9]\d?|1[01]\d)(?:[ \t]+[-+.\d]\S*){3}(?P<more>.*)"
)
_ATOM = re.compile(r"(ATOM|HETATM)[ \t\d]*\d[ \t]+\S")
_DECIMAL = re.compile(r"-?\d*\.\d+")


def is_xyz(source: Source, reading: Reading) -> bool:
    """A count, a comment and an atom. A table may have a count and a header, and more columns."""
    found = _XYZ.match(source.text) if reading.format in (None, "point-cloud") else None
    if not found or reading.columns is not None or reading.header is not None:
        return False
    comment, more = found["comment"].split(), found["more"].split()
    if "Properties=" in found["comment"]:
        return True
    if len(comment) > 3 and all(
        PLAIN.parse(cell)[1] == PLAIN.parse(cell)[1] for cell in comment[1:]
    ):
        return False  # the first row of a table
    if source.suffix in (".xyz", ".extxyz"):
        return True
    return not more and (bool(found["symbol"]) or "." in found[0][found.end("comment") :])


def xyz(source: Source, reading: Reading) -> Points:
    """A count, a comment, and an element and x y z a line. Of many frames, the first."""
    reading.allow("an XYZ file")
    if not (found := _XYZ.match(source.text)):
        raise InputError("an XYZ file has a count, a comment, and then an element and x y z a line")
    first = source.text.count("\n", 0, found.end()) + 1
    lines = enumerate(source.text.split("\n")[first - 1 :], first)
    rows = [(number, line.split()) for number, line in lines if line.strip()]
    count = int(found["count"])
    if not 0 < count <= len(rows) or any(len(cells) != 1 for _, cells in rows[count : count + 1]):
        raise InputError(f"it claims {counted(count, 'atom')}, but {len(rows):,} lines follow")
    if len(rows) > count:
        warn("it holds several frames, and only the first was read")
    layout = re.search(r"Properties=(\S*?)pos:R:3", found["comment"])
    start = sum(map(int, re.findall(r":[SRIL]:(\d{1,9})", layout[1]))) if layout else 1
    points = _atoms([(number, cells[start : start + 3]) for number, cells in rows[:count]])
    lattice = re.search(r'(?i)Lattice="([^"]*)"', found["comment"])
    if not lattice or len(edges := [PLAIN.parse(cell)[1] for cell in lattice[1].split()]) != 9:
        return points
    flags = re.search(r'pbc="([TF])\w* ([TF])\w* ([TF])\w*"', found["comment"])
    repeats = [[flag == "T"] for flag in (flags.groups() if flags else "TTT")]
    return replace(points, cell=np.reshape(edges, (3, 3)) * repeats)


def is_pdb(source: Source, reading: Reading) -> bool:
    may_be = reading.format in (None, "point-cloud") and reading.columns is None
    return may_be and (
        source.text.startswith("HEADER    ") or any(map(_ATOM.match, source.lines.texts[:1000]))
    )


def pdb(source: Source, reading: Reading) -> Points:
    """The ATOM and HETATM records of the first model. Of an atom's places, the first."""
    reading.allow("a PDB file")
    rows: list[tuple[int, list[str], str, str]] = []
    cell = None
    for number, line in zip(source.lines.numbers, source.lines.texts, strict=True):
        if line.startswith("MODEL") and rows:
            warn("it holds several models, and only the first was read")
            break
        if line.startswith(("ATOM", "HETATM")) and line[34:51:8] == "...":
            coordinates = [line[at : at + 8].strip() for at in (30, 38, 46) if len(line) > 53]
            rows.append((number, coordinates, line[12:16] + line[21:27], line[16].strip()))
        elif line.startswith(("ATOM", "HETATM")):  # its columns were not kept
            rows.append((number, _DECIMAL.findall(line)[:3], "", ""))
        elif line.startswith("CRYST1") and line[55:66].split() in (["P", "1"], ["P1"], []):
            cell = _cell([PLAIN.parse(word)[1] for word in line.split()[1:7]])
    return replace(_first_places(rows), cell=cell)


def is_cif(source: Source, reading: Reading) -> bool:
    return source.lines.texts[0].startswith(("data_", "global_")) and "_atom_site" in source.text


def cif(source: Source, reading: Reading) -> Points:
    """A crystal's unit cell, filled by its symmetries; or a macromolecule, as from PDB."""
    if "_atom_site.Cartn_x" in source.text:
        return _macromolecule(source, reading)
    reading.allow("a CIF file", "name")
    library = need("ase.io.cif", "molecules")
    with reading_as("CIF file"):
        blocks = library.parse_cif(io.BytesIO(source.text.encode()))
        crystals = {block.name: block for block in blocks if block.has_structure()}
        atoms = crystals[reading.choose(crystals, "structures")].get_atoms()
    if not atoms.cell.rank:
        return Points(atoms.positions, ("atoms",))
    return Points(atoms.positions, ("the atoms of a unit cell",), np.array(atoms.cell))


def _macromolecule(source: Source, reading: Reading) -> Points:
    """mmCIF's loop of atoms, which ASE does not read."""
    reading.allow("an mmCIF file")
    names, rows, models = [], [], set()
    for number, line in zip(source.lines.numbers, source.lines.texts, strict=True):
        if line.startswith("_atom_site."):
            names.append(line.split()[0].partition(".")[2])
        elif names and line.startswith(("_", "loop_", "data_")):
            break
        elif names:
            if len(cells := PLAIN.split(line)) != len(names):
                raise InputError(
                    f"line {number}: an atom has {len(names)} fields, not {len(cells)}"
                )
            field = dict(zip(names, cells, strict=True)).get
            models.add(field("pdbx_PDB_model_num"))
            if len(models) > 1:
                warn("it holds several models, and only the first was read")
                break
            keys = ("label_atom_id", "label_asym_id", "label_seq_id", "auth_seq_id")
            atom, place = " ".join(field(key, "") for key in keys), field("label_alt_id", "")
            rows.append((number, [field(f"Cartn_{x}", "") for x in "xyz"], atom, place.strip(".?")))
    return _first_places(rows)


def _first_places(rows: list[tuple[int, list[str], str, str]]) -> Points:
    """Each row is a line, its coordinates, its atom, and which of that atom's places it is."""
    first: dict[str, str] = {}
    kept = [
        (number, cells)
        for number, cells, atom, place in rows
        if not place or first.setdefault(atom, place) == place
    ]
    others = [f"{counted(len(rows) - len(kept), 'alternate place')} left out"]
    points = _atoms(kept)
    return replace(points, notes=(*points.notes, *others * (len(kept) < len(rows))))


def _atoms(rows: list[tuple[int, list[str]]]) -> Points:
    if not rows:
        raise InputError("it holds no atoms")
    values = np.array(
        [[PLAIN.parse(cell)[1] for cell in [*cells, "", "", ""][:3]] for _, cells in rows]
    )
    if not (finite := np.isfinite(values).all(axis=1)).all():
        number, cells = rows[int(finite.argmin())]
        raise InputError(f"line {number}: {quoted(' '.join(cells))} are not three coordinates")
    return Points(values, ("atoms",))


def _cell(numbers: list[float]) -> Floats | None:
    """The edges of a cell, if its angles are right. A cube of side 1 stands for no cell."""
    is_box = numbers[3:] == [90] * 3 and numbers[:3] != [1] * 3
    return np.diag(numbers[:3]) if is_box else None


Building.declare("select", "Use only the atoms of these elements, such as O,Si.", str, "LIST")
Building.declare("radii", "The atoms' radii: vdw, covalent, or such as Si=2.1,O=1.52.", str, "R")
# Many an .xyz file is a plain table, so that name tells nothing.
FORMATS = (
    Format("a CIF file", cif, ("name",), "cif", words=is_cif, files=r"\.cif$"),
    Format("a PDB file", pdb, name="pdb", words=is_pdb, files=r"\.pdb$"),
    Format("an XYZ file", xyz, name="xyz", words=is_xyz),
)
