"""What a file can hold, once parsed. Each kind says in words how the file was read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.wording import counted

if TYPE_CHECKING:
    from scipy.sparse import sparray

Label: TypeAlias = int | str
Floats: TypeAlias = NDArray[np.float64]


def _with_notes(what: str, notes: Sequence[str]) -> str:
    return f"{what} ({'; '.join(notes)})" if notes else what


@dataclass(frozen=True)
class Points:
    """A point cloud, one point a row. A crystal has a `cell`, whose rows are its three edges."""

    data: Floats
    notes: tuple[str, ...] = ()
    cell: Floats | None = None
    noun: ClassVar[str] = "a point cloud"

    def __str__(self) -> str:
        rows, columns = self.data.shape
        what = f"{counted(rows, 'point')} in {counted(columns, 'dimension')}"
        return _with_notes(what, self.notes)


@dataclass(frozen=True)
class Distances:
    """Distances as `metric="precomputed"` takes them: square, condensed or sparse.

    A graph has the `labels` of its vertices.
    """

    data: Floats | sparray[Any, Any]
    size: int
    notes: tuple[str, ...] = ()
    labels: Sequence[Label] | None = None
    noun: ClassVar[str] = "a distance matrix"

    def __str__(self) -> str:
        if self.labels is not None:
            return _with_notes(f"graph of {counted(self.size, 'vertex', 'vertices')}", self.notes)
        sparse = "" if isinstance(self.data, np.ndarray) else "sparse "
        return _with_notes(f"{self.size} × {self.size} {sparse}distance matrix", self.notes)


class Column(NamedTuple):
    """`number` counts from 1. `cells` are numbers, with NaN in the gaps, or text, with ""."""

    name: str
    number: int
    cells: NDArray[Any]


@dataclass(frozen=True)
class Series:
    """A table of numbers, one sample a row, with NaN in its gaps.

    `names` heads its columns, and `numbers` are their places in the file. `others` are the columns
    that were left out, which may hold the time. `rate` is in samples a second, if the file says it.
    """

    data: Floats
    names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    numbers: tuple[int, ...] = ()
    others: tuple[Column, ...] = ()
    rate: float | None = None

    @property
    def columns(self) -> list[Column]:
        width = self.data.shape[1]
        names, numbers = self.names or [""] * width, self.numbers or range(1, width + 1)
        return list(map(Column, names, numbers, self.data.T))

    def __str__(self) -> str:
        rows, columns = self.data.shape
        what = f"{counted(rows, 'row')} of {counted(columns, 'column')}"
        if gaps := int(np.isnan(self.data).sum()):
            what += f", with {counted(gaps, 'missing value')}"
        return _with_notes(what, self.notes)


@dataclass(frozen=True)
class Simplices:
    """Simplices with their values. Their faces are either `implied` or all listed."""

    pairs: list[tuple[tuple[Label, ...], float]]
    implied: bool
    notes: tuple[str, ...] = ()
    noun: ClassVar[str] = "a complex that has its own values"

    def __str__(self) -> str:
        what = f"filtered complex of {counted(len(self.pairs), 'simplex', 'simplices')}"
        return _with_notes(what + (" and their faces" if self.implied else ""), self.notes)


@dataclass(frozen=True)
class Facets:
    """A complex without values. In a mesh, the labels are the rows of `points`."""

    facets: Sequence[Sequence[Label]]
    points: Floats | None = None
    notes: tuple[str, ...] = ()

    @property
    def noun(self) -> str:
        return "a facet list" if self.points is None else "a mesh"

    def __str__(self) -> str:
        what = counted(len(self.facets), "facet")
        if self.points is None:
            return _with_notes(f"complex of {what}", self.notes)
        vertices = counted(len(self.points), "vertex", "vertices")
        return _with_notes(f"mesh of {vertices} and {what}", self.notes)


@dataclass(frozen=True)
class Image:
    """Values on a grid, which may be masked. The file may say which axes are `periodic`."""

    data: NDArray[Any]
    notes: tuple[str, ...] = ()
    periodic: tuple[bool, ...] | None = None
    noun: ClassVar[str] = "an image"

    def __str__(self) -> str:
        return _with_notes(f"image of {' × '.join(map(str, self.data.shape))} values", self.notes)


Content: TypeAlias = Points | Distances | Simplices | Facets | Image
