"""The classes that one set of landmarks confirms, and those that it leaves open."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from cuppers._impl.algebra.barcode import Bar, Barcode
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.arrays import Values
from cuppers.analysis.chart import Chart
from cuppers.analysis.confirm.cover import Cover, Mask
from cuppers.analysis.confirm.order import Order, revisited
from cuppers.analysis.confirm.rings import Form, form_of

# Clusters that are farther apart than `END` hardly overlap at all, and no class is followed beyond.
END, _LAST_BIRTH = 2.0, 1.5
# How long a product must be. Gaps in a sample make loops and voids, but hardly ever a product.
_PRODUCT = 0.1
# The gaps in a solid fill later as voids than as loops.
_VOID = 0.55
# Where an embedding stretches, as between the fields of cells, any cover has gaps this large.
_SEAM = 1.05
_TIE = 1e-6


class Counts(NamedTuple):
    loops: int = 0
    voids: int = 0
    products: int = 0

    def within(self, other: Counts) -> bool:
        return all(own <= most for own, most in zip(self, other, strict=True))


_NOTHING = Counts()


@dataclass(frozen=True)
class Reading:
    """The bars are the confirmed ones of `result`, which is the persistence of `distances`."""

    landmarks: Values
    chart: Chart
    distances: Values
    result: Persistence
    loops: Sequence[Bar] = ()
    voids: Sequence[Bar] = ()
    products: Sequence[Bar] = ()
    possible: Counts = _NOTHING
    """With the classes that are neither confirmed nor ruled out."""

    @property
    def counts(self) -> Counts:
        """A product is a void too, even where the result lists none."""
        return Counts(len(self.loops), max(len(self.voids), len(self.products)), len(self.products))

    @property
    def is_fine(self) -> bool:
        """Whether there are enough landmarks to give smooth angles."""
        return len(self.landmarks) >= 150

    def merit(self) -> tuple[int, ...]:
        return self.counts.products, sum(self.counts), -sum(self.possible), self.is_fine

    def form(self) -> Form:
        """The products of the loops, where all the confirmed classes live."""
        return form_of(self.result.ring(max(bar.birth for bar in self.bars)), self.loops)

    @property
    def bars(self) -> list[Bar]:
        return [*self.loops, *self.voids, *self.products]


def barcodes(distances: Values, end: float | None, maxdim: int = 1, coeff: int = 2) -> Persistence:
    rips = Rips(distances, metric="precomputed", threshold=end, zeros="edge")
    return persistence(rips, maxdim=maxdim, coeff=coeff, progress=False)


def gap_sizes(cover: Cover, order: Order) -> tuple[float, float]:
    """The scale by which nearly every gap in a sample has filled, and one that no gap reaches.

    A gap is empty in both halves, so only its size can tell it from a hole. Among K clusters of m
    rows each, the largest has room for about log K rows, and so is about √(log K / m) clusters
    wide. The constants are fitted to samples of squares and Gaussians.

    A path leaves gaps of every size. So in a recording a hole must never fill, and both halves must
    visit nearly every place, or else only a product can vouch for it.
    """
    rows, clusters = cover.members.shape
    width = math.sqrt(math.log(clusters) * clusters / rows)
    doubtful = max(0.45 + 0.75 * width, _SEAM)
    sure = min(max(0.55 + 0.95 * width, 1.2 * _SEAM), END)
    if order == "time":
        sure = END if revisited(cover) >= 0.9 else math.inf
    return doubtful, sure


def of_halves(cover: Cover, first: Mask, chart: Chart, order: Order) -> Reading:
    """A class counts only if both halves of the rows have it, and neither fills it.

    That is the image of the homology of `both` in that of `either`. A filtration that turns from
    the one to the other at some scale has every bar of that image which spans the scale.
    """
    halves = cover.distances(first), cover.distances(~first)
    both, either = np.maximum(*halves), np.minimum(*halves)
    doubtful, sure = gap_sizes(cover, order)
    result = barcodes(either, END, maxdim=2)
    possible = Counts(*map(len, _long(result, doubtful)))
    if not (candidates := [bar for bars in _long(result, sure) for bar in bars]):
        return Reading(cover.centres, chart, either, result, possible=possible)
    turn = min(_LAST_BIRTH, min(bar.death for bar in candidates) - _PRODUCT)

    def confirmed(both: Values) -> Reading:
        staged = np.where(both <= turn, both, np.maximum(either, turn + _TIE))
        result = barcodes(staged, END, maxdim=2)
        return Reading(cover.centres, chart, staged, result, *_long(result, sure, turn), possible)

    found = confirmed(both)
    if found.loops and not found.products and (bridges := cover.bridges(both <= END / 2)).any():
        return confirmed(np.where(bridges, np.inf, both))
    return found


def _long(
    result: Persistence, size: float, turn: float | None = None
) -> tuple[list[Bar], list[Bar], list[Bar]]:
    """The long loops, voids and products; with a `turn`, only those that span it.

    A loop or a void is long if it is as large as `size`, or if it is part of a product.
    """
    # A loop that only a few stray rows close is born late.
    ratio, born, alive = (1.5, _LAST_BIRTH, 0.0) if turn is None else (2, turn, turn + 2 * _TIE)

    def spanning(bars: Barcode, least: float = 0) -> list[Bar]:
        births, deaths = np.asarray(bars).T
        kept = np.flatnonzero((births <= born) & (deaths > max(alive, least)))
        return [bars[k] for k in kept.tolist()]

    def reaches(bar: Bar, scale: float) -> bool:
        return min(bar.death, END) >= scale

    products = [
        bar
        for bar in spanning(result.cup(2, 2))
        if bar.length >= _PRODUCT and all(reaches(x, ratio * x.birth) for x in bar.factors)
    ]
    filled = min([END, *(bar.death for bar in products)])
    least = min(size, filled) - _TIE
    factors = {loop for bar in products for loop in bar.factors}
    loops = [
        bar
        for bar in spanning(result.ordinary(1), least)
        if bar in factors or reaches(bar, max(size, ratio * bar.birth))
    ]
    cells = {bar.birth_cell for bar in products}
    void = max(size, min(size + _VOID, END))
    voids = [
        bar
        for bar in spanning(result.ordinary(2), least)
        if bar.birth_cell in cells
        or (bar.birth < filled and reaches(bar, max(void, min(bar.birth + _VOID, END))))
    ]
    return loops, voids, products


def pieces(cover: Cover, first: Mask) -> tuple[int, int]:
    """How many parts that do not overlap both halves visit, and how many there are."""
    count, parts = connected_components(1.0 * (cover.pooled < END), directed=False)
    visited = parts[cover.nearest[:, 0]]
    return len(np.intersect1d(visited[first], visited[~first])), int(count)


def resolution(cover: Cover, rows: Values, order: Order) -> float:
    """How wide a hole must be to be confirmed, in most places. `rows` are in the data's units."""
    if (sure := gap_sizes(cover, order)[1]) > END:
        return math.inf
    means = (cover.members.T @ rows) / cover.members.sum(axis=0)[:, None]
    reached = np.where(cover.pooled <= sure, cover.pooled, 0).argmax(axis=1)
    lengths = np.linalg.norm(means - means[reached], axis=1)
    # The loop round a hole dies with the side of the triangle that fits in it.
    return float(np.quantile(lengths, 0.9) * 2 / math.sqrt(3))


def of_plain_loops(landmarks: Values, chart: Chart) -> Reading:
    """The loops that the eye would see, none of them confirmed yet.

    Such a loop is large beside the cloud, and closes about as soon as the cloud is connected.
    """
    result = persistence(Rips(landmarks, metric="euclidean"), progress=False)
    connected = result.ordinary(0)[1].death
    loops = [
        bar
        for bar in result.ordinary(1)
        if bar.birth <= 2 * connected and bar.death >= max(2 * bar.birth, radius(landmarks) / 2)
    ]
    distances = cdist(landmarks, landmarks)
    return Reading(landmarks, chart, distances, result, loops, possible=Counts(len(loops)))


def too_large_for_gaps(plain: Reading) -> list[Bar]:
    """The plain loops that count even in a sample with too few rows to halve."""
    size = radius(plain.landmarks)
    return [bar for bar in plain.loops if bar.death >= max(2.5 * bar.birth, size)]


def radius(points: Values) -> float:
    return math.sqrt(points.var(axis=0).sum())
