"""One frame, read by ASE. What is added here is what ASE would guess, or take on trust."""

from __future__ import annotations

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.atoms import elements, from_ase
from cuppers._impl.formats.atoms.labels import kinds_of_masses, kinds_of_names
from cuppers._impl.formats.atoms.structure import Structure
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import counted, quoted
from cuppers.errors import InputError

# A key of extended XYZ, and its value in any of the quotes and brackets that the format allows.
_PAIR = re.compile(
    r"""(?<!\S)(\w+)\s*=\s*("(?:[^"\\]|\\.)*"|'[^']*'|\{[^}]*\}|\[(?:[^][]|\[[^][]*\])*\]|\S+)"""
)
_FLAGS = {"t": "T", "true": "T", "1": "T", "f": "F", "false": "F", "0": "F"}
# LAMMPS's units that have a length other than the ångström. Those of `lj` have none.
_OTHER_LENGTHS = ("si", "cgs", "electron", "micro", "nano")


def _read(text: str, format: str, what: str, **options: Any) -> Any:
    library = need("ase.io", "molecules")
    with reading_as(what):
        return library.read(io.StringIO(text), 0, format, parallel=False, **options)


def _structure(atoms: Any, kinds: NDArray[np.str_], *notes: str) -> Structure:
    return Structure(replace(from_ase(atoms), kinds=kinds), notes)


def xyz(text: str) -> Structure:
    """XYZ, or extended XYZ. Of its comment, ASE sees only the three keys that matter."""
    count, comment, *rows = text.split("\n")
    pairs = {
        key.lower(): re.findall(r"""[^][\s,"'{}]+""", value)
        for key, value in _PAIR.findall(comment)
    }
    fields = "".join(pairs.get("properties", ["species:S:1:pos:R:3"])).split(":")
    # The species are kept as text, since they need not be elements.
    renamed = {"species": "names", "element": "names", "z": "proton_counts", "pos": "pos"}
    names = [renamed.get(name.lower(), f"other{k}") for k, name in enumerate(fields[::3])]
    if "pos" not in names:
        raise InputError("its Properties name no column pos")
    fields[::3] = names
    keys = {"Properties": ":".join(fields), "Lattice": " ".join(pairs.get("lattice", ()))}
    flags = [_FLAGS.get(flag.lower()) for flag in pairs.get("pbc", ())]
    if None in flags or len(flags) not in (0, 1, 3):
        raise InputError(f"pbc is three of T and F, not {quoted(' '.join(pairs['pbc']))}")
    keys["pbc"] = " ".join(map(str, flags))
    vectors = [row.split()[1:] for row in rows[int(count) :] if row]
    if vectors:
        keys["Lattice"] = " ".join([*(x for each in vectors for x in each), *"0" * 6][:9])
    comment = " ".join(f'{key}="{value}"' for key, value in keys.items() if value)
    atoms = _read("\n".join([count, comment, *rows[: int(count)]]), "extxyz", "XYZ file")

    found = atoms.arrays.get("names", atoms.arrays.get("proton_counts", atoms.symbols))
    symbols = {str(number): symbol for number, symbol in enumerate(elements(), 1)}
    kinds = kinds_of_names([str(name) for name in found])
    # Numbers are atomic numbers, but for LAMMPS's types, which count from 1 without a gap.
    present = set(kinds.tolist())
    if (
        "proton_counts" in names
        or len(present) == 0
        or present != set(list(symbols)[: len(present)])
    ):
        kinds = np.array([symbols.get(kind, kind) for kind in kinds.tolist()], str)
    return _structure(atoms, kinds)


def gro(text: str) -> Structure:
    # Velocities are not needed, and need not be whole.
    title, count, *rows, box = text.removesuffix("\n").split("\n")
    if any(row[24:41:8] != "..." or len(row) < 44 for row in rows):
        raise InputError("its atoms need three coordinates in columns 21 to 44, each as in 1.234")
    kept = "\n".join([title, count, *(row[:44] for row in rows), box, ""])
    atoms = _read(kept, "gromacs", "GRO file")
    names, residues = (atoms.arrays[key].tolist() for key in ("atomtypes", "residuenames"))
    return _structure(atoms, kinds_of_names(names, residues), "converted from nm to Å")


