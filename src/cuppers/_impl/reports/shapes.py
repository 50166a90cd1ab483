"""The loops and surfaces of as many bars as cost little beside the barcode.

Work is counted and not timed, so that a result always gives the same page.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cuppers._impl.algebra import placing
from cuppers._impl.algebra.barcode import Bar, has_cage
from cuppers._impl.drawing.meshes import some
from cuppers._impl.filtrations.base import Filtered, description_of
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.arrays import Rows

# Any cycle takes a pass over the complex, so this many vertices are passed in all.
_PASSED, _FEWEST, _MOST = 10_000_000, 20, 1000
# A shortest loop lists the edges, and searches them from each vertex at which its cocycle lies. The
# unit of cost is to list an edge. The first loops have an allowance each, and the others share one.
_FIRST, _FOR_EACH_FIRST, _FOR_THE_OTHERS = 3, 10_000_000, 2_000_000
_EDGES_OF_A_VERTEX, _SEARCHES_IN_A_LISTING = 8, 20
_SAMPLE, _MOST_TERMS = 1000, 200_000_000


def cycles(bars: Sequence[Bar], source: Filtered) -> Iterator[tuple[Bar, Rows]]:
    """The cells of a cycle of each of the first bars. It is a shortest loop where that is cheap."""
    most = min(max(_PASSED // description_of(source).vertices, _FEWEST), _MOST)
    chosen = [bar for bar in bars if has_shape(bar)][:most]
    # The loops of the first product are taken at its birth, where they cross on its surface.
    products = [bar for bar in chosen if len(bar.factors) == 2][:1]
    loops = [bar for bar in chosen if bar.degree == 1 and not has_cage(bar)]
    found = placing.cycles(list(_affordable(products + loops, source)))
    return ((bar, found[bar] if bar in found else placing.cycle(bar)) for bar in chosen)


def _affordable(bars: Sequence[Bar], source: Filtered) -> Iterator[Bar]:
    vertices, edges_at, left = description_of(source).vertices, _edges_at(source), _FOR_THE_OTHERS
    for rank, bar in enumerate(bars):
        allowed = _FOR_EACH_FIRST if rank < _FIRST else left
        if (edges := max(edges_at(bar.birth), _EDGES_OF_A_VERTEX * vertices)) > allowed:
            continue
        supports = (len(loop.cocycle(bar.birth)) for loop in bar.factors or [bar])
        searches = sum(min(support, vertices // 4) for support in supports)
        if (cost := edges * (1 + searches // _SEARCHES_IN_A_LISTING)) <= allowed:
            yield bar
        if rank >= _FIRST:
            left -= cost if cost <= allowed else edges


def has_shape(bar: Bar) -> bool:
    return bar.degree in (1, 2) and bar._module.kind.has_cells and not bar._owner._record.relative


def _edges_at(source: Filtered) -> Callable[[float], int]:
    """An estimate for a Rips filtration of points, whose edges may never all have been listed."""
    description = description_of(source)
    if not isinstance(source, Rips) or source.points is None or description.metric != "euclidean":
        return lambda t: 0
    from scipy.spatial.distance import pdist

    count = len(description.landmarks or source.points)
    most = min(_SAMPLE, 2 + math.isqrt(_MOST_TERMS // source.points.shape[1]))
    lengths = np.sort(pdist(source.points[some(len(source.points), most)]))
    return lambda t: int(np.searchsorted(lengths, t, "right") / len(lengths) * count**2 / 2)
