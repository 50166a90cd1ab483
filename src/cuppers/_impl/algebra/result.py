"""The result of `persistence`: a record of barcodes, and the engine for what is asked for later."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra import cup_length, summary
from cuppers._impl.algebra.barcode import Barcode, barcode_of, span
from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.record import Module, Record, Table, empty_table
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.errors import InputError, NotComputedError
from cuppers._impl.support.watch import Watch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from cuppers._impl.algebra.ring import Ring


class Persistence:
    """Every barcode of a filtration. `cuppers.persistence` and `cuppers.load` make one.

    It never changes. Bars are [birth, death) in the filtration's own values.
    """

    __slots__ = ("__weakref__", "_made", "_record", "_source", "_squares")

    def __init__(
        self, record: Record, source: Filtered | None = None, engine: Engine | None = None
    ) -> None:
        self._record, self._source, self._made = record, source, engine
        self._squares = {m: table for m, table in record.tables.items() if m.kind == "steenrod"}

    @property
    def coeff(self) -> int:
        return self._record.coeff

    @property
    def maxdim(self) -> int:
        """The highest ordinary degree. Products come through one more."""
        return self._record.maxdim

    @property
    def relative(self) -> bool:
        return self._record.relative

    @property
    def threshold(self) -> float | None:
        return self._record.filtration.threshold

    @property
    def landmarks(self) -> NDArray[np.intp] | None:
        """The rows that were taken as landmarks, in the order chosen."""
        rows = self._record.filtration.landmarks
        return None if rows is None else np.array(rows, dtype=np.intp)

    @property
    def covering_radius(self) -> float:
        """How far a point can be from the nearest landmark; 0 without landmarks."""
        return self._record.filtration.covering_radius

    @property
    def vertices(self) -> NDArray[Any]:
        """The labels that the rows of a cocycle index; for an array, its row numbers."""
        if self._source is None and self._record.filtration.kind != "explicit":
            return np.arange(self._record.filtration.vertices)
        return self._filtration("labels of vertices").vertices

    @property
    def diagrams(self) -> list[Values]:
        """The ordinary bars as ripser.py gives them: an (n, 2) array for each degree.

        As there, those of degree 0 ascend by death and the others descend by birth.
        """
        found = [self._table(Module("ordinary", (), q)).bars for q in range(self.maxdim + 1)]
        return [
            bars.take((-bars[:, 0] if q else bars[:, 1]).argsort(kind="stable"), axis=0)
            for q, bars in enumerate(found)
        ]

    def ordinary(self, degree: int | None = None) -> Barcode:
        """The ordinary barcode in one degree, or in all."""
        return self._barcode("ordinary", (), 0, degree)

    def cup(self, k: int = 2, degree: int | None = None) -> Barcode:
        """The barcode of the products of k classes that land in one degree, or in any."""
        if (k := arguments.whole(k, "k", 1)) == 1:
            return self._barcode("ordinary", (), 1, degree)
        return self._barcode("cup", (k,), k, degree)

    def partition(self, *parts: int) -> Barcode:
        """The barcode of the products of classes with these degrees, in any order."""
        listed: Any = parts
        if len(listed) == 1 and isinstance(listed[0], tuple | list):  # a key of `partitions`
            listed = listed[0]
        key = tuple(sorted(arguments.whole(part, "each part", 1) for part in listed))
        if len(key) < 2:
            raise InputError(f"a partition has two parts or more, as in partition(1, 1), not {key}")
        return self._barcode("partition", key, sum(key), sum(key))

    def partitions(self) -> dict[tuple[int, ...], Barcode]:
        """The barcode of every partition of the degrees computed, the empty ones too."""
        modules = (module for module in self._record.modules() if module.kind == "partition")
        return {module.key: barcode_of(self, [module]) for module in modules}

    def steenrod(self, i: int, degree: int | None = None) -> Barcode:
        """The barcode of the image of Sq^i that lands in one degree, or in any."""
        i = arguments.whole(i, "i")
        self._require_mod_2()
        if i == 0:  # the identity
            return self.ordinary(degree)
        return self._barcode("steenrod", (i,), 2 * i, degree)

    def cup_length(self, a: float, b: float | None = None) -> int:
        """The most classes with a product that is nonzero over all of [a, b]; `b` defaults to `a`.

        Only products through degree `maxdim + 1` count.
        """
        return cup_length.cup_length(self._record, *span(a, b))

    def cup_length_diagram(self) -> Values:
        """Rows of (birth, death, k). The cup-length over [a, b] is the greatest k that spans it."""
        return cup_length.diagram(self._record)

    def ring(self, t: float) -> Ring:
        """A basis of the cohomology at t, and its multiplication."""
        from cuppers._impl.algebra.ring import Ring

        t = min(arguments.real(t, "t"), sys.float_info.max)
        engine = self._engine("rings")
        return Ring(self, self._record, engine, t, lambda q: self._can_have_bars("cup", q))

    def save(self, path: str | os.PathLike[str], steenrod: bool = False) -> None:
        """Writes the barcodes and factors as JSON, for `cuppers.load`; Steenrod's too if asked."""
        from cuppers._impl.algebra.saved import save

        save(self, path, steenrod)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the ordinary and product bars, with the factors marked. `cuppers.plot` has more."""
        from cuppers.plot import barcodes

        return barcodes(self, ax)

    def __repr__(self) -> str:
        return summary.text(self._record)

    def _repr_html_(self) -> str:
        return summary.html(self._record)

    def __reduce__(self) -> tuple[Any, ...]:
        # The engine is as large as the core, and is made again if it is needed.
        return Persistence, (self._record, self._source)

    def _require_mod_2(self) -> None:
        if self.coeff != 2:
            raise InputError(f"Steenrod squares need coeff=2, but this is over Z/{self.coeff}")

    def _can_have_bars(self, kind: str, degree: int) -> bool:
        """False above an explicit complex's dimension. Raises if the degree was not computed."""
        dimension = self._record.filtration.dimension
        if dimension is not None and degree > dimension:
            return False
        if degree > self._record.highest(kind):
            what = {"ordinary": "ordinary bars", "steenrod": "Steenrod squares"}.get(
                kind, "products"
            )
            raise NotComputedError(
                f"{what} in degree {degree} need maxdim={degree - (kind != 'ordinary')} or more, "
                f"but this result has maxdim={self.maxdim}"
            )
        return True

    def _barcode(self, kind: str, key: tuple[int, ...], least: int, degree: int | None) -> Barcode:
        """In degrees below `least` the module is zero."""
        if degree is None:
            self._can_have_bars(kind, least)
            degrees = list(range(least, self._record.highest(kind) + 1))
        else:
            degree = arguments.whole(degree, "degree")
            degrees = [degree] if self._can_have_bars(kind, degree) and degree >= least else []
        return barcode_of(self, [Module(kind, key, q) for q in degrees])

    def _table(self, module: Module) -> Table:
        if module.kind != "steenrod":
            return self._record.tables.get(module) or empty_table(module)
        if module not in self._squares:
            what = "Steenrod barcodes unless it was saved with steenrod=True (--steenrod)"
            self._squares[module] = self._engine(what).squares(module)
        return self._squares[module]

    def _tables(self, steenrod: bool = False) -> Iterator[tuple[Module, Table]]:
        """All that is saved. A loaded result keeps the Steenrod barcodes that it came with."""
        if steenrod:
            self._require_mod_2()
        loaded = any(module.kind == "steenrod" for module in self._record.tables)
        return (
            (module, self._table(module)) for module in self._record.modules(steenrod or loaded)
        )

    def _cocycle(self, module: Module, position: int, end: float) -> NDArray[np.int64]:
        return self._engine("cocycles").cocycle(module, position, end)

    def _filtration(self, what: str) -> Filtered:
        if self._source is None:
            raise NotComputedError(
                f"a result loaded from a saved file has no {what}; compute it again from the data"
            )
        return self._source

    def _engine(self, what: str) -> Engine:
        if self._made is None:
            source = self._filtration(what)
            with Watch(source._remedy) as watch:
                engine = Engine(source, self.maxdim, self.coeff, self.relative, watch)
                engine.multiply(watch)
            if _contents(engine.tables()) != _contents(self._record.tables):
                raise NotComputedError(
                    "this result was pickled by a version of cuppers that chose other cocycles; "
                    "compute it again from the data"
                )
            self._made = self._made or engine  # another thread may have been quicker
        return self._made


def _contents(tables: dict[Module, Table]) -> dict[Module, Any]:
    """Without the empty tables, which a saved result has and an engine leaves out."""
    return {
        m: (table.bars.tobytes(), table.factors) for m, table in tables.items() if len(table.bars)
    }
