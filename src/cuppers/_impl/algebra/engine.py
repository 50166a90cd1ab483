"""Drives the compiled code: one reduction, and from it every module, cocycle and product.

The same input always gives the same engine, so an unpickled result can make its own again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl import native
from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.products import ORDINARY
from cuppers._impl.algebra.modules.registry import OPERATIONS, Module
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.record import Table, bars_of
from cuppers._impl.filtrations.base import Filtered, core_of, description_of
from cuppers._impl.filtrations.core import EARLIER, Loop, Wanted
from cuppers._impl.filtrations.kinds import kind_of
from cuppers._impl.support.arrays import Indices, Rows, Values
from cuppers._impl.support.watch import Watch

_NONE = 2**32 - 1


class Combination(NamedTuple):
    """Multiples of some bars of a module: the position of each, and its coefficient."""

    module: Module
    terms: Sequence[tuple[int, int]]


class Chosen(NamedTuple):
    """Some bars of a module."""

    module: Module
    positions: Indices


class Engine:
    """Whatever it computes, now or later, keeps to the threads and the progress of `options`."""

    def __init__(self, source: Filtered, maxdim: int, options: Options) -> None:
        description = description_of(source)
        if description.dimension is not None:
            maxdim = min(maxdim, description.dimension)
        self._maxdim, self._options, self._remedy = maxdim, options, kind_of(description).remedy
        with self._watch() as watch:
            self._reduce(source, watch, may_stop_early=True)
            if self._core.stops_early and any(
                module.degree and math.inf in self.table(module).bars for module in self._modules
            ):
                del self._core, self._cohomology, self._modules
                self._reduce(source, watch, may_stop_early=False)
            if options.products:
                for key, degree, found in self._cohomology.multiply(maxdim, watch):
                    self._modules[registry.product(key, degree)] = found

    def _reduce(self, source: Filtered, watch: Watch, may_stop_early: bool) -> None:
        maxdim, p, relative = self._maxdim, self._options.coeff, self._options.relative
        self._core = core_of(source, Wanted(maxdim + 1, p, relative, may_stop_early), watch)
        self._cohomology = native.reduce(
            self._core.complex, maxdim, p, relative, self._options.min_length, watch
        )
        self._modules = {
            registry.ordinary(q): self._cohomology.ordinary(q) for q in range(maxdim + 1)
        }

    def tables(self) -> dict[Module, Table]:
        """Those of the modules found so far."""
        return {module: self.table(module) for module in list(self._modules)}

    def table(self, module: Module) -> Table:
        found, kind = self._module(module), module.kind
        factors = found.factors() if kind.fits is not None else None
        return Table(bars_of(found.bars()), factors, found.factors() if kind.squares else None)

    def cells(self, module: Module) -> Rows:
        """As in a `Table`."""
        with self._watch() as watch:
            return self._of_cells(module, partial(self._core.cells, watch=watch), -1)

    def steps(self, module: Module) -> Values:
        """For each vertex in `cells`, the step to it from the first of its cell."""
        return self._of_cells(module, self._core.steps, 0.0)

    def _of_cells(
        self, module: Module, describe: Callable[[int, Indices], NDArray[Any]], blank: float
    ) -> NDArray[Any]:
        """A product or a square dies with the factor that dies first."""
        found, lower = self._module(module), self._options.relative
        births, deaths = self._cohomology.cells(found).T
        dimensions = np.full(len(found), module.degree + 1 - lower)
        if module.kind is not ORDINARY:
            factors = found.factors()
            degrees = {q for each in factors for q, _ in each}
            ends = {q: bars_of(self._cohomology.ordinary(q).bars())[:, 1] for q in degrees}
            cells = {q: self._cohomology.cells(self._cohomology.ordinary(q)) for q in degrees}
            for bar, each in enumerate(factors):
                q, position = min(each, key=lambda factor: ends[factor[0]][factor[1]])
                deaths[bar], dimensions[bar] = cells[q][position, 1], q + 1 - lower
        named = [(np.flatnonzero(births != _NONE), 0, module.degree - lower, births)]
        for dimension in np.unique(dimensions).tolist():
            bars = np.flatnonzero((dimensions == dimension) & (deaths != _NONE))
            named.append((bars, 1, dimension, deaths))
        parts = [
            (bars, end, describe(dimension, which[bars]))
            for bars, end, dimension, which in named
            if len(bars)
        ]
        widest = max((rows.shape[1:] for *_, rows in parts), default=(1,))
        table = np.full((len(found), 2, *widest), blank)
        for bars, end, rows in parts:
            table[bars, end, : rows.shape[1]] = rows
        return table

    def cocycle(self, x: Combination, end: float, shifts: bool = False) -> Rows:
        """A representative on the user's complex: below `end`, or whole if it is relative."""
        end = math.inf if self._options.relative else end
        combination = self._combination(x)
        with self._watch(EARLIER) as watch:
            terms = self._cohomology.cocycle(combination, end, watch)
            rows = self._core.cocycle(x.module.degree, terms, end, watch)
        return self._core.shown(x.module.degree, rows, shifts)

    def cycle(self, module: Module, position: int, shifts: bool) -> Rows:
        found = self._module(module)
        with self._watch() as watch:
            terms = self._cohomology.cycle(found, position, watch)
            rows = self._core.cycle(module.degree, terms, watch)
        return self._core.shown(module.degree, rows, shifts)

    def has_cages(self, module: Module) -> bool:
        """Whether its finite bars are voids in a space."""
        return module.kind is ORDINARY and module.degree + 1 == self._core.space

    def cage(self, module: Module, position: int, t: float, shifts: bool) -> Rows:
        _, death = self._cohomology.cells(self._module(module))[position].tolist()
        with self._watch() as watch:
            return self._core.shown(module.degree, self._core.cage(death, t, watch), shifts)

    def loop(self, x: Combination, end: float) -> Loop:
        """Where it winds, its direction makes the first winding number positive.

        Its edges have their shifts.
        """
        combination = self._combination(x)
        with self._watch(EARLIER) as watch:
            terms = self._cohomology.cocycle(combination, end, watch)
            vertices, edges, winding = self._core.loop(terms, end, watch)
        edges = self._core.shown(1, edges, shifts=True)
        if winding is not None and winding[(winding != 0).argmax()] < 0:
            edges[:, -1] = self._options.coeff - edges[:, -1]
            return Loop(vertices[::-1].copy(), edges, -winding)
        return Loop(vertices, edges, winding)

    def products(self, left: Chosen, right: Chosen, result: Module, t: float) -> Indices:
        """At t, the terms of each product: the positions of three bars, and a coefficient."""
        xs, ys, basis = (self._modules[module] for module in (left.module, right.module, result))
        with self._watch() as watch:
            return self._cohomology.table(xs, left.positions, ys, right.positions, basis, t, watch)

    def squares(self, i: int, source: Chosen, result: Module, t: float) -> Indices:
        """The same for Sq^i, whose one factor is given twice."""
        xs, basis = self._modules[source.module], self._modules[result]
        with self._watch() as watch:
            return self._cohomology.squares(i, xs, source.positions, basis, t, watch)

    def triple(self, factors: Sequence[Combination], result: Module, t: float) -> Indices:
        """One class of a Massey product at t, as rows of a position and a coefficient."""
        x, y, z = map(self._combination, factors)
        with self._watch() as watch:
            return self._cohomology.triple(x, y, z, self._modules[result], t, watch)

    def _combination(self, x: Combination) -> native.Combination:
        return native.Combination(self._module(x.module), x.terms)

    def _watch(self, remedy: str | None = None) -> Watch:
        return Watch(remedy or self._remedy, self._options.threads, self._options.progress)

    def _module(self, module: Module) -> native.Module:
        if module not in self._modules:
            compute = OPERATIONS[module.name].compute
            with self._watch() as watch:
                self._modules[module] = compute(self._cohomology, module.key, module.degree, watch)
        return self._modules[module]
