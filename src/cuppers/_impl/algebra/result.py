"""The result of `persistence`: a record of barcodes, and the engine for what is asked for later."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra import chart, cup_length, saved, summary
from cuppers._impl.algebra.barcode import Bar, Barcode, barcode_of, in_turn, require_cells, span
from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.kind import Key, Kind
from cuppers._impl.algebra.modules.massey import MASSEY
from cuppers._impl.algebra.modules.products import CUP, ORDINARY, PARTITION
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.modules.steenrod import STEENROD
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.record import Record, Table
from cuppers._impl.algebra.ring import Ring
from cuppers._impl.filtrations.base import Filtered, read_only
from cuppers._impl.filtrations.kinds import kind_of
from cuppers._impl.support import arguments, memory
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.pickling import Picklable, Plain
from cuppers._impl.support.wording import option
from cuppers.errors import InputError, NotComputedError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Persistence(Picklable):
    """Every barcode of a filtration. `cuppers.persistence` and `cuppers.load` make one.

    Start with `ordinary` for the pieces, loops and voids, and with `cup` for their products. Each
    bar is an interval [birth, death) in the filtration's own values. A result never changes, and
    prints as a short summary.

    Examples
    --------
    >>> import cuppers
    >>> result = cuppers.persistence(cuppers.spaces.torus())
    >>> result.ordinary(1)
    <Barcode: [1, inf) in degree 1, [1, inf) in degree 1>
    >>> result.cup()
    <Barcode: [2, inf) in degree 2>
    """

    __slots__ = ("__weakref__", "_made", "_options", "_record", "_source", "_tables")

    def __init__(
        self,
        record: Record,
        source: Filtered | None = None,
        options: Options | None = None,
        engine: Engine | None = None,
    ) -> None:
        self._record, self._source, self._made = record, source, engine
        self._options = options or record.options
        self._tables = dict(record.tables)  # and those that are asked for later

    @property
    def coeff(self) -> int:
        """The prime p of the field Z/p over which it was computed."""
        return self._record.coeff

    @property
    def maxdim(self) -> int:
        """The highest degree of the ordinary bars. Products are known through one degree more."""
        return self._record.maxdim

    @property
    def relative(self) -> bool:
        """Whether the bars are those of relative cohomology, H*(K, K_t)."""
        return self._record.relative

    @property
    def threshold(self) -> float | None:
        """The value at which the filtration was cut off, or `None` if it was not."""
        return self._record.filtration.threshold

    @property
    def landmarks(self) -> NDArray[np.intp] | None:
        """The rows that were taken as landmarks, in the order chosen, or `None` without any."""
        rows = self._record.filtration.landmarks
        return None if rows is None else np.array(rows, dtype=np.intp)

    @property
    def covering_radius(self) -> float:
        """How far a point can be from the nearest landmark; 0 without landmarks."""
        return self._record.filtration.covering_radius

    @property
    def vertices(self) -> NDArray[Any]:
        """The labels that cells, cycles and cocycles index; for an array, its row numbers."""
        if self._record.labels is not None:
            return read_only(self._record.labels)
        if kind_of(self._record.filtration).options is not None:
            return np.arange(self._record.filtration.vertices)
        return self._filtration("labels of vertices").vertices

    @property
    def diagrams(self) -> list[Values]:
        """The ordinary bars as ripser.py gives them: an (n, 2) array for each degree.

        As there, those of degree 0 ascend by death and the others descend by birth.
        """
        found = [self._table(registry.ordinary(q)).bars for q in range(self.maxdim + 1)]
        return [
            bars.take((-bars[:, 0] if q else bars[:, 1]).argsort(kind="stable"), axis=0)
            for q, bars in enumerate(found)
        ]

    def ordinary(self, degree: int | None = None) -> Barcode:
        """The ordinary barcode, which has a bar for each piece, loop, void and so on.

        Parameters
        ----------
        degree : int, optional
            0 gives the pieces, 1 the loops and 2 the voids. By default it gives every degree.

        Returns
        -------
        Barcode

        Raises
        ------
        NotComputedError
            If the degree is above `maxdim`, and the complex could have bars there.

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence([[0, 0], [3, 0], [3, 4], [0, 4]]).ordinary(1)
        <Barcode: [4, 5) in degree 1>
        """
        return self._barcode(ORDINARY, (), 0, degree)

    def cup(self, k: int = 2, degree: int | None = None) -> Barcode:
        """The barcode of the cup products of `k` features of positive degree.

        The degree of a product is the sum of the degrees of its factors. A long bar in degree 2
        says that two loops sweep out a surface together, as they do on a torus.

        Parameters
        ----------
        k : int
            The number of factors. 1 gives the ordinary bars of positive degree.
        degree : int, optional
            Only the products of this degree are given. By default all are, through `maxdim + 1`.

        Returns
        -------
        Barcode

        Examples
        --------
        >>> import cuppers
        >>> result = cuppers.persistence(cuppers.spaces.torus(3))
        >>> len(result.cup(degree=2)), result.cup(3)
        (3, <Barcode: [3, inf) in degree 3>)
        """
        if (k := arguments.whole(k, "k", 1)) == 1:
            return self._barcode(ORDINARY, (), 1, degree)
        return self._barcode(CUP, (k,), k, degree)

    def partition(self, *parts: int) -> Barcode:
        """The barcode of the products whose factors have the given degrees.

        Parameters
        ----------
        *parts : int
            The degree of each factor, in any order. There are two factors or more.

        Returns
        -------
        Barcode

        Examples
        --------
        >>> import cuppers
        >>> space = cuppers.spaces.product(cuppers.spaces.sphere(1), cuppers.spaces.sphere(2))
        >>> result = cuppers.persistence(space)
        >>> result.partition(1, 2), result.partition(1, 1)
        (<Barcode: [3, inf) in degree 3>, <Barcode: no bars>)
        """
        listed: Any = parts
        if len(listed) == 1 and isinstance(listed[0], tuple | list):  # a key of `partitions`
            listed = listed[0]
        key = tuple(sorted(arguments.whole(part, "each part", 1) for part in listed))
        if len(key) < 2:
            raise InputError(f"a partition has two parts or more, as in partition(1, 1), not {key}")
        return self._barcode(PARTITION, key, sum(key), sum(key))

    def partitions(self) -> dict[tuple[int, ...], Barcode]:
        """The barcode of every `partition` within the degrees computed, the empty ones too.

        Returns
        -------
        dict
            A `Barcode` for each tuple of ascending degrees.

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence(cuppers.spaces.torus()).partitions()[1, 1]
        <Barcode: [2, inf) in degree 2>
        """
        self._record.require(PARTITION, 0)
        modules = (module for module in self._record.modules() if module.kind is PARTITION)
        return {module.key: barcode_of(self, [module]) for module in modules}

    def steenrod(self, i: int, degree: int | None = None) -> Barcode:
        """The barcode of the image of the Steenrod square Sq^i. It needs `coeff=2`.

        Squares tell apart some spaces that have the same products, such as a Klein bottle and a
        torus.

        Parameters
        ----------
        i : int
            By how much the square raises the degree.
        degree : int, optional
            Only the squares that land in this degree are given. By default all are.

        Returns
        -------
        Barcode

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence(cuppers.spaces.klein_bottle()).steenrod(1)
        <Barcode: [2, inf) in degree 2>
        >>> cuppers.persistence(cuppers.spaces.torus()).steenrod(1)
        <Barcode: no bars>
        """
        i = arguments.whole(i, "i")
        registry.check_operations([STEENROD.name], self._options)
        if i == 0:  # the identity
            return self.ordinary(degree)
        return self._barcode(STEENROD, (i,), 2 * i, degree)

    def massey(self) -> Barcode:
        """The barcode of the triple Massey products of loops, modulo the cup products.

        These see three rings that cannot be parted, though no two of them are linked.

        Returns
        -------
        Barcode

        Examples
        --------
        >>> import cuppers
        >>> around = cuppers.spaces.link_complement("borromean", 32)
        >>> result = cuppers.persistence(cuppers.Cubical.from_mask(around))
        >>> result.cup().rank(0), result.massey().rank(0)
        (0, 2)
        """
        registry.check_operations([MASSEY.name], self._options)
        return self._barcode(MASSEY, (), 2, 2)

    def cup_length(self, a: float, b: float | None = None) -> int:
        """The greatest number of features whose product is not zero over all of [a, b].

        The features have positive degree, and only products through degree `maxdim + 1` count.

        Parameters
        ----------
        a : float
            The start of the interval.
        b : float, optional
            Its end, by default `a`.

        Returns
        -------
        int

        Examples
        --------
        >>> import cuppers
        >>> result = cuppers.persistence(cuppers.spaces.torus())
        >>> [result.cup_length(t) for t in (0, 1, 2)]
        [0, 1, 2]
        """
        a, b = span(a, b)
        self._record.require(CUP, 0)
        if not b - a >= self._record.min_length:
            self._record.require_every_bar(f"the cup-length over [{a:g}, {b:g}]")
        return cup_length.cup_length(self._record, a, b)

    def cup_length_diagram(self) -> Values:
        """The cup-length over every interval at once.

        Returns
        -------
        numpy.ndarray of shape (n, 3)
            Rows of (birth, death, k). The cup-length over [a, b] is the greatest k of a row with
            birth ≤ a and b < death.

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence(cuppers.spaces.torus()).cup_length_diagram().tolist()
        [[2.0, inf, 2.0], [1.0, inf, 1.0]]
        """
        self._record.require(CUP, 0)
        return cup_length.diagram(self._record)

    def ring(self, t: float) -> Ring:
        """The features that are alive at one value, as a ring in which you can multiply them.

        Parameters
        ----------
        t : float
            The value. With `inf`, it is the ring of the last complex.

        Returns
        -------
        Ring

        Examples
        --------
        >>> import cuppers
        >>> x, y = cuppers.persistence(cuppers.spaces.torus()).ring(2).elements(1)
        >>> (x * y).degree
        2
        """
        self._record.require(CUP, 0)
        self._record.require_every_bar("a ring")
        with memory.guarded("take fewer points, or a lower maxdim"):
            return Ring(self, min(arguments.real(t, "t"), sys.float_info.max))

    def save(
        self, path: str | os.PathLike[str], steenrod: bool = False, **operations: bool
    ) -> None:
        """Write the barcodes, with their factors and cells, as JSON that `cuppers.load` opens.

        Parameters
        ----------
        path : str or path-like
            The file to write.
        steenrod : bool
            Whether to add the barcodes of the Steenrod squares.
        **operations : bool
            `massey=True` adds the Massey barcode.

        Examples
        --------
        >>> import cuppers
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cuppers.persistence(cuppers.spaces.torus()).save(f"{folder}/torus.json")
        """
        saved.save(whole_record(self, registry.asked(steenrod=steenrod, **operations)), path)

    def to_frame(self, **operations: bool) -> DataFrame:
        """Every bar as a row of a pandas DataFrame, a module at a time and the longest first.

        A partition module that must equal a k-cup module is left out, as it is in the summary.

        Parameters
        ----------
        **operations : bool
            `steenrod=True` and `massey=True` add those barcodes.

        Returns
        -------
        pandas.DataFrame
            With the columns of `Barcode.to_frame`.

        Examples
        --------
        >>> import cuppers
        >>> frame = cuppers.persistence(cuppers.spaces.torus()).to_frame()
        >>> frame[["module", "degree", "birth", "death"]].tail(2)
             module  degree  birth  death
        3  ordinary       2    2.0    inf
        4     2-cup       2    2.0    inf
        """
        record = record_of(self, registry.asked(**operations))
        modules = [m for m, table in record.tables.items() if summary.is_shown(m, table.bars)]
        modules.sort(key=lambda module: (list(registry.KINDS).index(module.name), module))
        return in_turn(self, modules).to_frame()

    def plot(self, ax: Axes | None = None, **operations: bool) -> Axes:
        """Draw the ordinary bars and those of products, with the factors marked.

        It needs Matplotlib. `cuppers.plot` has more options, and other pictures.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, that of a new figure.
        **operations : bool
            `steenrod=True` and `massey=True` add those barcodes.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import cuppers
        >>> ax = cuppers.persistence(cuppers.spaces.torus()).plot()
        """
        return chart.draw(record_of(self, registry.asked(**operations)), ax)

    def __repr__(self) -> str:
        return summary.text(self._record)

    def _repr_html_(self) -> str:
        return summary.html(self._record)

    def _plain(self) -> Plain:
        # The engine is as large as the core, and is made again if it is needed.
        # With the filtration at hand, cells are not worth a reduction of their own.
        if self._made is None:
            record = replace(self._record, tables={m: self._tables[m] for m in self._record.tables})
        else:
            record = whole_record(self)
        return {
            "record": record.plain(),
            "filtration": self._source,
            "options": vars(self._options),
        }

    def _restore(self, plain: Plain) -> None:
        record, options = Record.from_plain(plain["record"]), Options(**plain["options"])
        Persistence.__init__(self, record, plain["filtration"], options)

    def _barcode(self, kind: Kind, key: Key, least: int, degree: int | None) -> Barcode:
        """In degrees below `least` the module is zero."""
        degrees = range(least, self._record.highest(kind) + 1)
        if degree is None:
            self._record.require(kind, least)
        else:
            self._record.require(kind, degree := arguments.whole(degree, "degree"))
        return barcode_of(self, [Module(kind.name, key, q) for q in degrees if degree in (None, q)])

    def _table(self, module: Module) -> Table:
        if module not in self._tables:
            if module.kind.operation is None:
                return self._record.table(module)
            what = f"{module.kind.plural} unless it was saved with {option(module.name, True)}"
            self._tables[module] = self._engine(what).table(module)
        return self._tables[module]

    def _cells(self, module: Module) -> Rows:
        require_cells(module)
        if (cells := (table := self._table(module)).cells) is None:
            cells = self._engine("cells unless they were saved").cells(module)
            self._tables[module] = table._replace(cells=cells)
        return cells

    def _filtration(self, what: str) -> Filtered:
        if self._source is None:
            raise NotComputedError(
                f"a result loaded from a saved file has no {what}; compute it again from the data"
            )
        return self._source

    def _engine(self, what: str) -> Engine:
        if self._made is None:
            engine = Engine(self._filtration(what), self.maxdim, self._options)
            if _ends(engine.tables()) != _ends(self._record.tables):
                raise NotComputedError(
                    "this result was pickled by a version of cuppers that found other bars; "
                    "compute it again from the data"
                )
            self._made = self._made or engine  # another thread may have been quicker
        return self._made


def record_of(result: Persistence, operations: Collection[str] = ()) -> Record:
    """Its plain data, with the barcodes of these operations and of any that it came with."""
    record = result._record
    if not operations:
        return record
    registry.check_operations(operations, result._options)
    modules = (module for module in record.modules(operations) if module.name in operations)
    return replace(record, tables=record.tables | {m: result._table(m) for m in modules})


def whole_record(result: Persistence, operations: Collection[str] = ()) -> Record:
    """The same with the cells of the bars, if it has them or can find them."""
    record = record_of(result, operations)
    with suppress(NotComputedError):
        for module, table in record.tables.items():
            if module.kind.has_cells and len(table.bars):
                result._cells(module)
    return replace(record, tables={module: result._table(module) for module in record.tables})


def source_of(bar: Bar) -> Filtered:
    """The filtration that a bar comes from."""
    owner: Any = bar._owner
    source: Filtered = owner._filtration("filtration to draw on")
    return source


def _ends(tables: dict[Module, Table]) -> dict[Module, bytes]:
    """The bars that an engine finds at once. Factors are choices, which may change with it."""
    return {
        module: (table.bars + 0.0).tobytes()  # and -0.0 is 0.0
        for module, table in tables.items()
        if len(table.bars) and module.kind.operation is None
    }
