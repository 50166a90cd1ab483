"""A filtered complex whose simplices are all listed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.filtrations.arrays import EXACT, as_numbers, as_points, check_integers
from cuppers._impl.filtrations.base import Bound, Description, Detail, Filtered, Kind
from cuppers._impl.filtrations.core import Core, SimplicialCore, Wanted
from cuppers._impl.filtrations.labels import Group, as_simplex, number
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Indices, Rows, Values
from cuppers._impl.support.pickling import Plain
from cuppers._impl.support.tensors import Tensor
from cuppers._impl.support.watch import Watch
from cuppers.errors import InputError

_REMEDY = "lower maxdim, or pass a smaller complex, such as its (maxdim + 1)-skeleton"


def _describe(description: Description) -> str:
    return f"complex of dimension {description.dimension} on {description.vertices:,} vertices"


def _bound(one: Description, other: Description, apart: float) -> Bound | str:
    if apart == math.inf or (one.vertices, one.dimension) != (other.vertices, other.dimension):
        return "these are not two filtrations of one complex"
    return Bound("supremum", apart, "both filter the same complex")


def _evaluate(description: Description, labels: Any, given: Any, cells: Rows) -> Any:
    if "lower_star" not in description.details:
        raise InputError(
            "evaluate needs a filtration by the values of vertices, as Filtration.from_facets "
            "makes; this one lists a value for each simplex"
        )
    if hasattr(given, "keys"):
        return _values_of(labels, given)[cells].max(axis=1)
    data = Tensor(given)
    if labels.dtype == object or labels[0] < 0:
        data.require(data.shape == (len(labels),), "a value for each of result.vertices, in order")
        return data.xp.amax(data.array[cells], axis=1)
    fits = len(data.shape) == 1 and data.shape[0] > labels[-1]
    data.require(fits, f"a value for each of the labels 0 to {labels[-1]}")
    return data.xp.amax(data.array[labels[cells]], axis=1)


class Filtration(Filtered):
    """A simplicial complex in which you give each simplex the value at which it arrives.

    A simplex is a set of vertices: one makes a point, two an edge, three a triangle, and so on. Its
    faces are its subsets. For a mesh, or to list only the largest simplices, use `from_facets`.

    Parameters
    ----------
    pairs : iterable of (simplex, value), or mapping
        They may come in any order. Vertices are any integers or strings. Every face of a simplex
        must be listed too, and must arrive no later than that simplex. A simplex whose value is
        `inf` never arrives, and is left out.

    Notes
    -----
    `len` gives the number of simplices, and iterating gives the pairs back in order of arrival.
    Like every filtration, it is checked when it is made and keeps its own copy of the data. Values
    are held as float64. So integers beyond 2⁵³ are an error if rounding would change their
    differences by more than a millionth.

    Examples
    --------
    Three edges make a loop at 1, and a triangle fills it at 5.

    >>> import cuppers
    >>> corners = [(["a"], 0), (["b"], 0), (["c"], 0)]
    >>> edges = [(["a", "b"], 1), (["b", "c"], 1), (["a", "c"], 1)]
    >>> triangle = cuppers.Filtration([*corners, *edges, (["a", "b", "c"], 5)])
    >>> cuppers.persistence(triangle).ordinary(1)
    <Barcode: [1, 5) in degree 1>
    """

    _kind = Kind(
        "explicit",
        describe=_describe,
        remedy=_REMEDY,
        bound=_bound,
        details={"lower_star": Detail(lambda value: value is True, version=1)},
        evaluate=_evaluate,
    )
    _labels: NDArray[Any]

    def __init__(self, pairs: Iterable[tuple[Iterable[Any], float]]) -> None:
        self._assemble(*_read_pairs(pairs), implied=False)

    @classmethod
    def from_facets(cls, facets: Any, vertex_values: Any = None, *, points: Any = None) -> Self:
        """Make a complex from its largest simplices, such as the triangles of a mesh.

        Parameters
        ----------
        facets : array_like or iterable of simplices
            The vertices of each facet. All their faces are added. A vertex that is in no facet is
            not in the complex.
        vertex_values : mapping or array_like, optional
            A value for each vertex: a mapping from its label, or a sequence that the labels index.
            Each simplex arrives at the greatest value of its vertices. By default all arrive at 0.
        points : array_like, optional
            Coordinates, in rows that the labels index. They make the complex a mesh, on which loops
            can be measured and drawn.

        Returns
        -------
        Filtration

        Examples
        --------
        The four faces of a tetrahedron enclose a void, once its last vertex has arrived.

        >>> import cuppers
        >>> faces = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
        >>> hollow = cuppers.Filtration.from_facets(faces, vertex_values=[0, 0, 0, 7])
        >>> cuppers.persistence(hollow).ordinary(2)
        <Barcode: [7, inf) in degree 2>
        """
        labels, blocks = number(_group_facets(facets))
        values = (
            np.zeros(len(labels)) if vertex_values is None else _values_of(labels, vertex_values)
        )
        filtration = cls.__new__(cls)
        if points is not None:
            filtration._points = _indexed(as_points(points), labels, "points has no row", "")
        with Watch(_REMEDY) as watch:
            filtration._adopt(labels, native.lower_star(values, blocks, watch), lower_star=True)
        return filtration

    def _assemble(
        self, labels: NDArray[Any], blocks: list[Indices], values: list[Values], implied: bool
    ) -> None:
        try:
            with Watch(_REMEDY) as watch:
                self._adopt(labels, native.assemble(len(labels), blocks, values, implied, watch))
        except native.Broken as broken:
            raise InputError(_explain(labels, *broken.args)) from None

    def _adopt(
        self, labels: NDArray[Any], complex_: native.Complex, lower_star: bool = False
    ) -> None:
        self._labels, self._assembled = labels, complex_
        details = {"lower_star": True} if lower_star else {}
        self._description = Description(
            "explicit", len(labels), dimension=self.dimension, details=details
        )

    def _core(self, wanted: Wanted, watch: Watch) -> Core:
        return SimplicialCore(self._assembled, wanted.p, self._points)

    def _layers(self) -> tuple[list[Indices], list[Values]]:
        """For each dimension, the simplices as rows of positions in `vertices`, and values."""
        complex_, dimensions = self._assembled, range(self.dimension + 1)
        return [complex_.simplices(q) for q in dimensions], [complex_.values(q) for q in dimensions]

    @property
    def dimension(self) -> int:
        """The highest dimension of a simplex: 1 for a graph, 2 for a mesh of triangles."""
        return len(self._assembled.sizes) - 1

    def __len__(self) -> int:
        return sum(self._assembled.sizes)

    def __iter__(self) -> Iterator[tuple[tuple[Any, ...], float]]:
        memory.require(250 * len(self), f"a list of {len(self):,} simplices", _REMEDY)
        blocks, values = self._layers()
        simplices = [tuple(row) for block in blocks for row in self._labels[block].tolist()]
        every = np.concatenate(values)
        order = np.argsort(every, kind="stable")
        return zip((simplices[i] for i in order.tolist()), every[order].tolist(), strict=True)

    def __repr__(self) -> str:
        return f"<filtered {_describe(self._description)}, {len(self):,} simplices>"

    def _plain(self) -> Plain:
        simplices, values = self._layers()
        return {
            "labels": self._labels,
            "simplices": simplices,
            "values": values,
            "points": self._points,
            "details": dict(self._description.details),
        }

    def _restore(self, plain: Plain) -> None:
        self._assemble(plain["labels"], plain["simplices"], plain["values"], implied=False)
        self._points = plain["points"]
        self._description = self._description._replace(details=plain["details"])


def implied(pairs: Iterable[tuple[Iterable[Any], float]]) -> Filtration:
    """Each simplex and face takes the earliest value given to it or to a coface."""
    filtration = Filtration.__new__(Filtration)
    filtration._assemble(*_read_pairs(pairs), implied=True)
    return filtration


def triangles_of(filtration: Filtration) -> Indices:
    """Rows of positions in `vertices`."""
    return filtration._assembled.simplices(2)


def _items(data: Any, what: str) -> Iterable[Any]:
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise InputError(f"expected {what}, not {data!r}; open a file with cuppers.read")
    return data


def _read_pairs(pairs: Any) -> tuple[NDArray[Any], list[Indices], list[Values]]:
    groups: dict[int, list[Sequence[Any]]] = defaultdict(list)
    values: dict[int, list[float]] = defaultdict(list)
    large = []
    items = pairs.items() if isinstance(pairs, Mapping) else _items(pairs, "(simplex, value) pairs")
    for position, pair in enumerate(items):
        try:
            vertices, value = pair
        except (TypeError, ValueError):
            raise InputError(
                f"item {position} is {pair!r}, not a (simplex, value) pair; for facets without "
                "values use Filtration.from_facets"
            ) from None
        simplex = as_simplex(vertices, position)
        if not isinstance(value, float) or not value > -math.inf:
            given, value = value, _value(value, f"the value of the simplex {simplex}")
            if abs(value) > EXACT / 2:
                large.append(given)
        if value < math.inf:
            groups[len(simplex)].append(simplex)
            values[len(simplex)].append(value)
        if position % 1_000_000 == 999_999:
            memory.require(100 * position, "so many simplices", _REMEDY)
    check_integers(large, "the values")
    labels, blocks = number(list(groups.values()))
    return labels, blocks, [np.array(group) for group in values.values()]


def _value(value: Any, what: str) -> float:
    if isinstance(value, float | np.floating) and not value > -math.inf:
        raise InputError(f"{what} is {'NaN' if math.isnan(value) else value}; give a finite number")
    return arguments.real(value, what)


def _group_facets(facets: Any) -> list[Group]:
    if hasattr(facets, "__array__") and (array := np.asarray(facets)).ndim == 2:
        return [array] if array.size else []
    groups: dict[int, list[Sequence[Any]]] = defaultdict(list)
    for position, facet in enumerate(_items(facets, "a list of facets")):
        simplex = as_simplex(facet, position)
        groups[len(simplex)].append(simplex)
    return list(groups.values())


def _values_of(labels: NDArray[Any], given: Any) -> Values:
    if hasattr(given, "keys"):  # a mapping, or a pandas Series
        for label in labels.tolist():
            if label not in given:
                raise InputError(f"vertex_values has no value for the vertex {label!r}")
        values = np.array([_value(given[v], f"the value of vertex {v!r}") for v in labels.tolist()])
        check_integers(
            (given[v] for v in labels[np.abs(values) > EXACT / 2].tolist()), "the values"
        )
    else:
        array = as_numbers(given, "vertex_values")
        if array.ndim != 1:
            raise InputError(f"vertex_values must have one dimension, not shape {array.shape}")
        advice = ". Pass a dict from label to value"
        values = _indexed(array, labels, "vertex_values has no value", advice).astype(np.float64)
    if not (finite := np.isfinite(values)).all():
        k = int(finite.argmin())
        shown = "NaN" if math.isnan(values[k]) else values[k]
        raise InputError(f"the value of vertex {labels[k]} is {shown}; give a finite number")
    return values


def _indexed(array: Any, labels: NDArray[Any], lack: str, advice: str) -> Any:
    """The entries of `array` that the sorted labels name."""
    for label in (labels[0], labels[-1]):
        if isinstance(label, str) or not 0 <= label < len(array):
            raise InputError(
                f"{lack} for the vertex {label}: its {len(array)} entries are for the labels 0 to "
                f"{len(array) - 1}{advice}"
            )
    return array[labels]


def _explain(
    labels: NDArray[Any],
    fault: str,
    simplex: list[int],
    face: list[int],
    value: float,
    other: float,
) -> str:
    named, named_face = tuple(labels[simplex].tolist()), tuple(labels[face].tolist())
    if fault == "two values":
        return f"the simplex {named} is listed with two values, {value} and {other}; keep one"
    if fault == "late face":
        return (
            f"the face {named_face} arrives at {other}, after its coface {named} at {value}; a "
            "face must arrive no later than its cofaces"
        )
    return (
        f"the face {named_face} of the simplex {named} is missing; list every face with a finite "
        "value, or use Filtration.from_facets"
    )
