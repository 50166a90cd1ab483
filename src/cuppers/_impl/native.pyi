"""The compiled core. It trusts its arguments, so only this package may call it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.watch import Watch

_Indices = NDArray[np.uint32]
_Values = NDArray[np.float64]
_Rows = NDArray[np.int64]

class Broken(Exception):
    """Its arguments are the fault, a simplex, a face of it, a value and the other value."""

class Complex:
    @property
    def sizes(self) -> list[int]: ...
    def simplices(self, q: int, /) -> _Indices: ...
    def simplices_at(self, q: int, cells: _Indices, /) -> _Indices: ...
    def faces(self, q: int, /) -> _Indices: ...
    def values(self, q: int, /) -> _Values: ...
    def integer_boundaries(self, q: int, watch: Watch, /) -> _Indices: ...
    def splits(self, left: int, right: int, cells: _Indices, watch: Watch, /) -> _Indices: ...

class TooManyEdges(MemoryError): ...

class RipsOptions:
    def __init__(
        self,
        top: int,
        threshold: float,
        relative: bool,
        may_stop_early: bool,
        p: int,
        search: bool | None = None,
        last_death: float | None = None,
    ) -> None: ...

class RipsCore:
    @property
    def complex(self) -> Complex: ...
    @property
    def stops_early(self) -> bool: ...
    @property
    def is_searched(self) -> bool: ...
    def rows(self) -> _Indices: ...
    def edges(self, end: float, watch: Watch, /) -> tuple[_Indices, _Values]: ...
    def extend(self, rows: _Indices, end: float, watch: Watch, /) -> _Indices: ...

class Module:
    def __len__(self) -> int: ...
    def bars(self) -> bytes: ...
    def factors(self) -> tuple[tuple[tuple[int, int], ...], ...]: ...

class SmallInput: ...

class Combination:
    def __init__(self, of: Module, terms: Sequence[tuple[int, int]], /) -> None: ...

class Cohomology:
    def ordinary(self, degree: int, /) -> Module: ...
    def multiply(self, maxdim: int, watch: Watch, /) -> list[tuple[list[int], int, Module]]: ...
    def steenrod(self, i: int, source: Module, watch: Watch, /) -> Module: ...
    def massey(self, watch: Watch, /) -> Module: ...
    def cells(self, of: Module, /) -> _Indices: ...
    def cocycle(self, x: Combination, end: float, watch: Watch, /) -> _Indices: ...
    def cycle(self, of: Module, position: int, watch: Watch, /) -> _Indices: ...
    def table(
        self,
        left: Module,
        xs: _Indices,
        right: Module,
        ys: _Indices,
        result: Module,
        t: float,
        watch: Watch,
        /,
    ) -> _Indices: ...
    def squares(
        self, i: int, source: Module, xs: _Indices, result: Module, t: float, watch: Watch, /
    ) -> _Indices: ...
    def triple(
        self,
        x: Combination,
        y: Combination,
        z: Combination,
        result: Module,
        t: float,
        watch: Watch,
        /,
    ) -> _Indices: ...

def assemble(
    vertex_count: int,
    blocks: Sequence[_Indices],
    values: Sequence[_Values],
    implied: bool,
    watch: Watch,
    /,
) -> Complex: ...
def lower_star(values: _Values, blocks: Sequence[_Indices], watch: Watch, /) -> Complex: ...
def order_edges(u: _Indices, v: _Indices, vertex_count: int, watch: Watch, /) -> _Indices: ...
def core_of_points(
    points: _Values, period: Sequence[float], options: RipsOptions, watch: Watch, /
) -> RipsCore: ...
def core_of_distances(
    vertex_values: _Values, lengths: _Values, options: RipsOptions, watch: Watch, /
) -> RipsCore: ...
def core_of_sparse(
    vertex_values: _Values, ends: _Indices, lengths: _Values, options: RipsOptions, watch: Watch, /
) -> RipsCore: ...
def cech_complex(
    radii: _Values,
    points: _Values,
    turns: _Rows,
    vectors: _Values,
    duals: _Values,
    box: Sequence[float],
    may_list: bool,
    top: int,
    threshold: float,
    watch: Watch,
    /,
) -> tuple[Complex, bool]: ...
def corner_turns(complex: Complex, q: int, cells: _Indices, count: int, /) -> _Rows: ...
def folded_loop(
    complex: Complex,
    places: _Values,
    vectors: _Values,
    duals: _Values,
    terms: _Indices,
    end: float,
    p: int,
    watch: Watch,
    /,
) -> _Indices: ...
def cech_cage(
    complex: Complex, cell: int, t: float, p: int, count: int, watch: Watch, /
) -> tuple[_Indices, _Rows]: ...
def shrink_grid(
    padded: _Values, periodic: int, are_top: bool, top: int, p: int, watch: Watch, /
) -> Complex: ...
def grid_entries(core: Complex, q: int, cells: _Indices, watch: Watch, /) -> _Rows: ...
def grid_cubes(
    core: Complex, q: int, terms: _Indices, is_cochain: bool, end: float, watch: Watch, /
) -> _Rows: ...
def shortest_loop(
    vertex_count: int, ends: _Indices, lengths: _Values, cocycle: _Indices, p: int, watch: Watch, /
) -> _Indices: ...
def wasserstein(
    a: _Values, b: _Values, order: float, p: float, matching: bool, watch: Watch, /
) -> tuple[float, _Indices]: ...
def plane_modules(
    padded: _Values, are_top: bool, maxdim: int, min_length: float, watch: Watch, /
) -> list[Module] | None: ...
def small_points(
    points: _Values, period: Sequence[float], threshold: float, maxdim: int, /
) -> SmallInput: ...
def small_distances(
    values: _Values, lengths: _Values, threshold: float, maxdim: int, /
) -> SmallInput: ...
def small_grid(padded: _Values, periodic: int, are_top: bool, maxdim: int, /) -> SmallInput: ...
def compute_block(
    inputs: Sequence[SmallInput],
    p: int,
    min_length: float,
    products: bool,
    room: int,
    watch: Watch,
    /,
) -> list[tuple[list[bytes], list[Any]] | None]: ...
def reduce(
    complex: Complex, maxdim: int, p: int, relative: bool, min_length: float, watch: Watch, /
) -> Cohomology: ...
