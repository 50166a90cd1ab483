"""A cover of noisy rows by small clusters, and the distances that the clusters' overlaps give.

The clusters' means average the noise away. Two clusters are near if rows belong to both, so the
distances have no unit, and they work where Euclidean distance saturates. Neighbours in a surface
lie about 0.35 apart.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from cuppers._impl.support.arrays import Values
from cuppers.analysis.chart import directions
from cuppers.analysis.confirm.rings import dimension_of
from cuppers.analysis.denoise import Rows, neighbours

Mask = NDArray[np.bool_]

_REFERENCES, _WITNESSES = 2000, 4000
_LLOYD_STEPS, _DIFFUSION_STEPS = 6, 4


@dataclass(frozen=True)
class Cover:
    points: Values
    centres: Values
    nearest: Rows
    """The clusters to which each row belongs, its own first."""
    members: csr_array
    """Each row's shares in those, which add up to 1."""

    @cached_property
    def pooled(self) -> Values:
        """The distances by all the rows."""
        return self.distances(np.s_[:])

    @cached_property
    def dimension(self) -> float:
        return dimension_of(self.pooled)

    def distances(self, rows: Mask | slice) -> Values:
        """Between the clusters, by these rows alone. A cluster that they miss is far from all."""
        members = self.members[rows]
        overlap = (members.T @ members).toarray() + 1e-9 * np.eye(len(self.centres))
        roots = np.sqrt(overlap.sum(axis=1))
        kernel = overlap / np.outer(roots, roots)
        step = csr_array(kernel)
        for _ in range(_DIFFUSION_STEPS - 1):
            kernel = step @ kernel
        roots = np.sqrt(kernel.diagonal())
        cosines = (kernel + kernel.T) / 2 / np.outer(roots, roots)
        found: Values = np.sqrt(-np.log(cosines.clip(1e-12, 1 - 1e-4)))
        np.fill_diagonal(found, 0)
        return found

    def bridges(self, pairs: Mask) -> Mask:
        """Those of the pairs that have empty space between them, as the turns of a spiral have.

        A row belongs to its nearest clusters however far they are, so such clusters overlap too.
        """
        rows = self.points[np.random.default_rng(0).permutation(len(self.points))[:_WITNESSES]]
        spacing = np.median(neighbours(rows[:500], rows, 2)[0][:, 1])
        u, v = np.nonzero(np.triu(pairs, 1))
        lengths = np.linalg.norm(self.centres[u] - self.centres[v], axis=1)
        u, v, lengths = (each[lengths > 5 * spacing] for each in (u, v, lengths))
        depths = neighbours((self.centres[u] + self.centres[v]) / 2, rows, 1)[0][:, 0]
        found = np.zeros_like(pairs)
        found[u, v] = found[v, u] = depths > np.maximum(lengths / 4, 2.5 * spacing)
        return found


def inliers(points: Values, shuffled: Rows) -> Mask:
    """The rows that are not much farther apart than is usual, in the whole or round about them.

    Where the rows are a path, one that continues it is no outlier, however seldom it comes there.
    """
    references = points[shuffled[:_REFERENCES]]
    distances, nearest = neighbours(points, references, 8)
    spacing = np.sqrt((distances[:, 1:] ** 2).mean(axis=1))
    around = neighbours(references, references, max(20, len(references) // 12))[1]
    usual = np.quantile(spacing[shuffled[:_REFERENCES]][around], 0.4, axis=1)
    # Along a curve, the same change of density changes the spacing more than in a surface.
    near, far = np.median(distances[shuffled[:_REFERENCES]], axis=0)[[2, 7]]
    most = max(1.7, 0.85 * far / near) if near else 1.7
    kept: Mask = spacing <= most * np.maximum(usual[nearest[:, 0]], np.median(spacing))
    steps = np.pad(np.linalg.norm(np.diff(points, axis=0), axis=1), 1)
    if (step := np.median(steps)) <= np.median(spacing):
        kept |= np.maximum(steps[:-1], steps[1:]) <= 4 * step
    return kept


def cover(points: Values, seeds: Rows, on_sphere: bool, memberships: int = 8) -> Cover:
    """Lloyd's steps from the rows `seeds` space the centres evenly."""
    centres, rows = points[seeds], np.arange(len(points))
    for _ in range(_LLOYD_STEPS):
        owners = neighbours(points, centres, 1)[1][:, 0]
        sums, sizes = csr_array((np.ones(len(rows)), (owners, rows))) @ points, np.bincount(owners)
        kept = sizes >= max(1, sizes.mean() / 4)
        centres = np.asarray(sums)[kept] / sizes[kept, None]
        centres = directions(centres) if on_sphere else centres
    distances, nearest = neighbours(points, centres, memberships + 1)
    shares = distances[:, -1:] ** 2 - distances[:, :-1] ** 2 + 1e-300
    shares /= shares.sum(axis=1, keepdims=True)
    places = np.repeat(rows, shares.shape[1]), nearest[:, :-1].ravel()
    members = csr_array((shares.ravel(), places), shape=(len(points), len(centres)))
    return Cover(points, centres, nearest[:, :-1], members)
