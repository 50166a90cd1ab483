"""What an image file holds, and how that becomes a cubical filtration."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.arrays import first_true, place
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_geometry import is_sound, spaced, steps_of
from cuppers._impl.filtrations.cubical_values import periodic_axes, signed_distance, spelled
from cuppers._impl.formats.content import Content, Floats, lengths_of, with_notes
from cuppers._impl.formats.images.channels import Channels, one_channel
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import counted, listed, option
from cuppers.errors import InputError

_OPTIONS = (
    Building.declare(
        "cells", "What the entries of an image are; by default top cells.", ("top", "vertices")
    ),
    Building.declare(
        "periodic", "The axes of an image that wrap: all, or such as 0,2.", str, "AXES"
    ),
    Building.declare("superlevel", "Let the highest entries arrive first.", bool, default=False),
    Building.declare(
        "from_mask",
        "Filter a binary image by signed distance; "
        f"with {option('superlevel', True)}, the space around it.",
        bool,
        default=False,
    ),
    Building.declare(
        "spacing", "The size of a voxel along each axis, in the array's order.", str, "A,B,C"
    ),
    Building.declare(
        "channel",
        "The channel of a colour image: a number from 0, red, green, blue or luminance.",
        metavar="C",
    ),
    Building.declare("label", "Take the mask of this label of a segmentation.", int, "N"),
    Building.declare(
        "missing", "With absent, the NaN entries of an image never arrive.", ("absent",)
    ),
)


@dataclass(frozen=True)
class Image(Content):
    """Values on a grid, in their stored order. Those that stand for "no data" are masked."""

    data: NDArray[Any]
    notes: tuple[str, ...] = ()
    # Where the header says that the entries are. It is not sound if the header lacks a size.
    affine: Floats | None = None
    # An axis of `data` that is no space, or may be none.
    channels: Channels | None = None
    # Of a palette image, the indices whose colours are the `data`.
    labels: NDArray[Any] | None = None
    # Why the entries may not be neighbours. Only a spacing from the user overrules it.
    gap: str | None = None
    # Of a crystal's map, the entries along each axis of its unit cell.
    cell: tuple[int, ...] | None = None
    periodic: tuple[bool, ...] | None = None
    cells: str = "top"
    noun = "an image"

    def __str__(self) -> str:
        notes = list(self.notes)
        if self.affine is not None and not is_sound(self.affine):
            notes.append("its header gives no single size of a voxel")
        if absent := np.count_nonzero(np.ma.getmask(self.data)):
            notes.append(f"{absent:,} without data, which never arrive")
        return with_notes(f"image of {spelled(self.data.shape)} values", notes)

    def build(self, building: Building) -> Cubical:
        if building.filtration not in (None, "cubical"):
            raise InputError(
                f"{option('filtration', building.filtration)} does not apply to an image"
            )
        hint = f"; its axes wrap with {option('periodic')}" * (building.period is not None)
        building.allow(self.noun + hint, "filtration", *_OPTIONS)
        values = self._values(building)
        periodic = building.periodic
        if isinstance(periodic, str):
            periodic = _axes(periodic, values.ndim)
        elif periodic is None:
            periodic = self.periodic or False
        values = self._one_cell(values, periodic_axes(periodic, values.ndim))
        affine = self._affine(building, values.ndim)
        if building.from_mask:  # an entry without data is not in the mask, and stays absent
            distances = signed_distance(np.ma.filled(values, 0), affine, periodic)
            values = np.ma.masked_array(distances, np.ma.getmask(values))
        cells, superlevel = building.cells or self.cells, building.superlevel
        return Cubical(values, cells=cells, periodic=periodic, superlevel=superlevel, affine=affine)

    def _values(self, building: Building) -> NDArray[Any]:
        """One number for each place."""
        if self.labels is not None and building.label is not None and building.channel is None:
            return _mask_of(self.labels, building.label)
        values = one_channel(self.data, self.channels, building.channel, self.labels is not None)
        if values.dtype.kind == "f" and (gaps := np.ma.filled(np.isnan(values), False)).any():
            if building.missing is None:
                raise InputError(
                    f"the entry at {place(first_true(gaps))} is nan; if such entries should never "
                    f"arrive, pass {option('missing', 'absent')}"
                )
            values = np.ma.masked_array(values, gaps)
        return values if building.label is None else _mask_of(values, building.label)

    def _one_cell(self, values: NDArray[Any], wraps: list[bool]) -> NDArray[Any]:
        """A map may cover more than its crystal's cell, or less."""
        for axis, length in enumerate(self.cell or ()):
            if wraps[axis] and values.shape[axis] < length:
                raise InputError(
                    f"axis {axis} cannot be periodic: the map has {values.shape[axis]:,} entries "
                    f"along it, and its unit cell has {length:,}; expand the map to a whole cell"
                )
            if wraps[axis] and length > 0:
                values = values.take(np.arange(length), axis)
        return values

    def _affine(self, building: Building, dimension: int) -> Floats | None:
        """A spacing from the user keeps the header's origin and directions."""
        own = self.affine
        if own is not None and not (len(own) == dimension + 1 and is_sound(own)):
            own = None
        if building.spacing is not None:
            wanted = "one length, or one for each axis as in 2,0.5,0.5"
            given = spaced(lengths_of(building.spacing, "spacing", wanted), dimension)
            return given if own is None else own / np.append(steps_of(own), 1) @ given
        if self.gap is not None:
            raise InputError(f"{self.gap}; to take them as evenly spaced, pass {option('spacing')}")
        if own is None and self.affine is not None and building.from_mask:
            raise InputError(
                "distances need one voxel size along each axis, and its header does not give that; "
                f"pass {option('spacing')}"
            )
        return own


def _mask_of(values: NDArray[Any], label: object) -> NDArray[Any]:
    if isinstance(label, bool) or not isinstance(label, int | np.integer):
        raise InputError(f"{option('label')} is a whole number, not {label!r}")
    mask: NDArray[Any] = values == label
    if not np.ma.filled(mask, False).any():
        found = listed([str(each) for each in np.unique(np.ma.compressed(values)).tolist()])
        raise InputError(f"it has no {option('label', label)}; its values are {found}")
    return mask


def _axes(text: str, count: int) -> list[bool]:
    every = [str(axis) for axis in range(count)]
    named = every if text == "all" else [axis.strip() for axis in text.split(",")]
    if not set(named) <= set(every):
        raise InputError(
            f"{option('periodic')} is all, or axes such as 0,2, not {text!r}: the image has "
            f"{counted(count, 'axis', 'axes')}, numbered from 0"
        )
    return [axis in named for axis in every]
