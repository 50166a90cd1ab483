"""Checks cycles, cells and loops against their definitions, on simplices and on cubes."""

from collections import Counter, deque
from itertools import product

import numpy as np
import oracle


class Cells:
    """A filtered complex. `values` has each cell's value, by the start of its row."""

    def __init__(self, values, p):
        self.values, self.p = values, p

    def chain(self, rows):
        chain = {tuple(row[:-1]): row[-1] for row in rows.tolist()}
        assert len(chain) == len(rows) and all(0 < c < self.p for c in chain.values())
        return chain

    def boundary(self, chain):
        total = Counter()
        for cell, c in chain.items():
            for face, sign in self.faces(cell):
                total[face] += sign * c
        return {face: c % self.p for face, c in total.items() if c % self.p}

    def below(self, dimension, t):
        return [c for c, v in self.values.items() if v <= t and self.dimension(c) == dimension]

    def bounds(self, chain, degree, t):
        rows = [self.boundary({cell: 1}) for cell in self.below(degree + 1, t)] + [chain]
        faces = self.below(degree, t)
        matrix = np.array([[row.get(face, 0) for face in faces] for row in rows], dtype=np.int64)
        ranks = [len(oracle._echelon(each, self.p)[1]) for each in (matrix[:-1], matrix)]
        return ranks[0] == ranks[1]

    def check_cocycle(self, bar):
        cocycle, t = self.chain(bar.cocycle()), np.nextafter(bar.death, -np.inf)
        assert min(self.values[cell] for cell in cocycle) == bar.birth
        for cell in self.below(bar.degree + 1, t):
            assert sum(s * cocycle.get(face, 0) for face, s in self.faces(cell)) % self.p == 0

    def check_cycle(self, bar, is_ordinary):
        cycle, cocycle = self.chain(bar.cycle()), self.chain(bar.cocycle())
        assert max(self.values[cell] for cell in cycle) == bar.birth
        assert sum(c * cocycle.get(cell, 0) for cell, c in cycle.items()) % self.p == 1
        assert self.boundary(cycle) == {}
        if is_ordinary and bar.death < np.inf:
            assert self.bounds(cycle, bar.degree, bar.death)
            assert not self.bounds(cycle, bar.degree, np.nextafter(bar.death, -np.inf))

    def fewest_edges(self, cocycle, t):
        """Of a closed walk on which the cocycle is not zero, by a search of the cover."""
        steps = {vertex: [] for vertex in self.below(0, t)}
        for edge in self.below(1, t):
            (head, _), (tail, _) = sorted(self.faces(edge), key=lambda face: -face[1])
            steps[tail].append((head, cocycle.get(edge, 0)))
            steps[head].append((tail, -cocycle.get(edge, 0)))
        least = np.inf
        for start in steps:
            far, queue = {(start, 0): 0}, deque([(start, 0)])
            while queue:
                vertex, total = here = queue.popleft()
                for other, value in steps[vertex]:
                    if (there := (other, (total + value) % self.p)) not in far:
                        far[there] = far[here] + 1
                        queue.append(there)
            least = min([least, *(d for (v, total), d in far.items() if v == start and total)])
        return least


class Simplices(Cells):
    """Vertices descend, and a simplex is oriented by ascending ones."""

    def __init__(self, pairs, p):
        super().__init__({tuple(sorted(s, reverse=True)): t for s, t in pairs}, p)

    def dimension(self, cell):
        return len(cell) - 1

    def faces(self, cell):
        n = len(cell)
        return [(cell[:i] + cell[i + 1 :], (-1) ** (n - 1 - i)) for i in range(n) if n > 1]


class Cubes(Cells):
    """Doubled coordinates, odd along the axes that a cube spans."""

    def __init__(self, values, cells, periodic, p):
        shift = int(cells == "top")
        self.sides = [
            2 * n if wraps else 2 * n - 1 + 2 * shift
            for n, wraps in zip(values.shape, periodic, strict=True)
        ]
        found = {}
        for cube in product(*map(range, self.sides)):
            places = [
                [k % n for k in {(c - shift) // 2, (c - shift + 1) // 2} if wraps or 0 <= k < n]
                for c, n, wraps in zip(cube, values.shape, periodic, strict=True)
            ]
            entries = values[np.ix_(*places)]
            if (value := entries.min() if shift else entries.max()) < np.inf:
                found[cube] = value
        super().__init__(found, p)

    def dimension(self, cell):
        return sum(c % 2 for c in cell)

    def faces(self, cell):
        spanned = [axis for axis, c in enumerate(cell) if c % 2]
        return [
            ((*cell[:a], (cell[a] + step) % self.sides[a], *cell[a + 1 :]), step * (-1) ** k)
            for k, a in enumerate(spanned)
            for step in (1, -1)
        ]
