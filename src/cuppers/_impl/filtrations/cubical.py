"""The filtration of an image, a volume or any other array by cubes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cuppers._impl import native
from cuppers._impl.filtrations import cubical_geometry, cubical_values
from cuppers._impl.filtrations.base import Bound, Description, Detail, Filtered, Kind, read_only
from cuppers._impl.filtrations.core import Core, Wanted
from cuppers._impl.filtrations.cubical_core import CubicalCore
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.tensors import Tensor
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_CELLS = ("top", "vertices")


def _describe(description: Description) -> str:
    details = description.details
    cells = "top cells" if details["cells"] == "top" else "vertices"
    words = [f"cubical filtration of {cubical_values.spelled(details['shape'])} {cells}"]
    if axes := [str(axis) for axis, wraps in enumerate(details["periodic"]) if wraps]:
        where = f" on {'axes' if axes[1:] else 'axis'} {', '.join(axes)}"
        words.append("periodic" if all(details["periodic"]) else f"periodic{where}")
    if details["superlevel"]:
        words.append("superlevel")
    if "affine" in details:
        steps = cubical_geometry.steps_of(np.array(details["affine"], dtype=np.float64))
        words.append(f"spacing {' × '.join(f'{step:.4g}' for step in steps)}")
    return ", ".join(words)


def _bound(one: Description, other: Description, apart: float) -> Bound | str:
    for name in ("shape", "cells", "periodic", "superlevel"):
        if one.details[name] != other.details[name]:
            return f"the two grids differ in {name if name == 'shape' else option(name)}"
    if apart == math.inf:
        return "the two grids are masked differently"
    return Bound("supremum", apart)


def _evaluate(description: Description, labels: Any, given: Any, cells: Rows) -> Any:
    data, shape = Tensor(given), tuple(description.details["shape"])
    data.require(data.shape == shape, f"a grid of shape {shape}")
    values = data.array[tuple(cells.T)]
    return 0 - values if description.details["superlevel"] else values


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(type(each) is kind for each in value)


def _is_affine(value: Any) -> bool:
    return (
        _is_list_of(list, value)
        and len(value) > 1
        and all(_is_list_of(float, row) and len(row) == len(value) for row in value)
        and cubical_geometry.is_sound(np.array(value))
    )


class Cubical(Filtered):
    """The filtration of an image or a volume, whose entries arrive from the lowest value up.

    The array may have any number of dimensions. The shape at the value t is made of the entries
    that are at most t, so it is what you would get by thresholding the array there.

    Parameters
    ----------
    values : array_like
        The value at which each entry arrives. A masked entry never arrives, nor does `inf`.
    cells : {"top", "vertices"}
        With "top" each entry is a pixel or a voxel, and a face arrives with the first entry that it
        touches. With "vertices" each entry is a vertex, and a cube arrives with its last corner.
    periodic : bool or sequence of bool
        Whether the axes wrap around: one flag, or one for each axis.
    superlevel : bool
        Negates the values first, so the highest arrive first and the bars are those of `-values`.
    affine : array_like, optional
        For d axes, the (d + 1) × (d + 1) matrix that takes the index of an entry to its centre in
        the world, as in nibabel. It places plots and exports, and gives loops their lengths. It
        changes no bar, and cells stay indices.

    Examples
    --------
    A ring of low pixels is a loop, until the pixel in its middle fills it.

    >>> import cuppers
    >>> image = [[1, 1, 1], [1, 5, 1], [1, 1, 1]]
    >>> (loop,) = cuppers.persistence(cuppers.Cubical(image)).ordinary(1)
    >>> loop.birth, loop.death, loop.death_cell
    (1.0, 5.0, (1, 1))
    """

    _kind = Kind(
        "cubical",
        describe=_describe,
        remedy=f"{cubical_values.SMALLER}; in noise, set a least length for bars, or smooth it",
        bound=_bound,
        options=("cells", "periodic", "superlevel", "affine"),
        details={
            "shape": Detail(lambda it: _is_list_of(int, it) and min(it) > 0, is_required=True),
            "cells": Detail(lambda it: it in _CELLS, is_required=True),
            "periodic": Detail(lambda it: _is_list_of(bool, it), is_required=True),
            "superlevel": Detail(lambda it: isinstance(it, bool), is_required=True),
            "affine": Detail(_is_affine, version=3),
        },
        evaluate=_evaluate,
        version=2,
    )

    def __init__(
        self,
        values: Any,
        *,
        cells: str = "top",
        periodic: bool | Sequence[bool] = False,
        superlevel: bool = False,
        affine: Any = None,
    ) -> None:
        if not isinstance(cells, str) or cells not in _CELLS:
            raise InputError(f'{option("cells")} is "top" or "vertices", not {cells!r}')
        superlevel = arguments.flag(superlevel, option("superlevel"))
        array, masked = cubical_values.as_grid(values, "the values")
        wraps = cubical_values.periodic_axes(periodic, array.ndim)
        self._padded = cubical_values.padded(array, masked, wraps, superlevel)
        details = {
            "shape": list(array.shape),
            "cells": cells,
            "periodic": wraps,
            "superlevel": superlevel,
        }
        if affine is not None:
            details["affine"] = cubical_geometry.as_affine(affine, array.ndim).tolist()
        self._description = Description(
            "cubical", array.size, dimension=array.ndim, details=details
        )

    @classmethod
    def from_mask(
        cls,
        mask: Any,
        *,
        spacing: float | Sequence[float] | None = None,
        periodic: bool | Sequence[bool] = False,
        affine: Any = None,
    ) -> Cubical:
        """The filtration of a binary image by signed distance, which is negative inside the mask.

        The shape at the value 0 is the mask itself. It is thinner before that, and thicker after. A
        false entry has its distance to the nearest true one, and a true entry has minus its
        distance to the nearest false one. Distances are between centres, in the units of the world.

        Parameters
        ----------
        mask : array_like
            True and false, or 0 and one other number.
        spacing : float or sequence of float, optional
            The size of a voxel: one length, or one for each axis. It stands for a diagonal affine.
        periodic : bool or sequence of bool
            As in `Cubical`. Distances are then taken across the walls too.
        affine : array_like, optional
            As in `Cubical`, in place of `spacing`. Its axes need not be at right angles.

        Examples
        --------
        >>> import cuppers
        >>> cuppers.Cubical.from_mask([1, 1, 0, 0], spacing=0.5).values.tolist()
        [-1.0, -0.5, 0.5, 1.0]
        """
        if spacing is not None and affine is not None:
            raise InputError("spacing and affine each give the size of a voxel; pass one")
        mask = cubical_values.as_mask(mask)
        if spacing is not None:
            affine = cubical_geometry.spaced(spacing, mask.ndim)
        elif affine is not None:
            affine = cubical_geometry.as_affine(affine, mask.ndim)
        distances = cubical_values.signed_distance(mask, affine, periodic)
        return cls(distances, periodic=periodic, affine=affine)

    @property
    def values(self) -> Values:
        """The array, in float64 and not negated. Entries that never arrive are infinite."""
        inside = cubical_values.interior(self._padded)
        return read_only(0.0 - inside if self.superlevel else inside)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array."""
        return tuple(self._description.details["shape"])

    @property
    def cells(self) -> str:
        """What the entries are: `"top"` cells or `"vertices"`."""
        return str(self._description.details["cells"])

    @property
    def periodic(self) -> tuple[bool, ...]:
        """Whether each axis wraps around."""
        return tuple(self._description.details["periodic"])

    @property
    def superlevel(self) -> bool:
        """Whether the bars are those of `-values`."""
        return bool(self._description.details["superlevel"])

    @property
    def affine(self) -> Values | None:
        """The matrix that takes an entry's index to its centre in the world, if there is one."""
        rows = self._description.details.get("affine")
        return None if rows is None else read_only(np.array(rows))

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        wraps = cubical_values.as_bits(self.periodic)
        padded = np.require(self._padded, np.float64, ["C", "A"])  # a pickle may come from anywhere
        are_top = self.cells == "top"
        complex_ = native.shrink_grid(padded, wraps, are_top, wanted.top, wanted.p, watch)
        affine = self.affine
        steps = np.ones(padded.ndim) if affine is None else cubical_geometry.steps_of(affine)
        return CubicalCore(complex_, wanted.p, padded, are_top, self.periodic, steps)

    def _plain(self) -> Plain:
        return super()._plain() | {"padded": self._padded}

    def _restore(self, plain: Plain) -> None:
        super()._restore(plain)
        self._padded = plain["padded"]

    def _until(self, t: float) -> Cubical:
        """With one value, nearly every cube is paired."""
        values = cubical_values.interior(self._padded)
        arrived = (values <= t) & (values < math.inf)
        least = min(t, 0.0)
        return Cubical(np.where(arrived, least, math.inf), cells=self.cells, periodic=self.periodic)
