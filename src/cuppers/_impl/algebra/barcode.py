"""Bars and barcodes: views of a result's tables, made when they are asked for."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from cuppers._impl.algebra import frame
from cuppers._impl.algebra.engine import Combination, Engine
from cuppers._impl.algebra.modules.registry import Module, ordinary
from cuppers._impl.algebra.record import Record, Table
from cuppers._impl.filtrations.core import Loop
from cuppers._impl.filtrations.kinds import describe, kind_of
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.pickling import Picklable, Plain
from cuppers._impl.support.tensors import Tensor
from cuppers.errors import InputError, NotComputedError

if TYPE_CHECKING:
    from pandas import DataFrame


class Owner(Protocol):
    """What bars need of the result that they come from."""

    _record: Record

    def _table(self, module: Module) -> Table: ...
    def _cells(self, module: Module) -> Rows: ...
    def _engine(self, what: str) -> Engine: ...


def interval(birth: float, death: float) -> str:
    """A bar in four digits, or in as many as tell its ends apart."""
    digits = next((d for d in range(4, 17) if f"{birth:.{d}g}" != f"{death:.{d}g}"), 17)
    return f"[{birth:.{digits}g}, {death:.{digits}g})"


def span(a: float, b: float | None) -> tuple[float, float]:
    """The checked ends of the closed interval over which a rank is taken."""
    a = arguments.real(a, "a")
    b = a if b is None else arguments.real(b, "b")
    if a > b:
        raise InputError(f"the interval [{a}, {b}] is empty: a must be at most b")
    return a, b


@dataclass(frozen=True, repr=False)
class Bar(Picklable):
    """The interval [birth, death) of values on which one feature lives.

    A bar unpacks as those two numbers. It can also say where its feature lies in the data: see
    `loop`, `cycle`, `cage` and `birth_cell`.

    Attributes
    ----------
    birth : float
        The value at which the feature appears. That of a relative bar may be `-inf`.
    death : float
        The value at which the feature is gone, or `inf` if it stays.
    degree : int
        0 for a piece, 1 for a loop, 2 for a void or a surface, and so on.

    Examples
    --------
    >>> import cuppers
    >>> (bar,) = cuppers.persistence([[0, 0], [3, 0], [3, 4], [0, 4]]).ordinary(1)
    >>> birth, death = bar
    >>> birth, death, bar.length, bar.degree
    (4.0, 5.0, 1.0, 1)
    """

    birth: float
    death: float
    degree: int
    _module: Module
    _position: int
    _owner: Owner = field(compare=False)

    @property
    def length(self) -> float:
        """The death minus the birth. Long bars are features, and short ones are often noise."""
        return self.death - self.birth

    @property
    def factors(self) -> tuple[Bar, ...]:
        """The ordinary bars that were multiplied to make this one, or `()` if it is no product.

        In general the bar stands for a sum of products, and these are the factors of its leading
        term.

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence(cuppers.spaces.torus()).cup()[0].factors
        (<Bar [1, inf) of ordinary, degree 1>, <Bar [1, inf) of ordinary, degree 1>)
        """
        factors = self._owner._table(self._module).factors
        if factors is None:
            return ()
        return tuple(
            bar_at(self._owner, ordinary(degree), position)
            for degree, position in factors[self._position]
        )

    @property
    def squared(self) -> Bar | None:
        """For a Steenrod bar, the ordinary bar whose square is its leading term; else `None`."""
        if not self._module.kind.squares:
            return None
        if (squared := self._owner._table(self._module).squared) is None:
            raise NotComputedError("this saved result does not name the classes that are squared")
        ((degree, position),) = squared[self._position]
        return bar_at(self._owner, ordinary(degree), position)

    @property
    def birth_cell(self) -> tuple[int, ...] | None:
        """The simplex whose arrival creates the bar, or `None` if the birth is `-inf`.

        It is given as ascending indices into `result.vertices`, which for points are row numbers.
        For a `Cubical`, it is the index of the entry that holds the value.

        Examples
        --------
        >>> import cuppers
        >>> image = [[1, 2, 1], [1, 5, 1], [1, 1, 1]]
        >>> (loop,) = cuppers.persistence(cuppers.Cubical(image, cells="vertices")).ordinary(1)
        >>> loop.birth_cell, loop.death_cell
        ((0, 1), (1, 1))
        """
        return self._cell(0)

    @property
    def death_cell(self) -> tuple[int, ...] | None:
        """The simplex whose arrival ends the bar, or `None` if the death is `inf`.

        It has the form of `birth_cell`. A product dies with the first of its factors to die.
        """
        return self._cell(1)

    def _cell(self, end: int) -> tuple[int, ...] | None:
        cell = self._owner._cells(self._module)[self._position, end]
        return tuple(cell[cell >= 0].tolist()) or None

    def cycle(self, *, shifts: bool = False) -> Rows:
        """A closed chain of simplices that carries the feature, such as the triangles of a torus.

        The cycle is there from the birth on, and the bar's cocycle is 1 on it. That of an ordinary
        bar is filled in at the death, and no sooner. Relative bars and Massey bars have no cycle.

        Parameters
        ----------
        shifts : bool
            As in `cocycle`.

        Returns
        -------
        numpy.ndarray of int
            A row for each simplex, with its vertices and then a coefficient, as in `cocycle`.

        Examples
        --------
        >>> import cuppers
        >>> faces = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
        >>> (void,) = cuppers.persistence(cuppers.Filtration.from_facets(faces)).ordinary(2)
        >>> sorted(void.cycle().tolist())
        [[2, 1, 0, 1], [3, 1, 0, 1], [3, 2, 0, 1], [3, 2, 1, 1]]
        """
        self._require_absolute("cycle")
        require_cells(self._module)
        return self._owner._engine("cycles").cycle(self._module, self._position, shifts)

    def cage(self, at: float | None = None, *, shifts: bool = False) -> Rows:
        """The wall of a void, in the rows of a cycle.

        A void is a finite ordinary bar of degree d − 1 in a Čech filtration or a grid of d
        dimensions. Its cage is the boundary of the empty region that holds its death cell.

        Parameters
        ----------
        at : float, optional
            The filtration value, by default the middle of the bar. Near the birth, the region may
            still reach far beyond the void.
        shifts : bool, optional
            As in `cocycle`. They put the whole wall in one piece.

        Examples
        --------
        >>> import cuppers
        >>> import numpy as np
        >>> volume = np.zeros((3, 3, 3))
        >>> volume[1, 1, 1] = 1
        >>> (void,) = cuppers.persistence(cuppers.Cubical(volume)).ordinary(2)
        >>> len(void.cage())  # the faces of one voxel
        6
        """
        self._require_absolute("cage")
        if not has_cage(self):
            raise InputError(
                f"{self} has no cage: only a void has one, which is a finite ordinary bar of "
                "degree d − 1 in a Čech filtration or a grid of d dimensions; use its cycle"
            )
        middle = min(self.birth / 2 + self.death / 2, math.nextafter(self.death, -math.inf))
        at = middle if at is None else arguments.real(at, "at")
        if not self.birth <= at < self.death:
            bar = interval(self.birth, self.death)
            raise InputError(f"the bar {bar} has no cage at {at}: `at` must lie in it")
        return self._owner._engine("cages").cage(self._module, self._position, at, shifts)

    def loop(self, at: float | None = None) -> Rows:
        """For a bar of degree 1, a shortest closed walk that goes round its hole.

        That is a shortest walk on which the bar's cocycle is not zero.

        Parameters
        ----------
        at : float, optional
            The value at which to take the complex. It must lie in the bar, and by default is the
            birth.

        Returns
        -------
        numpy.ndarray of int
            The vertices in order, of which the last is joined to the first. They are indices into
            `result.vertices`. For a `Cubical`, each is a row of coordinates.

        Examples
        --------
        >>> import cuppers
        >>> points = [[0, 0], [1, 0], [1, 1], [0, 1], [9, 9]]
        >>> sorted(cuppers.persistence(points).ordinary(1)[0].loop().tolist())
        [0, 1, 2, 3]
        """
        return self._loop(at).vertices

    def winding(self, at: float | None = None) -> Rows:
        """For a bar of degree 1 in a periodic box, how often its loop wraps each axis.

        Parameters
        ----------
        at : float, optional
            As in `loop`.

        Returns
        -------
        numpy.ndarray of int

        Examples
        --------
        >>> import cuppers
        >>> crystal = cuppers.Cech([[0, 0]], period=[6, 8])
        >>> first = min(cuppers.persistence(crystal).ordinary(1), key=lambda bar: bar.birth)
        >>> abs(first.winding()).tolist()
        [1, 0]
        """
        if (winding := self._loop(at).winding) is None:
            filtration = describe(self._owner._record.filtration)
            raise InputError(f"a loop winds only in a periodic box, and this is a {filtration}")
        return winding

    def _loop(self, at: float | None) -> Loop:
        self._require_absolute("loop")
        if self.degree != 1:
            hint = "; its factors may" * bool(self.factors)
            raise InputError(f"only a bar of degree 1 has a loop, and {self} has none{hint}")
        at = self.birth if at is None else arguments.real(at, "at")
        if at < self.birth or (at >= self.death and self.death < math.inf):
            bar = interval(self.birth, self.death)
            raise InputError(f"the bar {bar} has no loop at {at}: `at` must lie in it")
        end = math.nextafter(at, math.inf)
        return self._owner._engine("loops").loop(self._alone(), end)

    def _require_absolute(self, what: str) -> None:
        if self._owner._record.relative:
            raise NotComputedError(f"a relative bar has cells and a cocycle, but no {what}")

    def _alone(self) -> Combination:
        return Combination(self._module, [(self._position, 1)])

    def cocycle(self, at: float | None = None, *, shifts: bool = False) -> Rows:
        """A cocycle that represents the feature: numbers on simplices that detect it.

        For a loop, think of a cut across the data that every walk round the hole must cross.

        Parameters
        ----------
        at : float, optional
            The value at which to take the whole complex, by default just before the death. Before
            the birth, the class of the cocycle is zero. A Rips complex has very many triangles near
            the death of a product, so ask for a product's cocycle near its birth if you can.
        shifts : bool
            In a periodic cloud, whether to put a shift for each vertex before the coefficient. A
            shift says how many of each lattice vector take that point to its corner. In a small
            cell, only the shifts tell apart the simplices that have the same vertices.

        Returns
        -------
        numpy.ndarray of int
            A row for each simplex on which the cocycle is not zero. As in ripser.py, a row has the
            vertices in descending order and then a coefficient from 1 to p - 1. That is the value
            on the simplex when it is oriented by ascending vertices. For a `Cubical`, a row names a
            cube by twice the coordinates of its centre.

        Notes
        -----
        A relative cocycle is the same for every `at`. It is a cocycle of the last complex that
        vanishes before the death.

        Examples
        --------
        >>> import cuppers
        >>> edges = [[0, 1], [1, 2], [0, 2]]
        >>> (loop,) = cuppers.persistence(cuppers.Filtration.from_facets(edges)).ordinary(1)
        >>> loop.cocycle().shape  # one edge cuts a triangle open
        (1, 3)
        """
        end = self.death
        if at is not None:
            at = arguments.real(at, "at")
            if at >= self.death and self.death < math.inf:
                raise InputError(
                    f"the bar {interval(self.birth, self.death)} has no cocycle at {at}: `at` must "
                    "be below its death"
                )
            end = math.nextafter(at, math.inf)
        return self._owner._engine("cocycles").cocycle(self._alone(), end, shifts)

    def __iter__(self) -> Iterator[float]:
        return iter((self.birth, self.death))

    def __repr__(self) -> str:
        return f"<Bar {interval(self.birth, self.death)} of {self._module}>"

    def _plain(self) -> Plain:
        return super()._plain() | {"module": self._module._asdict()}

    def _restore(self, plain: Plain) -> None:
        super()._restore(plain | {"module": Module(**plain["module"])})


def has_cage(bar: Bar) -> bool:
    return bar.death < math.inf and bar._owner._engine("cages").has_cages(bar._module)


def require_cells(module: Module) -> None:
    if not module.kind.has_cells:
        raise NotComputedError(f"the bars of {module.kind.plural} have no cells and no cycles")


def bar_at(owner: Owner, module: Module, position: int) -> Bar:
    birth, death = owner._table(module).bars[position].tolist()
    return Bar(birth, death, module.degree, module, position, owner)


class Barcode(Picklable, Sequence[Bar]):
    """A sequence of `Bar`, with the longest first.

    The methods of `Persistence` make barcodes. An index gives a bar, and a slice gives a shorter
    barcode. `np.asarray` gives a float64 array of shape (n, 2), with a birth and a death in each
    row. Two barcodes are equal if their bars have the same ends and degrees.

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> pieces = cuppers.persistence([[0], [1], [5]]).ordinary(0)
    >>> len(pieces), pieces[1].death
    (3, 4.0)
    >>> np.asarray(pieces).tolist()
    [[0.0, inf], [0.0, 4.0], [0.0, 1.0]]
    """

    def __init__(
        self, owner: Owner, modules: Sequence[Module], ends: Values, places: NDArray[np.intp]
    ) -> None:
        """Each row of `places` is an index into `modules` and a position in that module."""
        self._owner, self._modules, self._ends, self._places = owner, modules, ends, places

    @property
    def degrees(self) -> NDArray[np.intp]:
        """An array with the degree of each bar."""
        return np.array([m.degree for m in self._modules], dtype=np.intp)[self._places[:, 0]]

    def rank(self, a: float, b: float | None = None) -> int:
        """Count the bars that are alive over the whole interval from `a` to `b`.

        These are the bars with birth ≤ a and b < death. So to count the bars that never die, use a
        large finite `b`.

        Parameters
        ----------
        a : float
            The start of the interval.
        b : float, optional
            Its end. By default it is `a`, which counts the features at that one value.

        Returns
        -------
        int

        Examples
        --------
        >>> import cuppers
        >>> pieces = cuppers.persistence([[0], [1], [5]]).ordinary(0)
        >>> pieces.rank(0.5), pieces.rank(0.5, 2), pieces.rank(0.5, 1e300)
        (3, 2, 1)
        """
        a, b = span(a, b)
        return int(np.count_nonzero((self._ends[:, 0] <= a) & (b < self._ends[:, 1])))

    def to_frame(self) -> DataFrame:
        """The bars as a pandas DataFrame, a row for each, the longest first.

        Returns
        -------
        pandas.DataFrame
            Its columns are `module`, `degree`, `birth`, `death`, `length`, `birth_cell`,
            `death_cell` and `factors`. A cell is as a `Bar` has it, or `None` where the result has
            none. Each factor is a pair `(q, i)`, which stands for `result.ordinary(q)[i]`.

        Examples
        --------
        >>> import cuppers
        >>> square = cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
        >>> square.ordinary(1).to_frame()[["module", "degree", "birth", "death"]]
             module  degree  birth     death
        0  ordinary       1    1.0  1.414214
        """
        return frame.frame_of(self)

    def evaluate(self, data: Any) -> Any:
        """Compute the ends of the bars again from new data, so that they can serve as a loss.

        Each end is the value of one cell, such as the length of one edge. This gives the values of
        the same cells in `data`. They are the bars of `data` only if it is near the data that they
        came from, so compute the barcode again at each step of an optimisation.

        Parameters
        ----------
        data : array_like, or a PyTorch or JAX array
            Data of the kind that the filtration was made from: Euclidean points, distances or
            correlations, the values of vertices, or a grid.

        Returns
        -------
        array of shape (n, 2)
            Births and deaths. If `data` is a PyTorch or JAX array, so is this, and gradients flow
            through it. Infinite ends stay infinite. They and distances of 0 have the gradient 0.

        Examples
        --------
        >>> import cuppers
        >>> import numpy as np
        >>> corners = np.array([[0, 0], [3, 0], [3, 4], [0, 4]])
        >>> cuppers.persistence(corners).ordinary(1).evaluate(2.0 * corners).tolist()
        [[8.0, 10.0]]
        """
        record = self._owner._record
        if (kind := kind_of(record.filtration)).evaluate is None:
            raise InputError(f"evaluate is not available for a {describe(record.filtration)}")
        cells = self._of_cells(self._owner._cells, -1)
        # An infinite end has no cell, so it borrows the first vertex or entry.
        cells = np.where(cells < 0, cells[..., :1].clip(0), cells)
        listed = cells.reshape(-1, cells.shape[2])
        greatest = self._ends[np.isfinite(self._ends)].max(initial=-math.inf)
        more = {}
        if len(self) and kind.needs_steps(record.filtration, greatest):
            steps = self._of_cells(self._owner._engine("shifts of its cells").steps, 0.0)
            more["before"] = steps.reshape(*listed.shape, -1)
        values = Tensor(kind.evaluate(record.filtration, record.labels, data, listed, **more))
        infinite, ends = values.constant(np.isinf(self._ends)), values.constant(self._ends)
        return values.xp.where(infinite, ends, values.array.reshape(-1, 2))

    def _of_cells(self, table_of: Callable[[Module], NDArray[Any]], blank: float) -> NDArray[Any]:
        """For each bar, what its module's table says of its two cells, filled up to the widest."""
        used = np.unique(self._places[:, 0]).tolist()
        tables = {which: table_of(self._modules[which]) for which in used}
        width = len(self._owner._record.filtration.details.get("shape", [0]))
        widest = max((table.shape[2:] for table in tables.values()), default=(width,))
        cells = np.full((len(self), 2, *widest), blank)
        for which, table in tables.items():
            own = self._places[:, 0] == which
            cells[own, :, : table.shape[2]] = table[self._places[own, 1]]
        return cells

    def __len__(self) -> int:
        return len(self._ends)

    @overload
    def __getitem__(self, index: int) -> Bar: ...
    @overload
    def __getitem__(self, index: slice) -> Barcode: ...
    def __getitem__(self, index: int | slice) -> Bar | Barcode:
        if isinstance(index, slice):
            return Barcode(self._owner, self._modules, self._ends[index], self._places[index])
        if not isinstance(index, int | np.integer):
            raise TypeError("a barcode takes a position or a slice; np.asarray makes it an array")
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no bar {index}: the barcode has {len(self)}")
        which, position = self._places[index].tolist()
        return bar_at(self._owner, self._modules[which], position)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a barcode cannot change, so its array is always a copy")
        return np.array(self._ends, dtype=dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Barcode):
            return NotImplemented
        return np.array_equal(self._ends, other._ends) and np.array_equal(
            self.degrees, other.degrees
        )

    def __hash__(self) -> int:
        return hash(tuple(self._ends.ravel().tolist()))

    def __repr__(self) -> str:
        shown = [f"{interval(*bar)} in degree {bar.degree}" for bar in self[:4]]
        shown += [f"and {len(self) - 4:,} more"] * (len(self) > 4)
        return f"<Barcode: {', '.join(shown) or 'no bars'}>"

    def _repr_html_(self) -> str:
        return frame.html(self)

    def _plain(self) -> Plain:
        modules = [module._asdict() for module in self._modules]
        return {
            "owner": self._owner,
            "modules": modules,
            "ends": self._ends,
            "places": self._places,
        }

    def _restore(self, plain: Plain) -> None:
        modules = [Module(**module) for module in plain["modules"]]
        Barcode.__init__(self, plain["owner"], modules, plain["ends"], plain["places"])


