"""Dense and sparse Rips scan lunes differently, so each checks the other at large sizes.

A graph is scanned as dense if it is small or has a fiftieth of its edges, by a kernel that depends
on its size. Isolated vertices dilute it until it is scanned as sparse.
"""

import numpy as np
import pytest
import samples
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from cuppers import Rips, persistence


@pytest.mark.parametrize("maxdim", [1, 2])
@pytest.mark.parametrize(
    ("n", "neighbours"),
    [
        pytest.param(64, 24, id="1 word"),
        pytest.param(250, 70, id="4 words"),
        pytest.param(500, 80, id="8 words"),
        pytest.param(1000, 140, id="16 words, from all pairs"),
        pytest.param(1400, 40, id="24 words, from a tree"),
        pytest.param(2000, 50, id="32 words"),
        pytest.param(2700, 60, id="48 words, prefetched, with ranks in lists"),
        pytest.param(4400, 92, id="72 words, in two stripes"),
    ],
)
def test_dense_and_sparse_rips_agree(n, neighbours, maxdim):
    rng = np.random.default_rng(n)
    points = samples.torus_points(n, rng) + rng.normal(size=(n, 4)) / n**0.5
    lengths = pdist(points)
    edges = n * neighbours // 2
    threshold = np.partition(lengths, edges)[edges]
    assert 100 * edges > n * n
    dense = samples.answers(persistence(Rips(points, threshold=threshold), maxdim=maxdim))

    isolated = 10 * int(edges**0.5)
    u, v = np.nonzero(np.triu(squareform(lengths <= threshold)))
    graph = sparse.coo_array((lengths[lengths <= threshold], (u, v)), shape=(n + isolated,) * 2)
    diluted = samples.answers(persistence(Rips(graph, metric="precomputed"), maxdim=maxdim))

    assert dense["cup"]
    dense["ordinary"][0] += [(0, np.inf)] * isolated
    assert diluted == dense
