"""Files of atoms: molecules, crystals and simulation boxes. Any of them may hold several frames."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from cuppers._impl.formats.atoms import splitting, through_ase
from cuppers._impl.formats.atoms.cif import cif_frames
from cuppers._impl.formats.atoms.other import is_for_ase, other_frames
from cuppers._impl.formats.atoms.pdb import pdb
from cuppers._impl.formats.atoms.points import OCCUPANCY, SELECT, AtomicPoints, points_of
from cuppers._impl.formats.atoms.splitting import Lines
from cuppers._impl.formats.atoms.structure import Frame, Frames, Structure, chosen
from cuppers._impl.formats.options import FRAME, NAME, Format, Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_NUMBER = r"[-+]?\.?\d[-+.\deE]*"
_XYZ = re.compile(
    r"\s*\d{1,9}[ \t]*\n(?P<comment>.*)\n\s*"
    r"(?:(?P<symbol>[A-Za-z][-+\w']{0,4})|[1-9]\d?|1[01]\d)(?:[ \t]+[-+.\d]\S*){3}(?P<more>.*)"
)
_XYZ_CUT_SHORT = re.compile(r"\d+[ \t]*\n.*\n[ \t]*[A-Za-z]{1,2}\b.*\s*")
_EXTENDED_XYZ = rb"(?i)(\xef\xbb\xbf)?\s*\d+[ \t]*\r?\n(.*[ \t])?(properties|lattice)[ \t]*="
_VECTOR = rf"[ \t]*({_NUMBER}[ \t]+){{2}}{_NUMBER}\s*\n"
_POSCAR = (
    rf".*\n[ \t]*{_NUMBER}.*\n({_VECTOR}){{3}}(\s*[A-Z].*\n)?[ \t\d]+\r?\n(\s*[Ss].*\n)?\s*[DdCcKk]"
)


def _is_xyz(source: Source, reading: Reading) -> bool:
    """A count, a comment and an atom. A table may have a count and a header, and more columns."""
    found = _XYZ.match(source.text) if reading.format in (None, "point-cloud") else None
    if source.suffix == ".xyz" and _XYZ_CUT_SHORT.fullmatch(source.text):
        return True
    if not found or reading.columns is not None or reading.header is not None:
        return False
    if re.search(r"(?i)(properties|lattice)\s*=", found["comment"]):
        return True
    comment = found["comment"].split()
    if len(comment) > 3 and all(re.fullmatch(_NUMBER, cell) for cell in comment[1:]):
        return False  # the first row of a table
    if source.suffix in (".xyz", ".extxyz"):
        return True
    has_fractions = "." in found[0][found.end("comment") :]
    return not found["more"].strip() and (bool(found["symbol"]) or has_fractions)


def _is_pdb(source: Source, reading: Reading) -> bool:
    record = re.compile(r"(?m)\AHEADER    |^(ATOM|HETATM)[ \t\d]*\d[ \t]+\S")
    may_be = reading.format in (None, "point-cloud") and reading.columns is None
    return may_be and record.search(source.text, 0, 1 << 17) is not None


def _is_cif(source: Source, reading: Reading) -> bool:
    starts = re.match(r"(?i)(\s|#.*)*+(data|global)_", source.text)
    return starts is not None and "_atom_site" in source.text


def _in_text(split: Callable[[Lines], Iterator[str]], parse: Callable[[str], Structure]) -> Frames:
    def frames(source: Source, reading: Reading) -> Iterator[Frame]:
        return (partial(parse, text) for text in split(Lines(source.each_line())))

    return frames


def _one_frame(frames: Frames, source: Source, reading: Reading) -> AtomicPoints:
    if (number := reading.frame) is not None:
        [(_, frame)] = chosen(frames, source, reading, slice(number, number + 1 or None))
        return points_of(frame, reading)
    every = frames(source, reading)
    if (first := next(every, None)) is None:
        raise InputError("it holds no atoms")
    points = points_of(first, reading)
    if others := sum(1 for _ in every):
        warn(
            f"it holds {others + 1:,} frames, and only the first was read; choose one with "
            f"{option('frame')}"
        )
    return points


# The frames of each of these formats, by its name.
FRAMES: dict[str | None, Frames] = {}


def _format(noun: str, name: str, frames: Frames, *options: str, **told_by: Any) -> Format:
    FRAMES[name] = frames
    options = (FRAME, SELECT, *options)
    return Format(noun, partial(_one_frame, frames), options, name, **told_by)


FORMATS = (
    _format("a CIF file", "cif", cif_frames, NAME, OCCUPANCY, words=_is_cif, files=r"\.(mm)?cif$"),
    _format("a PDB file", "pdb", _in_text(splitting.pdb, pdb), words=_is_pdb, files=r"\.pdb$"),
    # Many an .xyz file is a plain table, so that name tells nothing.
    _format(
        "an XYZ file",
        "xyz",
        _in_text(splitting.xyz, through_ase.xyz),
        magic=_EXTENDED_XYZ,
        words=_is_xyz,
    ),
    _format("a GRO file", "gro", _in_text(splitting.gro, through_ase.gro), files=r"\.gro$"),
    _format(
        "an SDF file",
        "sdf",
        _in_text(splitting.sdf, through_ase.sdf),
        magic=rb"(.*\n){3}.* V[23]000\s*\n",
        files=r"\.(sdf|mol)$",
    ),
    _format(
        "a LAMMPS dump",
        "lammps-dump",
        _in_text(splitting.lammps_dump, through_ase.lammps_dump),
        magic=rb"(\xef\xbb\xbf)?\s*ITEM: (TIME|UNITS)",
        files=r"\.lammpstrj$",
    ),
    _format(
        "a LAMMPS data file",
        "lammps-data",
        _in_text(splitting.whole, through_ase.lammps_data),
        magic=rb"(?s)(?=.*[\r\n][ \t]*\d+[ \t]+atoms\s).*[\r\n][ \t]*\d+[ \t]+atom types\s",
        files=r"\.(lmp|lammps-data)$",
    ),
    _format(
        "a POSCAR file",
        "poscar",
        _in_text(splitting.poscar, through_ase.poscar),
        magic=_POSCAR.encode(),
        files=r"^(pos|cont)car(?!.*\.(csv|tsv|xyz|cif|pdb)$)|\.(vasp|poscar)$",
    ),
    _format("a file of atoms", "ase", other_frames, files=is_for_ase),
)
