"""Atoms as the points of a filtration: their elements give radii, and their cell a period.

Lengths are in ångströms. ASE is imported only once there are atoms.
"""

from __future__ import annotations

import functools
import sys
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import listed, option, printable, quoted
from cuppers.errors import InputError

Radii: TypeAlias = str | Mapping[Any, float] | Sequence[float] | NDArray[Any]
Select: TypeAlias = str | Sequence[str | int]

# The van der Waals radii of the Cambridge Crystallographic Data Centre, which are also Zeo++'s.
# They are from Bondi, J. Phys. Chem. 68 (1964) 441, and for hydrogen from Rowland and Taylor,
# J. Phys. Chem. 100 (1996) 7384. The CCDC gives every other element 2 Å.
_VAN_DER_WAALS = {
    "H": 1.09, "He": 1.40, "Li": 1.82, "C": 1.70, "N": 1.55, "O": 1.52, "F": 1.47, "Ne": 1.54,
    "Na": 2.27, "Mg": 1.73, "Si": 2.10, "P": 1.80, "S": 1.80, "Cl": 1.75, "Ar": 1.88, "K": 2.75,
    "Ni": 1.63, "Cu": 1.40, "Zn": 1.39, "Ga": 1.87, "As": 1.85, "Se": 1.90, "Br": 1.85, "Kr": 2.02,
    "Pd": 1.63, "Ag": 1.72, "Cd": 1.58, "In": 1.93, "Sn": 2.17, "Te": 2.06, "I": 1.98, "Xe": 2.16,
    "Pt": 1.72, "Au": 1.66, "Hg": 1.55, "Tl": 1.96, "Pb": 2.02, "U": 1.86,
}  # fmt: skip
# Cordero and others, Dalton Trans. (2008) 2832, stop at curium. ASE pads their table.
_LAST_COVALENT = 96


@dataclass(frozen=True)
class Atoms:
    """Each atom's kind is its element or, where that is not known, its label or LAMMPS type.

    The rows of `cell` are the one to three vectors along which the atoms repeat.
    """

    positions: Values
    kinds: NDArray[np.str_]
    cell: Values | None = None

    @property
    def formula(self) -> str:
        counts = sorted(Counter(self.kinds.tolist()).items())
        parts = [f"{count:,} {'of type ' * kind.isdigit()}{kind}" for kind, count in counts]
        return printable(", ".join(parts[:12]) + ", …" * (len(parts) > 12))

    def selected(self, select: Select | None) -> Atoms:
        """Only the atoms of these kinds, which may be text such as "O,Si"."""
        if select is None:
            return self
        if isinstance(select, str):
            select = select.replace(",", " ").split()
        elif not arguments.is_several(select):
            raise InputError(f"{option('select')} is a list of elements, not {select!r}")
        present = np.unique(self.kinds).tolist()
        wanted = [_kind(name, present) for name in select]
        # One list may serve many files, so an element may be absent. A misspelling may not.
        unknown = [kind for kind in wanted if kind not in present and kind not in elements()]
        kept = np.isin(self.kinds, wanted)
        if unknown or not kept.any():
            raise InputError(
                f"{option('select')} finds no {listed(unknown or wanted) or 'name'} among the "
                f"atoms, which are {listed(present)}"
            )
        return self.only(kept)

    def only(self, kept: NDArray[np.bool_]) -> Atoms:
        return replace(self, positions=self.positions[kept], kinds=self.kinds[kept])

    def radii(self, radii: Any) -> Any:
        """One an atom, if `radii` is a table's name or a mapping. Anything else is returned."""
        if not isinstance(radii, str | Mapping):
            return radii
        distinct, indices = np.unique(self.kinds, return_inverse=True)
        present = distinct.tolist()
        table = {_kind(name, present): radius for name, radius in radius_table(radii).items()}
        if lacking := [kind for kind in present if kind not in table]:
            example = f"vdw,{lacking[0]}=1.5"
            raise InputError(
                f"there is no radius for {listed(lacking)}; give each one, as in "
                f"{option('radii', example)}, or leave those atoms out"
            )
        return np.array([table[kind] for kind in present])[indices]

    def period(self, period: Any) -> Any:
        """What is meant by "cell", by "none", and by saying nothing."""
        if period is not None and not isinstance(period, str):
            return period
        if period not in (None, "cell", "none"):
            raise InputError(f"{option('period')} may be cell or none, but not {quoted(period)}")
        if period == "cell" and self.cell is None:
            raise InputError(f"the atoms have no periodic cell; give one with {option('period')}")
        if period == "none" or self.cell is None:
            return None
        # A box along the axes is told by its lengths, and other cells by their vectors.
        axes, lengths = self.cell.argmax(axis=1), np.full(3, np.inf)
        lengths[axes] = self.cell.max(axis=1)
        is_box = np.allclose(
            self.cell / lengths[axes, None].clip(1e-300), np.eye(3)[axes], 0, 1e-12
        )
        return lengths if is_box and (np.diff(axes) > 0).all() else self.cell


