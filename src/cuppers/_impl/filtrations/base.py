"""The contract that every kind of filtration keeps.

A kind is one file, with a subclass of `Filtered` and its `Kind`, and one line in `kinds.py`. The
subclass shows users nothing of this contract, so other packages go through the functions below.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.core import Core, Wanted
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.pickling import Picklable, Plain
from cuppers._impl.support.watch import Watch


class Description(NamedTuple):
    """What a result says of its filtration, even once it is saved."""

    kind: str
    vertices: int
    metric: str | None = None
    threshold: float | None = None
    landmarks: tuple[int, ...] | None = None
    covering_radius: float = 0.0
    dimension: int | None = None  # above which there is no cell, if the kind has such a limit
    details: Mapping[str, Any] = {}  # those of `Kind.details` that apply, as JSON holds them


class Detail(NamedTuple):
    """Something that only one kind records. A saved file that has it is of at least `version`."""

    is_sound: Callable[[Any], bool]
    version: int = 2
    is_required: bool = False


class Bound(NamedTuple):
    """Two data sets are at least `value` apart, if what it `assumes` of them is so."""

    distance: str  # "gromov-hausdorff", "hausdorff" or "supremum"
    value: float
    assumes: str | None = None


@dataclass(frozen=True)
class Kind:
    """All that is known of a kind of filtration without its data, as of a saved result."""

    name: str
    describe: Callable[[Description], str]
    # What a user can do when the job is too large.
    remedy: str
    # What two barcodes at this bottleneck distance prove of their data, or why they prove nothing.
    bound: Callable[[Description, Description, float], Bound | str]
    # The keywords with which it is made from an array. None if it is not made from one.
    options: tuple[str, ...] | None = None
    details: Mapping[str, Detail] = field(default_factory=dict)
    # The values that these cells have in new data, given the labels of the vertices.
    # Its arguments are the description, the labels, the data and the cells.
    evaluate: Callable[..., Any] | None = None
    # Whether the cells up to some value are not known by their vertices alone. `evaluate` is then
    # also told what `Core.steps` were `before`.
    needs_steps: Callable[[Description, float], bool] = lambda description, greatest: False
    # What the summary of a result must add, if anything.
    caveat: Callable[[Description], str | None] = lambda description: None
    # The first version of the saved format that has it.
    version: int = 1


class Filtered(Picklable, ABC):
    """A filtration. It is checked when it is made, owns its data, never changes, and pickles."""

    _kind: ClassVar[Kind]
    _description: Description
    _points: Values | None = None
    _labels: NDArray[Any] | None = None

    @abstractmethod
    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        """A complex, as small as it can cheaply be made, that keeps what is wanted of this one."""

    def _until(self, t: float) -> Filtered:
        """A filtration with the same K_t, which may be cheaper."""
        return self

    @property
    def vertices(self) -> NDArray[Any]:
        """The sorted labels that cells, cycles and cocycles index. An array has row numbers."""
        if self._labels is None:
            return np.arange(self._description.vertices)
        return read_only(self._labels)

    @property
    def points(self) -> Values | None:
        """The coordinates of a cloud or a mesh, a row for each of `vertices`; otherwise `None`."""
        return None if self._points is None else read_only(self._points)

    def __repr__(self) -> str:
        return f"<{self._kind.describe(self._description)}>"

    def _plain(self) -> Plain:
        description = self._description._asdict()
        return {"description": description, "points": self._points, "labels": self._labels}

    def _restore(self, plain: Plain) -> None:
        self._description = Description(**plain["description"])
        self._points, self._labels = plain["points"], plain["labels"]


_Filtered = TypeVar("_Filtered", bound=Filtered)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


def description_of(filtration: Filtered) -> Description:
    return filtration._description


def labels_of(filtration: Filtered) -> NDArray[Any] | None:
    """`None` where the vertices are the rows of an array."""
    return filtration._labels


def with_labels(filtration: _Filtered, labels: NDArray[Any]) -> _Filtered:
    """Names the rows of a filtration that has just been made from an array."""
    filtration._labels = labels
    return filtration


def core_of(filtration: Filtered, wanted: Wanted, watch: Watch) -> Core:
    return filtration._core(wanted, watch)


def until(filtration: Filtered, t: float) -> Filtered:
    return filtration._until(t)
