"""Atoms as a file's content, and the filtration that they get."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from cuppers._impl.filtrations.atoms import Atoms
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.cech import as_of_atoms
from cuppers._impl.filtrations.rips_values import crystal_threshold
from cuppers._impl.formats.atoms.structure import Frame, Structure
from cuppers._impl.formats.content import Points, with_notes
from cuppers._impl.formats.options import Reading
from cuppers._impl.support import arguments
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import counted, option
from cuppers.errors import InputError


def _check_occupancy(least: object) -> None:
    if not 0 <= arguments.real(least, option("occupancy")) <= 1:
        raise InputError(f"{option('occupancy')} is from 0 to 1, not {least}")


SELECT = Reading.declare(
    "select", "Use only the atoms of these elements, such as O,Si.", str, "LIST"
)
OCCUPANCY = Reading.declare(
    "occupancy",
    "In a disordered crystal, keep the sites whose occupancy is at least this.",
    float,
    "LEAST",
    check=_check_occupancy,
)
Building.declare(
    "radii", "The atoms' radii in Å: vdw, covalent, or such as Si=2.1,O=1.52.", str, "R"
)


@dataclass(frozen=True)
class AtomicPoints(Points):
    """To a command that knows nothing of atoms, they are their positions."""

    structure: Structure = field(kw_only=True)
    noun = "a set of atoms"

    def __str__(self) -> str:
        atoms = self.structure.atoms
        what = counted(len(self.data), "atom") + " in a cell" * (atoms.cell is not None)
        return with_notes(what, (atoms.formula, *self.notes))

    def crystal(self) -> Atoms:
        """The atoms of one whole cell, if the file gives any."""
        atoms, fill = self.structure.atoms, self.structure.fill
        return atoms if fill is None else fill(atoms)

    def build(self, building: Building) -> Filtered:
        """A crystal is Čech, which is true to it at every scale, unless it is told otherwise."""
        atoms, period = self.structure.atoms, building.period
        is_crystal = period is None and atoms.cell is not None
        if is_crystal and building.metric not in (None, "euclidean"):
            raise InputError(
                f"a crystal is periodic and Euclidean; for another {option('metric')}, pass "
                f"{option('period', 'none')}"
            )
        needs_rips = building.landmarks is not None or building.dtm is not None
        if building.radii is not None or (is_crystal and not needs_rips):
            building = building.but(filtration=building.filtration or "cech")
        if period is None or (isinstance(period, str) and period in ("cell", "none")):
            atoms = self.crystal() if period == "cell" else atoms
            period = atoms.period(period)
            if building.filtration in (None, "rips") and building.threshold is None:
                building = building.but(threshold=crystal_threshold(period))
        building = building.but(period=period, radii=atoms.radii(building.radii))
        return as_of_atoms(Points(atoms.positions).build(building))


def points_of(frame: Frame, reading: Reading) -> AtomicPoints:
    structure = frame().occupied(reading.occupancy)
    structure = replace(structure, atoms=structure.atoms.selected(reading.select))
    return AtomicPoints(structure.atoms.positions, structure.notes, structure=structure)
