"""From what a file calls its atoms to their elements. Where that would be a guess, the label stays.

An atom that keeps its label has no radius until the user gives it one.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.atoms import elements
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need

# Force fields add letters to these: OW is the oxygen of water, and CA is a protein's α carbon.
_ORGANIC = tuple("HCNOSP")
_ISOTOPES = {"D": "H", "T": "H"}
# Near enough for a mass that was rounded, and too near for CH₂ to pass for nitrogen.
_MASS_TOLERANCE = 1e-3


def kinds_of_names(names: Sequence[str], residues: Sequence[str] = ()) -> NDArray[np.str_]:
    """The kinds of atoms with names such as Si, SI, Si4+, O12 or OW, in their residues if any."""
    symbols = set(elements())
    atoms = list(zip(names, residues or [""] * len(names), strict=True))
    is_plain = all(_symbol(name) in symbols for name in set(names))

    def kind(name: str, residue: str) -> str:
        letters, symbol = _letters(name), _symbol(name)
        if letters.startswith(_ORGANIC) and _is_in_polymer(residue):
            return letters[0]
        if symbol in symbols:
            is_doubtful = letters.isupper() and letters[1:] and letters.startswith(_ORGANIC)
            is_sure = is_plain or letters in ("CL", "SI", _letters(residue))
            return name if is_doubtful and not is_sure else symbol
        return symbol[0] if symbol.startswith(_ORGANIC) and symbol[:2] not in symbols else name

    kinds = {atom: kind(*atom) for atom in set(atoms)}
    return np.array([kinds[atom] for atom in atoms], str)


def kinds_of_masses(masses: Values, types: NDArray[np.str_]) -> NDArray[np.str_]:
    """Elements for the atoms that weigh what one does, and LAMMPS's types for the others."""
    known = need("ase.data", "molecules").atomic_masses[1:]
    distinct, indices = np.unique(masses, return_inverse=True)
    errors = np.abs(distinct[:, None] / known - 1)
    nearest = np.array(elements())[errors.argmin(axis=1)]
    return np.where(errors.min(axis=1)[indices] < _MASS_TOLERANCE, nearest[indices], types)


def _letters(name: str) -> str:
    found = re.search("[A-Za-z]+", name)
    return found[0] if found else ""


def _symbol(name: str) -> str:
    symbol = _letters(name).capitalize()
    return _ISOTOPES.get(symbol, symbol)


def _is_in_polymer(residue: str) -> bool:
    known = need("gemmi", "molecules").find_tabulated_residue(residue) if residue else None
    return known is not None and known.is_standard()