def sdf(text: str) -> Structure:
    if "V3000" in "".join(text.split("\n")[3:4]):
        raise InputError("ASE does not read V3000 molecules; save it as V2000, XYZ or PDB")
    return Structure(from_ase(_read(text, "sdf", "SDF file")))


def poscar(text: str) -> Structure:
    return Structure(from_ase(_read(text, "vasp", "POSCAR file")))


def lammps_data(text: str) -> Structure:
    claim = re.search(r"\n\s*(\d{1,12})\s+atoms\b", text)
    section = re.search(r"\n[ \t]*Atoms\b.*\n((?:[ \t]*(?:\d.*)?(?:\n|$))*)", text)
    rows = [row for row in section[1].split("\n") if row.strip()] if section else []
    if not claim or int(claim[1]) != len(rows):
        claimed = counted(int(claim[1]), "atom") if claim else "no atoms"
        raise InputError(
            f"it is damaged or cut short: it claims {claimed}, and lists {len(rows):,}"
        )
    if (
        rows
        and len(rows[0].partition("#")[0].split()) in (6, 9)
        and not re.search(r"Atoms *#", text)
    ):
        raise InputError(
            "its atoms may have charges or molecules; name the style, as in Atoms # charge"
        )
    stated = re.match(r".*\bunits = (\w+)", text)
    units = stated[1] if stated else "metal"
    options, notes = _in_angstroms(units)
    atoms = _read(text, "lammps-data", "LAMMPS data file", **options)
    kinds = atoms.arrays["type"].astype(str)
    if atoms.has("masses") and units != "lj":
        kinds = kinds_of_masses(atoms.get_masses(), kinds)
    elif "Atom Type Labels" in text and (atoms.numbers != atoms.arrays["type"]).any():
        kinds = from_ase(atoms).kinds
    return _structure(atoms, kinds, *notes)


def lammps_dump(text: str) -> Structure:
    stated = re.match(r"ITEM: UNITS\s+(\w+)", text)
    options, notes = _in_angstroms(stated[1] if stated else "metal")
    head, columns, rows = re.split(r"(ITEM: ATOMS.*)", text, maxsplit=1)
    if not re.search(r"ITEM: BOX BOUNDS.*( [pfsm]{2}){3}\s*\n", head):
        raise InputError(
            "its ITEM: BOX BOUNDS does not say which sides are periodic, as in pp pp ff"
        )
    with reading_as("LAMMPS dump"):
        table = np.loadtxt(io.StringIO(rows), str, comments=None, ndmin=2)
        names = columns.split()[2:]
        if "id" in names:
            table = table[table[:, names.index("id")].astype(np.int64).argsort(kind="stable")]
        column = dict(zip(names, table.T, strict=True))
        masses = column["mass"].astype(float) if "mass" in column else None
    # ASE would take a type for an atomic number, and any mass for an element's. It gets neither.
    axes = [name for name in names if re.fullmatch("[xyz]s?u?", name)]
    places = (" ".join(("1", *row)) for row in zip(*map(column.__getitem__, axes), strict=True))
    text = "\n".join([f"{head}ITEM: ATOMS type {' '.join(axes)}", *places, ""])
    atoms = _read(text, "lammps-dump-text", "LAMMPS dump", **options)
    if "x" not in axes and ("xs" in axes or "xu" not in axes):
        atoms.translate(atoms.get_celldisp().ravel())  # ASE scales from the origin, not the corner
    labels = column.get("element", column.get("type", np.full(len(table), "1")))
    kinds = kinds_of_names(labels.tolist())
    if masses is not None and "element" not in column:
        kinds = kinds_of_masses(masses, kinds)
    return _structure(atoms, kinds, *notes)


def _in_angstroms(units: str) -> tuple[dict[str, str], list[str]]:
    """ASE's options for a LAMMPS file that states these units, and a note if they change it."""
    if units not in _OTHER_LENGTHS:
        return {}, []
    return {"units": units}, [f"converted from {units} units to Å"]