def _kind(name: object, present: Collection[str]) -> str:
    """Letter case does not matter, except between a label such as CA and an element."""
    text = str(name).strip()
    return text.capitalize() if text not in present and text.capitalize() in elements() else text


@functools.cache
def elements() -> tuple[str, ...]:
    """Their symbols, from hydrogen on."""
    return tuple(need("ase.data", "molecules").chemical_symbols[1:])


def radius_table(radii: str | Mapping[Any, float]) -> dict[str, float]:
    """From a mapping, or from text such as "vdw", "Si=2.1,O=1.52" or "vdw,Zn=1.2"."""
    if isinstance(radii, Mapping):
        return {str(kind): _radius(kind, radius) for kind, radius in radii.items()}
    named: dict[str, float] = {}
    given: dict[str, float] = {}
    for part in radii.split(","):
        name, equals, number = (each.strip() for each in part.partition("="))
        if equals:
            given[name] = _radius(name, number)
        elif name.lower() == "vdw":
            named = {symbol: _VAN_DER_WAALS.get(symbol, 2.0) for symbol in elements()}
        elif name.lower() == "covalent":
            known = need("ase.data", "molecules").covalent_radii[1 : _LAST_COVALENT + 1]
            named = dict(zip(elements(), known.tolist(), strict=False))
        else:
            raise InputError(
                f"{option('radii')} is vdw, covalent, or radii such as Si=2.1,O=1.52; "
                f"not {quoted(radii)}"
            )
    return named | given


def _radius(kind: object, given: Any) -> float:
    try:
        radius = float(given)
    except (TypeError, ValueError):
        radius = np.nan
    if not 0 <= radius < np.inf:
        raise InputError(
            f"the radius of {quoted(str(kind))} must be a number, 0 or more, "
            f"not {quoted(str(given))}"
        )
    return radius


def as_atoms(given: Any) -> Atoms | None:
    """`None` unless it is ours or an `ase.Atoms`."""
    if isinstance(given, Atoms):
        return given
    ase = sys.modules.get("ase")
    return from_ase(given) if ase is not None and isinstance(given, ase.Atoms) else None


def from_ase(given: Any) -> Atoms:
    # ASE writes a vector of zeros for one that is not known.
    repeats = given.pbc & given.cell.array.any(axis=1)
    cell = given.cell.array[repeats] if repeats.any() else None
    return Atoms(given.get_positions(), np.array(given.get_chemical_symbols(), str), cell)


def unpack(points: Any, period: Any, radii: Any = None) -> tuple[Any, Any, Any]:
    """The same three arguments as numbers, where the points are atoms."""
    if (atoms := as_atoms(points)) is not None:
        return atoms.positions, atoms.period(period), atoms.radii(radii)
    if isinstance(radii, str | Mapping):
        raise InputError(
            f"{option('radii')} by element need atoms, such as an ase.Atoms; for plain points, "
            "give a radius for each"
        )
    return points, period, radii
