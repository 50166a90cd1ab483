"""A filtered complex whose simplices are all listed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.filtrations.arrays import as_numbers
from cuppers._impl.filtrations.base import Description, Filtered
from cuppers._impl.filtrations.labels import Group, as_simplex, number
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Indices, Values
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.watch import Watch


class Filtration(Filtered):
    """A simplicial complex with a value for each simplex, from (simplex, value) pairs in any order.

    Vertices are any integers or strings. Every face must be listed, with a value no greater than
    that of its cofaces. A simplex whose value is `inf` never arrives, and is left out.

    Iterating gives the pairs back in the order of arrival.
    """

    _remedy = "lower maxdim, or pass a smaller complex, such as its (maxdim + 1)-skeleton"

    def __init__(self, pairs: Iterable[tuple[Iterable[Any], float]]) -> None:
        self._assemble(*_read_pairs(pairs), implied=False)

    @classmethod
    def from_facets(cls, facets: Any, vertex_values: Any = None) -> Self:
        """The facets and all their faces: at 0, or each at the greatest value of its vertices.

        `vertex_values` maps a label to its value: it is a mapping, or a sequence that the labels
        index. Only vertices of facets are in the complex.
        """
        labels, blocks = number(_group_facets(facets))
        values = (
            np.zeros(len(labels)) if vertex_values is None else _values_of(labels, vertex_values)
        )
        filtration = cls.__new__(cls)
        with Watch(cls._remedy) as watch:
            filtration._adopt(labels, native.lower_star(values, blocks, watch))
        return filtration

    @classmethod
    def _implied(cls, pairs: Iterable[tuple[Iterable[Any], float]]) -> Self:
        """Each simplex and face takes the earliest value given to it or to a coface."""
        filtration = cls.__new__(cls)
        filtration._assemble(*_read_pairs(pairs), implied=True)
        return filtration

    def _assemble(
        self, labels: NDArray[Any], blocks: list[Indices], values: list[Values], implied: bool
    ) -> None:
        try:
            with Watch(self._remedy) as watch:
                self._adopt(labels, native.assemble(len(labels), blocks, values, implied, watch))
        except native.Broken as broken:
            raise InputError(_explain(labels, *broken.args)) from None

    def _adopt(self, labels: NDArray[Any], complex_: native.Complex) -> None:
        self._labels, self._assembled = labels, complex_
        self._description = Description("explicit", len(labels), dimension=self.dimension)

    def _complex(self, top: int, relative: bool, watch: Watch) -> native.Complex:
        return self._assembled

    @property
    def vertices(self) -> NDArray[Any]:
        """The sorted labels, which the rows of a cocycle index."""
        return self._labels.view()

    @property
    def dimension(self) -> int:
        return len(self._assembled.sizes) - 1

    def __len__(self) -> int:
        return sum(self._assembled.sizes)

    def __iter__(self) -> Iterator[tuple[tuple[Any, ...], float]]:
        memory.require(250 * len(self), f"a list of {len(self):,} simplices", self._remedy)
        labels, blocks, values = self.__getstate__()
        simplices = [tuple(row) for block in blocks for row in labels[block].tolist()]
        every = np.concatenate(values)
        order = np.argsort(every, kind="stable")
        return zip((simplices[i] for i in order.tolist()), every[order].tolist(), strict=True)

    def __repr__(self) -> str:
        return f"<filtered {self._description}, {len(self):,} simplices>"

    def __getstate__(self) -> tuple[NDArray[Any], list[Indices], list[Values]]:
        layers = range(self.dimension + 1)
        simplices, values = self._assembled.simplices, self._assembled.values
        return self._labels, [simplices(q) for q in layers], [values(q) for q in layers]

    def __setstate__(self, state: tuple[NDArray[Any], list[Indices], list[Values]]) -> None:
        state[0].flags.writeable = False
        self._assemble(*state, implied=False)


def _items(data: Any, what: str) -> Iterable[Any]:
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise InputError(f"expected {what}, not {data!r}; open a file with cuppers.read")
    return data


def _read_pairs(pairs: Any) -> tuple[NDArray[Any], list[Indices], list[Values]]:
    groups: dict[int, list[Sequence[Any]]] = defaultdict(list)
    values: dict[int, list[float]] = defaultdict(list)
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
            value = _value(value, f"the value of the simplex {simplex}")
        if value < math.inf:
            groups[len(simplex)].append(simplex)
            values[len(simplex)].append(value)
        if position % 1_000_000 == 999_999:
            memory.require(100 * position, "so many simplices", Filtration._remedy)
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
    else:
        array = as_numbers(given, "vertex_values")
        if array.ndim != 1:
            raise InputError(f"vertex_values must have one dimension, not shape {array.shape}")
        for label in (labels[0], labels[-1]):
            if isinstance(label, str) or not 0 <= label < len(array):
                raise InputError(
                    f"vertex_values has no value for the vertex {label}: its {len(array)} entries "
                    f"are for the labels 0 to {len(array) - 1}. Pass a dict from label to value"
                )
        values = np.asarray(array[labels], dtype=np.float64)
    if not (finite := np.isfinite(values)).all():
        k = int(finite.argmin())
        shown = "NaN" if math.isnan(values[k]) else values[k]
        raise InputError(f"the value of vertex {labels[k]} is {shown}; give a finite number")
    return values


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
