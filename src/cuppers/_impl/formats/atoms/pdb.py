"""Entries of the Protein Data Bank, which are molecules unless their crystal is asked for.

The records are read here, since ASE and gemmi both need exact columns, gemmi takes a damaged
coordinate for 0, and it gathers the atoms by residue, so that their rows would not be the file's.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cuppers._impl.filtrations.atoms import Atoms
from cuppers._impl.formats.atoms import symmetry
from cuppers._impl.formats.atoms.labels import kinds_of_names
from cuppers._impl.formats.atoms.structure import Structure
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, quoted
from cuppers.errors import InputError

# Those of a space group, in a cell with these lengths and angles.
Operators = Callable[[list[float]], Values]

_DECIMAL = re.compile(r"-?\d*\.\d+")


class Site(NamedTuple):
    """One row of atoms. An atom that has several places marks each as an `alternative`."""

    place: list[float]
    element: str
    name: str
    residue: str
    residue_id: str = ""
    alternative: str = ""


def pdb(text: str) -> Structure:
    """The ATOM and HETATM records of one model."""
    sites, numbers, group = [], None, ""
    for line in text.split("\n"):
        try:
            if line.startswith(("ATOM", "HETATM")):
                sites.append(_site(line))
            elif line.startswith("CRYST1"):
                _, *cell, group = [*line.split(maxsplit=7), "P 1"][:8]
                numbers = np.array(cell, float).reshape(6).tolist()
        except ValueError:
            raise InputError(f"the record {quoted(line)} is damaged or cut short") from None
    # The group's name has eleven columns, and a count follows it.
    return molecule(sites, numbers, partial(symmetry.named_operators, group[:11].strip()))


def _site(line: str) -> Site:
    if line[34:51:8] != "...":  # its columns were not kept
        _, _, name, residue, *_ = line.replace("HETATM", "HETATM ").split()
        x, y, z = map(float, _DECIMAL.findall(line)[:3])
        return Site([x, y, z], "", name, residue)
    if len(line) < 54:
        raise ValueError
    place = [float(line[start : start + 8]) for start in (30, 38, 46)]
    element, name, residue = line[76:78].strip(), line[12:16].strip(), line[17:20].strip()
    return Site(place, element * element.isalpha(), name, residue, line[21:27], line[16].strip())


def molecule(sites: list[Site], numbers: list[float] | None, operators: Operators) -> Structure:
    """Each residue in the first of its alternatives. `numbers` are lengths and angles."""
    first: dict[str, str] = {}
    kept = [
        site
        for site in sites
        if not site.alternative
        or first.setdefault(site.residue_id, site.alternative) == site.alternative
    ]
    kinds = kinds_of_names([site.name for site in kept], [site.residue for site in kept])
    if any(stated := [site.element for site in kept]):
        symbols = kinds_of_names([element.capitalize() for element in stated])
        kinds = np.where(symbols == "", kinds, symbols)
    atoms = Atoms(np.array([site.place for site in kept]), kinds)
    others = len(sites) - len(kept)
    notes = (f"{counted(others, 'alternate place')} left out",) if others else ()
    if numbers is None or numbers[:3] == [1, 1, 1]:  # which stands for no cell
        return Structure(atoms, notes)
    return Structure(atoms, notes, fill=partial(_crystal, numbers, operators))


def _crystal(numbers: list[float], operators: Operators, atoms: Atoms) -> Atoms:
    cell = symmetry.cell_of(numbers)
    if len(matrices := operators(numbers)) == 1:
        return Atoms(atoms.positions, atoms.kinds, cell)
    fractions = atoms.positions @ np.linalg.inv(cell)
    filled = symmetry.fill(fractions, np.ones(len(fractions)), cell, matrices)
    return Atoms(filled.fractions @ cell, atoms.kinds[filled.sites], cell)
