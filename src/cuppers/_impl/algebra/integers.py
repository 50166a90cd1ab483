"""Sparse integer matrices, made diagonal by exact row and column operations.

Nearly every pivot of a boundary matrix is ±1 and alone in its row or column, so taking the shortest
rows first shrinks a complex with hardly any fill. Euclid's algorithm deals with the rest.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

# Entries that are not zero, by index.
Vector = dict[int, int]


class Diagonal:
    """A matrix from its entries (row, column, value), without the columns that are `cleared`."""

    def __init__(self, entries: Iterable[list[int]], cleared: Collection[int] = ()) -> None:
        self._rows: dict[int, Vector] = defaultdict(dict)
        self._columns: dict[int, set[int]] = defaultdict(set)
        for row, column, value in entries:
            if column not in cleared:
                self._rows[row][column] = value
                self._columns[column].add(row)
        # The value of each pivot, by its column.
        self.pivots: Vector = {}
        # The rows that a unit cancelled before any other basis changed. The next matrix of a chain
        # complex can do without those columns.
        self.paired: set[int] = set()
        # Each step took multiples of one column from others.
        self._steps: list[tuple[int, Vector]] = []
        self._queue = [(len(entries), row) for row, entries in self._rows.items()]
        heapq.heapify(self._queue)
        self._take_units(self.paired)
        while self._rows:
            row, own = next(iter(self._rows.items()))
            self._pivot(row, min(own, key=lambda column: abs(own[column])))
            self._take_units(set())

    def vectors(self, columns: Iterable[int]) -> dict[int, Vector]:
        """The vectors that the matrix takes to these columns of its diagonal form.

        They are given by coordinate, then by their place in `columns`. Those of the columns with
        no pivot are a basis of the kernel.
        """
        found: dict[int, Vector] = {column: {k: 1} for k, column in enumerate(columns)}
        for column, multiples in reversed(self._steps):
            total = found.pop(column, {})
            for other, multiple in multiples.items():
                for k, value in found.get(other, {}).items():
                    total[k] = total.get(k, 0) - multiple * value
            if total := {k: value for k, value in total.items() if value}:
                found[column] = total
        return found

    def torsion(self) -> tuple[int, ...]:
        """The invariant factors other than 1, each of which divides the next."""
        factors = sorted(abs(value) for value in self.pivots.values() if abs(value) > 1)
        for i in range(len(factors)):
            for j in range(i + 1, len(factors)):
                if factors[j] % factors[i]:
                    pair = factors[i], factors[j]
                    factors[i], factors[j] = math.gcd(*pair), math.lcm(*pair)
        return tuple(factor for factor in factors if factor > 1)

    def _take_units(self, paired: set[int]) -> None:
        while self._queue:
            length, row = heapq.heappop(self._queue)
            if len(own := self._rows.get(row, {})) != length:
                continue
            if units := [column for column, value in own.items() if abs(value) == 1]:
                self._pivot(row, min(units, key=lambda column: len(self._columns[column])))
                paired.add(row)

    def _pivot(self, row: int, column: int) -> None:
        """Clears its row and column. Where a remainder is left, that becomes the pivot."""
        while True:
            own = self._rows[row]
            for other in [other for other in self._columns[column] if other != row]:
                self._subtract(other, own, self._rows[other][column] // own[column])
            if len(self._columns[column]) > 1:
                heapq.heappush(self._queue, (len(own), row))
                row = min(self._columns[column], key=lambda each: abs(self._rows[each][column]))
                continue
            value = own[column]
            multiples = {other: entry // value for other, entry in own.items() if other != column}
            self._steps.append((column, multiples))
            self._subtract(row, multiples, value)
            if len(own) == 1:
                break
            column = min(own, key=lambda each: abs(own[each]))
        self.pivots[column] = value
        del self._rows[row], self._columns[column]

    def _subtract(self, row: int, vector: Vector, multiple: int) -> None:
        own = self._rows[row]
        for column, value in vector.items():
            if entry := own.get(column, 0) - multiple * value:
                own[column] = entry
                self._columns[column].add(row)
            elif own.pop(column, 0):
                self._columns[column].remove(row)
        if own:
            heapq.heappush(self._queue, (len(own), row))
        else:
            del self._rows[row]


def signature(form: list[list[int]]) -> int:
    """Of a symmetric matrix, by completing squares.

    As in Bareiss's elimination, what is left is held times the last pivot, and so in integers.
    """
    left = np.array(form, dtype=object).reshape(len(form), len(form))
    total, last = 0, 1
    while len(nonzero := np.argwhere(left)):
        if not left.diagonal().any():  # the sum of two null vectors that pair is not null
            i, j = nonzero[0]
            left[i] += left[j]
            left[:, i] += left[:, j]
        i = np.flatnonzero(left.diagonal())[0]
        pivot, others = left[i, i], np.delete(np.arange(len(left)), i)
        total += 1 if pivot * last > 0 else -1
        row = left[i, others]
        left, last = (pivot * left[np.ix_(others, others)] - np.outer(row, row)) // last, pivot
    return total


def is_unimodular(form: list[list[int]]) -> bool:
    """Whether a square matrix has an inverse in integers."""
    entries = ([i, j, x] for i, row in enumerate(form) for j, x in enumerate(row) if x)
    return [abs(pivot) for pivot in Diagonal(entries).pivots.values()] == [1] * len(form)
