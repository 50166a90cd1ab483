"""Checks representatives against their definition, by the oracle's dense linear algebra."""

import numpy as np
import oracle


class Checker:
    """The cochains of one filtration, whose vertices are those that cocycle rows index."""

    def __init__(self, pairs, p, relative):
        self.p, self.relative = p, relative
        self.cochains = oracle._Cochains(pairs, p, relative)
        self.levels = list(enumerate(self.cochains.levels))

    def vector(self, rows, degree):
        assert rows.dtype.kind == "i" and rows.shape[1:] == (degree + 2,)
        assert (np.diff(rows[:, :-1]) < 0).all(), "vertices descend"
        assert ((rows[:, -1] > 0) & (rows[:, -1] < self.p)).all()
        places = [self.cochains.index[tuple(row[-2::-1])] for row in rows.tolist()]
        assert len(set(places)) == len(places), "each simplex is listed once"
        vector = np.zeros(len(self.cochains.cells[degree]), dtype=np.int64)
        vector[places] = rows[:, -1]
        return vector

    def rank(self, level, degree, vectors):
        return len(self.cochains.span(level, degree, vectors))

    def check_cocycle(self, vector, degree, level):
        masks = self.cochains.masks[level]
        coboundary = vector @ self.cochains.delta[degree] % self.p
        if self.relative:
            assert not coboundary.any() and not vector[~masks[degree]].any()
        else:
            assert not coboundary[masks[degree + 1]].any()

    def check_barcode(self, barcode, degree):
        """Each is a cocycle until death and zero before birth; those alive are independent."""
        vectors = [self.vector(bar.cocycle(), degree) for bar in barcode]
        for level, t in self.levels if vectors else ():
            for bar, vector in zip(barcode, vectors, strict=True):
                if t < bar.death:
                    self.check_cocycle(vector, degree, level)
            unborn = [v for bar, v in zip(barcode, vectors, strict=True) if t < bar.birth]
            alive = [
                v for bar, v in zip(barcode, vectors, strict=True) if bar.birth <= t < bar.death
            ]
            assert self.rank(level, degree, unborn) == 0
            assert self.rank(level, degree, alive) == len(alive)
        return vectors

    def product(self, bars):
        degree, vector = bars[0].degree, self.vector(bars[0].cocycle(), bars[0].degree)
        for bar in bars[1:]:
            other = self.vector(bar.cocycle(), bar.degree)
            (vector,) = self.cochains.cups([vector], degree, [other], bar.degree)
            degree += bar.degree
        return vector % self.p

    def check_products(self, barcode, degree):
        """The representatives span just what the products of the bars' factors span."""
        vectors = self.check_barcode(barcode, degree)
        for bar in barcode:
            assert sum(factor.degree for factor in bar.factors) == degree
            assert min(factor.death for factor in bar.factors) == bar.death
        products = [self.product(bar.factors) for bar in barcode]
        for level, t in self.levels if vectors else ():
            living = [i for i, bar in enumerate(barcode) if t < bar.death]
            both = [vectors[i] for i in living] + [products[i] for i in living]
            assert self.rank(level, degree, both) == barcode.rank(t, t)

    def check_result(self, result):
        top = min(result.maxdim + 1, self.cochains.top)
        for q in range(min(result.maxdim, top) + 1):
            self.check_barcode(result.ordinary(q), q)
        for parts, barcode in result.partitions().items():
            self.check_products(barcode, sum(parts))
        for q in range(2, top + 1):
            for k in range(2, q + 1):
                self.check_products(result.cup(k, q), q)
            for i in range(1, q // 2 + 1 if self.p == 2 else 0):
                self.check_barcode(result.steenrod(i, q), q)

    def check_ring(self, result, level):
        """Each product of two basis bars is the stated sum, up to a coboundary."""
        ring = result.ring(self.cochains.levels[level])
        vectors = [self.vector(bar.cocycle(), bar.degree) for bar in ring.basis]
        nonzero = 0
        for x, left in zip(ring.basis, vectors, strict=True):
            for y, right in zip(ring.basis, vectors, strict=True):
                if (degree := x.degree + y.degree) > min(result.maxdim + 1, self.cochains.top):
                    continue
                (difference,) = self.cochains.cups([left], x.degree, [right], y.degree)
                stated = ring[x] * ring[y]
                for k in np.flatnonzero(stated.coefficients):
                    difference = difference - stated.coefficients[k] * vectors[k]
                assert self.rank(level, degree, [difference]) == 0
                nonzero += bool(stated) and x.degree > 0 and y.degree > 0
        return nonzero
