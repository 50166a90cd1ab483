"""The cohomology ring at one value: a basis of bars, and the product of any two elements."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.barcode import Bar, Owner, bar_at
from cuppers._impl.algebra.engine import Chosen, Combination
from cuppers._impl.algebra.modules.massey import require_every_bar
from cuppers._impl.algebra.modules.products import CUP, ORDINARY
from cuppers._impl.algebra.modules.registry import cup, ordinary
from cuppers._impl.algebra.modules.steenrod import require_mod_2
from cuppers._impl.support import arguments, memory, modular
from cuppers._impl.support.arrays import Indices, Rows
from cuppers._impl.support.pickling import Picklable, Plain
from cuppers._impl.support.wording import option
from cuppers.errors import InputError, NotComputedError

# For a pair of basis elements, the terms of their product: a basis element and its coefficient.
_Products = dict[tuple[int, int], list[tuple[int, int]]]
# So many products in two degrees are found one at a time. After them it finds the whole table.
_SINGLY = 4


class Ring(Picklable):
    """The features that are alive at one value, and how they multiply.

    `Persistence.ring` makes one. It is the cohomology ring H*(K_t) of the complex at the value t,
    or H*(K, K_t) for a relative result. Its `basis` has a bar for each independent feature. Write
    `ring[bar]` or `ring[i]` to get one of them as an `Element`, which you can add and multiply.

    Notes
    -----
    In degree `maxdim + 1` the ring holds only products. So a Steenrod square or a Massey product
    that lands in that degree raises `NotComputedError`.

    Examples
    --------
    The two loops of a torus have a product, which changes its sign with their order.

    >>> import cuppers
    >>> ring = cuppers.persistence(cuppers.spaces.torus(), coeff=3).ring(2)
    >>> x, y = ring.elements(1)
    >>> bool(x * y), x * y == -(y * x), bool(x**2)
    (True, True, False)
    """

    def __init__(self, owner: Owner, t: float) -> None:
        self._owner = owner
        self._record = record = owner._record
        self._engine, self._p, self._t = owner._engine("rings"), record.coeff, t
        self._modules = [
            ordinary(q) if q <= record.maxdim else cup(2, q) for q in range(record.highest(CUP) + 1)
        ]
        ends = [owner._table(module).bars for module in self._modules]
        # In each degree: the positions of the bars alive, and the number of the first of them.
        self._alive = [np.flatnonzero((bars[:, 0] <= t) & (t < bars[:, 1])) for bars in ends]
        self._starts = np.cumsum([0, *map(len, self._alive)]).tolist()
        self._basis = tuple(
            bar_at(owner, module, position)
            for module, alive in zip(self._modules, self._alive, strict=True)
            for position in alive.tolist()
        )
        self._numbers = {(bar.degree, bar._position): i for i, bar in enumerate(self._basis)}
        self._tables: dict[tuple[int, int], _Products] = {}
        self._asked: Counter[tuple[int, int]] = Counter()

    @property
    def basis(self) -> tuple[Bar, ...]:
        """The bars that are alive at t, which the coefficients of an element refer to.

        The ordinary bars come first, from degree 0 up. The 2-cup bars of degree `maxdim + 1` follow
        them.
        """
        return self._basis

    def elements(self, degree: int | None = None) -> tuple[Element, ...]:
        """The bars of the basis as elements, ready to be multiplied.

        Parameters
        ----------
        degree : int, optional
            Only the elements of this degree are given. By default all are.

        Returns
        -------
        tuple of Element

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence(cuppers.spaces.torus()).ring(2).elements(1)
        (ring[1] (degree 1), ring[2] (degree 1))
        """
        if degree is not None:
            self._record.require(CUP, arguments.whole(degree, "degree"))
        return tuple(self[i] for i, bar in enumerate(self._basis) if degree in (None, bar.degree))

    def element(self, coefficients: Iterable[int]) -> Element:
        """The element with these integer coefficients, one for each bar of the basis.

        Examples
        --------
        >>> import cuppers
        >>> cuppers.persistence(cuppers.spaces.torus()).ring(2).element([0, 1, 1, 0])
        ring[1] + ring[2] (degree 1)
        """
        listed = list(coefficients) if isinstance(coefficients, Iterable) else [None]
        if len(listed) != len(self) or not all(isinstance(c, int | np.integer) for c in listed):
            raise InputError(f"an element takes {len(self)} integers, one for each basis bar")
        return Element(self, dict(enumerate(map(int, listed))))

    def multiply(self, x: Element | Bar, y: Element | Bar) -> Element:
        """The cup product of two elements. For elements it is the same as `x * y`.

        Parameters
        ----------
        x, y : Element or Bar
            Elements of this ring, or bars of its basis.

        Returns
        -------
        Element

        Examples
        --------
        >>> import cuppers
        >>> result = cuppers.persistence(cuppers.spaces.torus())
        >>> result.ring(2).multiply(*result.ordinary(1))
        ring[3] (degree 2)
        """
        left, right = self._own(x)._by_degree(), self._own(y)._by_degree()
        total: Counter[int] = Counter()
        for (p, xs), (q, ys) in product(left.items(), right.items()):
            table = self._products(p, q, xs, ys)
            for (i, a), (j, b) in product(xs.items(), ys.items()):
                for k, c in table.get((i, j), ()):
                    total[k] += a * b * c
        return Element(self, total)

    def table(self, p: int, q: int) -> NDArray[np.int64]:
        """The multiplication table of the basis in two degrees, or its structure constants.

        Parameters
        ----------
        p, q : int
            The degrees of the left factor and of the right factor.

        Returns
        -------
        numpy.ndarray
            Entry `[i, j, k]` is for the product of element i of degree p and element j of degree q.
            It is the coefficient there of element k of degree p + q.

        Examples
        --------
        On a sphere with two loops attached, every product of loops is zero.

        >>> import cuppers
        >>> circle, sphere = cuppers.spaces.sphere(1), cuppers.spaces.sphere(2)
        >>> ring = cuppers.persistence(cuppers.spaces.wedge(circle, circle, sphere)).ring(2)
        >>> ring.table(1, 1)[:, :, 0].tolist()
        [[0, 0], [0, 0]]
        """
        p, q = arguments.whole(p, "p"), arguments.whole(q, "q")
        self._record.require(CUP, p + q)
        ranges = [self._range(degree) for degree in (p, q, p + q)]
        shape = [len(each) for each in ranges]
        memory.require(8 * math.prod(shape), f"a table of shape {shape}", "multiply elements")
        table = np.zeros(shape, dtype=np.int64)
        if table.size:
            *numbers, coefficients = self._entries(p, q, ranges[0], ranges[1]).T
            places = tuple(each - own.start for each, own in zip(numbers, ranges, strict=True))
            np.add.at(table, places, coefficients)
        return table % self._p

    def symplectic_basis(self) -> tuple[tuple[Element, Element], ...]:
        """Sort the loops of an orientable closed surface into a pair for each handle.

        Returns
        -------
        tuple of (Element, Element)
            For each pair (a, b), the product `a * b` is the basis element of degree 2. Squares are
            zero, and so are the products of elements from different pairs.

        Raises
        ------
        InputError
            If this is not the ring of one orientable closed surface.

        Examples
        --------
        >>> import cuppers
        >>> ring = cuppers.persistence(cuppers.spaces.surface(2)).ring(2)
        >>> (a, b), (c, d) = ring.symplectic_basis()
        >>> a * b == c * d, bool(a * c)
        (True, False)
        """
        table = self.table(1, 1)
        if not len(table):
            return ()
        pairs = None
        if table.shape[2] != 1:
            fault = f"its degree 2 has dimension {table.shape[2]}, not 1"
        elif table[:, :, 0].diagonal().any():
            fault = "some class has a square that is not 0, as where there is no orientation"
        else:
            fault = "some class of degree 1 has no partner"
            pairs = modular.symplectic(table[:, :, 0], self._p)
        if pairs is None:
            raise InputError(f"this is not the ring of one orientable closed surface: {fault}")
        return tuple((self._in_degree(1, a), self._in_degree(1, b)) for a, b in pairs)

    def massey(self, x: Element | Bar, y: Element | Bar, z: Element | Bar) -> MasseyProduct:
        """The triple Massey product ⟨x, y, z⟩, which can see what cup products miss.

        Parameters
        ----------
        x, y, z : Element or Bar
            Each has one positive degree, and the products xy and yz must be zero.

        Returns
        -------
        MasseyProduct

        Examples
        --------
        >>> import cuppers
        >>> ring = cuppers.persistence(cuppers.spaces.moore_space(3), coeff=3).ring(2)
        >>> (x,) = ring.elements(1)
        >>> bool(x * x), bool(ring.massey(x, x, x))
        (False, True)
        """
        require_every_bar(self._record.options)
        x, y, z = factors = [self._own(each) for each in (x, y, z)]
        degrees = [each.degree or 0 for each in factors]
        if not all(degrees):
            raise InputError(
                f"{'xyz'[degrees.index(0)]} is {factors[degrees.index(0)]}, but each factor of a "
                "Massey product must have one positive degree"
            )
        degree = sum(degrees) - 1
        self._require_whole(degree, "a Massey product")
        faults = [f"{name} = {it}" for name, it in (("xy", x * y), ("yz", y * z)) if it]
        if faults:
            raise InputError(
                f"a Massey product needs xy = 0 and yz = 0, but {' and '.join(faults)}"
            )
        if not (basis := self._range(degree)):
            return MasseyProduct(Element(self, {}), ())
        combinations = [each._combination() for each in factors]
        value: Counter[int] = Counter()
        for position, c in self._engine.triple(combinations, ordinary(degree), self._t).tolist():
            value[self._numbers[degree, position]] += c
        spanning = [x * each for each in self.elements(degree - degrees[0])]
        spanning += [each * z for each in self.elements(degree - degrees[2])]
        rows = np.array([each.coefficients[basis] for each in spanning if each], dtype=np.int64)
        reduced, pivots = modular.echelon(rows.reshape(-1, len(basis)), self._p)
        own = Element(self, value).coefficients[basis]
        return MasseyProduct(
            self._in_degree(degree, own - own[pivots] @ reduced),
            tuple(self._in_degree(degree, row) for row in reduced),
        )

    def _square(self, i: int, degree: int, terms: Mapping[int, int]) -> Element:
        if i == 0:
            return Element(self, terms)
        if i > degree:
            return Element(self, {})
        self._require_whole(degree + i, f"Sq^{i} of this class")
        if not self._range(degree + i):
            return Element(self, {})
        chosen = self._chosen(degree, terms)
        entries = self._engine.squares(i, chosen, ordinary(degree + i), self._t)
        return Element(self, Counter(self._numbered(degree + i, entries[:, 2]).tolist()))

    def _require_whole(self, degree: int, what: str) -> None:
        """One degree past maxdim, the basis spans only the products."""
        if not self._record.knows(ORDINARY, degree):
            raise NotComputedError(
                f"{what} has degree {degree}, so it needs {option('maxdim', degree)} or more, but "
                f"this result has {option('maxdim', self._record.maxdim)}"
            )

    def _range(self, degree: int) -> range:
        """The numbers of the basis in one degree."""
        return range(*self._starts[degree : degree + 2]) if degree < len(self._alive) else range(0)

    def _in_degree(self, degree: int, vector: Rows) -> Element:
        start, held = self._starts[degree], np.flatnonzero(vector)
        return Element(self, dict(zip((start + held).tolist(), vector[held].tolist(), strict=True)))

    def _chosen(self, degree: int, numbers: Iterable[int]) -> Chosen:
        positions = [self._basis[number]._position for number in numbers]
        return Chosen(self._modules[degree], np.array(positions, dtype=np.uint32))

    def _numbered(self, degree: int, positions: Indices) -> Rows:
        numbers: Rows = self._starts[degree] + np.searchsorted(self._alive[degree], positions)
        return numbers

    def _entries(self, p: int, q: int, xs: Iterable[int], ys: Iterable[int]) -> Rows:
        """Rows of the numbers of two factors and of a term of their product, and a coefficient."""
        left, right, result = self._chosen(p, xs), self._chosen(q, ys), self._modules[p + q]
        i, j, k, c = self._engine.products(left, right, result, self._t).T
        numbers = self._numbered(p, i), self._numbered(q, j), self._numbered(p + q, k)
        return np.column_stack([*numbers, c])

    def _products(self, p: int, q: int, xs: Iterable[int], ys: Iterable[int]) -> _Products:
        """At least those of these basis elements."""
        if (p, q) in self._tables:
            return self._tables[p, q]
        self._record.require(CUP, p + q)
        self._asked[p, q] += 1
        is_whole = self._asked[p, q] > _SINGLY
        if is_whole:
            xs, ys = self._range(p), self._range(q)
        table: _Products = {}
        for i, j, k, c in self._entries(p, q, xs, ys).tolist() if self._range(p + q) else ():
            table.setdefault((i, j), []).append((k, c))
        if is_whole:
            self._tables[p, q] = table
        return table

    def _is(self, other: Ring) -> bool:
        return other._engine is self._engine and other._t == self._t

    def _own(self, x: Element | Bar) -> Element:
        if not isinstance(x, Element):
            return self[x]
        if not self._is(x._ring):
            raise InputError("these elements belong to different rings")
        return x

    def _plain(self) -> Plain:
        return {"owner": self._owner, "t": self._t}

    def _restore(self, plain: Plain) -> None:
        Ring.__init__(self, plain["owner"], plain["t"])

    def __len__(self) -> int:
        return len(self._basis)

    def __getitem__(self, which: Bar | int) -> Element:
        if not isinstance(which, Bar):
            if not isinstance(which, int | np.integer):
                raise InputError(f"a ring takes a bar of its basis or a position, not {which!r}")
            if not -len(self) <= which < len(self):
                raise IndexError(f"there is no element {which}: the basis has {len(self)}")
            return Element(self, {range(len(self))[which]: 1})
        number = self._numbers.get((which.degree, which._position))
        if number is None or self._basis[number] != which:
            raise InputError(f"{which} is not in the basis of the ring at {self._t:g}")
        return self[number]

    def __repr__(self) -> str:
        sizes = Counter(bar.degree for bar in self._basis)
        listed = ", ".join(str(sizes[q]) for q in range(len(self._modules)))
        return f"<Ring over Z/{self._p} at {self._t:g}, with dimensions {listed} by degree>"


class Element(Picklable):
    """A member of a `Ring`: a sum of the features in its basis, with coefficients.

    Elements take `+`, `-`, `*` and `**`, where `*` is the cup product, or a multiple if one side is
    an integer. An element is false only if it is zero.

    Examples
    --------
    >>> import cuppers
    >>> ring = cuppers.persistence(cuppers.spaces.torus(), coeff=3).ring(2)
    >>> x, y = ring.elements(1)
    >>> (x - y).coefficients.tolist(), (x * y).degree
    ([0, 1, 2, 0], 2)
    """

    def __init__(self, ring: Ring, terms: Mapping[int, int]) -> None:
        self._ring = ring
        self._terms = {i: c % ring._p for i, c in sorted(terms.items()) if c % ring._p}

    def _plain(self) -> Plain:
        return {"ring": self._ring, "terms": self._terms}

    def _restore(self, plain: Plain) -> None:
        Element.__init__(self, plain["ring"], plain["terms"])

    @property
    def coefficients(self) -> NDArray[np.int64]:
        """An array with an integer from 0 to p - 1 for each bar of the ring's basis."""
        dense = np.zeros(len(self._ring), dtype=np.int64)
        dense[list(self._terms)] = list(self._terms.values())
        return dense

    @property
    def degree(self) -> int | None:
        """The degree of its terms. It is `None` for zero, and for a sum of several degrees."""
        degrees = list(self._by_degree())
        return degrees[0] if len(degrees) == 1 else None

    def cocycle(self) -> Rows:
        """A cocycle that represents the element on the complex at the ring's value.

        It comes in the rows that `Bar.cocycle` describes. An element whose `degree` is `None` has
        no cocycle, and raises `InputError`.
        """
        end = math.nextafter(self._ring._t, math.inf)
        return self._ring._engine.cocycle(self._combination(), end)

    def sq(self, i: int) -> Element:
        """The Steenrod square Sq^i of the element. It needs the default field, `coeff=2`.

        Parameters
        ----------
        i : int
            By how much the square raises the degree.

        Returns
        -------
        Element

        Examples
        --------
        >>> import cuppers
        >>> (x,) = cuppers.persistence(cuppers.spaces.real_projective_space(2)).ring(2).elements(1)
        >>> x.sq(1) == x * x
        True
        """
        ring, i = self._ring, arguments.whole(i, "i")
        require_mod_2(ring._record.options)
        squares = (ring._square(i, degree, terms) for degree, terms in self._by_degree().items())
        return sum(squares, Element(ring, {}))

    def _by_degree(self) -> dict[int, dict[int, int]]:
        parts: dict[int, dict[int, int]] = {}
        for number, coefficient in self._terms.items():
            parts.setdefault(self._ring._basis[number].degree, {})[number] = coefficient
        return parts

    def _combination(self) -> Combination:
        if self.degree is None:
            raise InputError(f"{self} has no one degree, and so no cocycle")
        module, positions = self._ring._chosen(self.degree, self._terms)
        return Combination(module, list(zip(positions.tolist(), self._terms.values(), strict=True)))

    def __add__(self, other: Element | int) -> Element:
        if isinstance(other, int) and other == 0:  # as `sum` starts
            return self
        if not isinstance(other, Element):
            return NotImplemented
        return Element(self._ring, Counter(self._terms) + Counter(self._ring._own(other)._terms))

    __radd__ = __add__

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element | int) -> Element:
        if isinstance(other, Element):
            return self._ring.multiply(self, other)
        if not isinstance(other, int | np.integer):
            return NotImplemented
        return Element(self._ring, {i: c * int(other) for i, c in self._terms.items()})

    def __rmul__(self, other: int) -> Element:
        return self * other

    def __pow__(self, exponent: int) -> Element:
        if arguments.whole(exponent, "the exponent", 1) == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, Element):
            return self._ring._is(other._ring) and self._terms == other._terms
        return not self if isinstance(other, int) and other == 0 else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self._terms.items())) if self else 0

    def __repr__(self) -> str:
        terms = [f"ring[{i}]" if c == 1 else f"{c} * ring[{i}]" for i, c in self._terms.items()]
        degrees = ", ".join(map(str, self._by_degree()))
        plural = "s" * (self.degree is None)
        return f"{' + '.join(terms)} (degree{plural} {degrees})" if self else "0"


@dataclass(frozen=True)
class MasseyProduct(Picklable):
    """A triple Massey product, as `Ring.massey` gives it.

    Such a product is a set of elements: `element` plus any combination of those in `indeterminacy`.
    It is true if zero is not in that set.

    Attributes
    ----------
    element : Element
        One value of the product.
    indeterminacy : tuple of Element
        A basis of the differences between its values.

    Examples
    --------
    >>> import cuppers
    >>> ring = cuppers.persistence(cuppers.spaces.moore_space(3), coeff=3).ring(2)
    >>> (x,) = ring.elements(1)
    >>> triple = ring.massey(x, x, x)
    >>> bool(triple), triple.element.degree, triple.indeterminacy
    (True, 2, ())
    """

    element: Element
    indeterminacy: tuple[Element, ...]

    def __bool__(self) -> bool:
        return bool(self.element)  # which has been reduced by the indeterminacy
