"""`pores`: the numbers by which porous crystals are screened."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations import periods
from cuppers._impl.filtrations.atoms import Atoms, Radii, as_atoms
from cuppers._impl.filtrations.cech import Cech, lacks_radii
from cuppers._impl.formats.atoms.points import AtomicPoints
from cuppers._impl.formats.export import Part, writer_of
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.read import split
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import Path, Source, blaming, display_name, open_source
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.pickling import Picklable
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import counted, option
from cuppers.analysis.porosity.bonds import bonds_of
from cuppers.analysis.porosity.free_space import Crystal, FreeSpace, largest_probe
from cuppers.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from cuppers._impl.reports.story import Story

REMEDY = "use a smaller cell"


@dataclass(frozen=True, eq=False)
class Pores(Picklable):
    """The pores of a crystal, as `pores` measures them. Lengths are in ångströms.

    Attributes
    ----------
    largest_cavity : float
        The diameter of the largest sphere that fits between the atoms.
    limiting_diameter : float
        The diameter of the largest sphere that can travel through the crystal without end. It is 0
        if the atoms leave no way through.
    channels : list of int
        The dimension of each channel that the probe can travel, the highest first: 1 for a tube, 2
        for a layer and 3 for a network. Channels that are copies under the lattice count once.
    nets : int or None
        How many frameworks of bonds interpenetrate. It is 0 if the bonds make only molecules,
        chains or sheets, and `None` if the elements are not known.
    probe : float
        The radius of the probe.
    cavity_centre, bottleneck_centre : numpy.ndarray
        Where in the cell the largest sphere lies, and where the travelling one is tightest.

    Examples
    --------
    >>> import cuppers
    >>> columns = cuppers.Cech([[0, 0, 0]], period=[6, 8, 2], radii=1)
    >>> found = cuppers.analysis.pores(columns, probe=3.5)
    >>> round(found.limiting_diameter, 6), found.channels
    (8.0, [1])
    """

    largest_cavity: float
    limiting_diameter: float
    channels: list[int]
    nets: int | None
    probe: float
    cavity_centre: Values
    bottleneck_centre: Values
    _positions: Values = field(repr=False)
    _radii: Values = field(repr=False)
    _cell: Values = field(repr=False)
    _kinds: NDArray[np.str_] | None = field(repr=False)

    def __repr__(self) -> str:
        channels = "no channel"
        if self.channels:
            dimensions = ", ".join(f"{dimension}-D" for dimension in self.channels)
            channels = f"{counted(len(self.channels), 'channel')} ({dimensions})"
        nets = "" if self.nets is None else f"; {counted(self.nets, 'net')}"
        return (
            f"<Pores: largest cavity {self.largest_cavity:.3f}, limiting diameter "
            f"{self.limiting_diameter:.3f}; a probe of radius {self.probe:g} has {channels}{nets}>"
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the atoms, the channels, the largest cavity and the bottleneck.

        A channel is drawn as the space that the probe's centre can reach. The picture is centred
        on the largest cavity, and repeats a short cell.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            A 3-D Axes to draw on. By default it makes a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from cuppers.analysis.porosity.picture import draw

        return draw(self, Crystal(self._positions, self._radii, self._cell), self._kinds, ax)

    def export(self, path: Path) -> None:
        """Write the wall of the largest cavity as a .vtk or .ply file.

        The wall is a closed surface of triangles, whose corners are the centres of atoms. It is in
        one piece, so it may reach beyond the cell. Of several equal cavities, it takes one.

        Parameters
        ----------
        path : str or path-like
            Its ending chooses the format.
        """
        write = writer_of(display_name(path))
        if not self.largest_cavity:
            raise InputError("the atoms fill all space, so there is no cavity to export")
        crystal = Crystal(self._positions, self._radii, self._cell)
        with Watch(REMEDY) as watch:
            corners = FreeSpace(crystal, self.largest_cavity / 2, watch).wall(watch)
        away = self.cavity_centre - corners.mean(axis=(0, 1))
        corners += np.round(away @ np.linalg.inv(self._cell)) @ self._cell
        points, indices = np.unique(corners.reshape(-1, 3), return_inverse=True, axis=0)
        fields = {"diameter double": self.largest_cavity}
        wall = Part(2, points, indices.reshape(-1, 3), "the largest cavity", fields)
        write_atomically(path, write([wall]))

    def _story(self) -> Story:
        from cuppers.analysis.porosity.story import story_of

        return story_of(self, Crystal(self._positions, self._radii, self._cell), self._kinds)


def pores(crystal: Any, radii: Radii = "vdw", probe: float = 1.2, **options: Any) -> Pores:
    """The largest cavity, the limiting diameter, the channels and the nets of a crystal.

    Atoms are hard spheres. The answers are exact for any cell and for unequal radii.

    Parameters
    ----------
    crystal : str, path-like, ase.Atoms or Cech
        A file of atoms, or the atoms themselves, periodic in three directions. A `Cech` filtration
        brings its own radii. Plain points with none have the radius 0, but atoms must have some.
    radii : str, mapping or array_like
        "vdw" for the van der Waals radii of the CCDC, which are Zeo++'s; "covalent"; a mapping from
        elements; text such as "Si=2.1,O=1.52" or "vdw,Zn=1.2"; or one radius for each atom.
    probe : float
        The radius of the probe, which decides only what counts as a channel.
    **options
        Those of `cuppers.read` that say how to read a file, such as `select`, `occupancy` and
        `frame`.

    Returns
    -------
    Pores

    Examples
    --------
    Balls of radius 1, six apart, leave a cavity at the centre of each cube of them.

    >>> import cuppers
    >>> found = cuppers.analysis.pores(cuppers.Cech([[0, 0, 0]], period=6, radii=[1]))
    >>> round(found.largest_cavity, 6) == round(6 * 3**0.5 - 2, 6), found.channels
    (True, [3])
    """
    probe = as_probe(probe)
    reading, building = split(**options)
    building.allow("pores")
    if isinstance(crystal, str | os.PathLike):
        with blaming(crystal):
            return pores_of_atoms(crystal_in(open_source(crystal), reading), radii, probe)
    if (atoms := as_atoms(crystal)) is not None:
        reading.allow("atoms that are not in a file", "select")
        return pores_of_atoms(atoms.selected(reading.select), radii, probe)
    if not isinstance(crystal, Cech):
        raise InputError(
            f"pores takes a path, an ase.Atoms or a periodic Cech, not {type(crystal).__name__}"
        )
    reading.allow("a Cech filtration")
    if not (isinstance(radii, str) and radii == "vdw"):
        raise InputError(f"a Cech filtration has its own radii, so pass {option('radii')} to it")
    if lacks_radii(crystal):
        raise InputError(
            f"this Cech filtration of atoms has no radii; pass {option('radii', 'vdw')} to the "
            "read, frames or Cech that made it"
        )
    return _measure(crystal, None, probe)


def as_probe(probe: object) -> float:
    if not 0 <= (radius := arguments.real(probe, option("probe"))) < 1e100:
        raise InputError(f"{option('probe')} is a radius, so 0 or more; not {probe}")
    return radius


def crystal_in(source: Source, reading: Reading) -> Atoms:
    content = parse(source, reading)
    if not isinstance(content, AtomicPoints):
        raise InputError(f"it holds {content.noun}, and pores need the atoms of a crystal")
    return content.crystal()


def pores_of_atoms(atoms: Atoms, radii: Radii, probe: float) -> Pores:
    return _measure(Cech(atoms, radii=radii), atoms.kinds, probe)


def _measure(balls: Cech, kinds: NDArray[np.str_] | None, probe: float) -> Pores:
    positions, period = balls.points, balls.period or ()
    assert positions is not None
    if not period or periods.lattice_of(period).reduced.shape != (3, 3):
        raise InputError("pores need a cell that is periodic in all three directions of space")
    radii = np.zeros(len(positions)) if balls.radii is None else balls.radii
    crystal = Crystal(positions, radii, periods.lattice_of(period).basis)
    with Watch(REMEDY) as watch:
        space = FreeSpace(crystal, probe, watch)
        cavity = largest_probe(space, FreeSpace.widest_room, watch)
        bottleneck = largest_probe(space, FreeSpace.bottleneck, watch)
        channels = [dimension for dimension, _ in space.channels()]
    bonds = bonds_of(positions, kinds, crystal.cell)
    nets = None if bonds is None else bonds.nets(len(positions))
    centres = periods.in_box(np.array([cavity.centre, bottleneck.centre]), period)
    diameters = 2.0 * cavity.radius, 2.0 * bottleneck.radius
    return Pores(*diameters, channels, nets, probe, centres[0], centres[1], *crystal, kinds)