def barcode_of(owner: Owner, modules: Sequence[Module]) -> Barcode:
    """The bars of these modules together."""
    if len(modules) == 1:
        bars = owner._table(modules[0]).bars
        places = np.zeros((len(bars), 2), dtype=np.intp)
        places[:, 1] = np.arange(len(places))
        return Barcode(owner, modules, bars, places)
    every = in_turn(owner, modules)
    births, deaths = every._ends.T
    with np.errstate(over="ignore"):
        order = np.lexsort((-deaths, births, births - deaths))
    return Barcode(owner, modules, every._ends[order], every._places[order])


def in_turn(owner: Owner, modules: Sequence[Module]) -> Barcode:
    """The bars of one module after those of another."""
    tables = [owner._table(module).bars for module in modules]
    ends = np.concatenate([np.empty((0, 2)), *tables])
    sizes = np.array([len(bars) for bars in tables], dtype=np.intp)
    which = np.repeat(np.arange(len(tables)), sizes)
    places = np.column_stack([which, np.arange(len(ends)) - (sizes.cumsum() - sizes)[which]])
    return Barcode(owner, modules, ends, places)


def gathered(bars: Sequence[Bar]) -> Barcode:
    """One or more bars of one result, the longest first."""
    bars = sorted(bars, key=lambda bar: (-bar.length, bar.birth))
    modules = list(dict.fromkeys(bar._module for bar in bars))
    places = np.array([(modules.index(bar._module), bar._position) for bar in bars], dtype=np.intp)
    return Barcode(bars[0]._owner, modules, np.array([tuple(bar) for bar in bars]), places)
