"""What an image file holds, and how that becomes a cubical filtration."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.filtrations.cubical_values import signed_distance
from cuppers._impl.formats.content import Content, with_notes
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import counted, option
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
)
Building.declare(
    "spacing", "The size of a voxel along each axis, in the array's order.", str, "A,B,C"
)
Building.declare(
    "channel", "Which channel of a colour image: a number, red, green, blue or luminance.", str, "C"
)
Building.declare("label", "Take the mask of this label of a segmentation.", int, "N")
Building.declare("missing", "With absent, the NaN entries of an image never arrive.", ("absent",))


@dataclass(frozen=True)
class Image(Content):
    """Values on a grid, which may be masked. The file may say which axes are `periodic`."""

    data: NDArray[Any]
    notes: tuple[str, ...] = ()
    periodic: tuple[bool, ...] | None = None
    noun = "an image"

    def __str__(self) -> str:
        return with_notes(f"image of {' × '.join(map(str, self.data.shape))} values", self.notes)

    def build(self, building: Building) -> Cubical:
        if building.filtration not in (None, "cubical"):
            raise InputError(
                f"{option('filtration', building.filtration)} does not apply to an image"
            )
        hint = f"; its axes wrap with {option('periodic')}" * (building.period is not None)
        building.allow(self.noun + hint, "filtration", *_OPTIONS)
        periodic = building.periodic
        if isinstance(periodic, str):
            periodic = _axes(periodic, self.data.ndim)
        elif periodic is None:
            periodic = self.periodic or False
        values = signed_distance(self.data, None, periodic) if building.from_mask else self.data
        cells = building.cells or "top"
        return Cubical(values, cells=cells, periodic=periodic, superlevel=building.superlevel)


def _axes(text: str, count: int) -> list[bool]:
    every = [str(axis) for axis in range(count)]
    named = every if text == "all" else [axis.strip() for axis in text.split(",")]
    if not set(named) <= set(every):
        raise InputError(
            f"{option('periodic')} is all, or axes such as 0,2, not {text!r}: the image has "
            f"{counted(count, 'axis', 'axes')}, numbered from 0"
        )
    return [axis in named for axis in every]
