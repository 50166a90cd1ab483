"""Write the two example clouds: a torus, and a sphere with two loops.

Both have Betti numbers 1, 2, 1. Only the torus has a cup product.
"""

from pathlib import Path

import numpy as np

import cuppers
from cuppers import spaces

SIZE, SEED = 400, 0

for name, sampler in (
    ("torus", spaces.sample_torus),
    ("sphere_with_loops", spaces.sample_sphere_with_loops),
):
    # The landmarks of a larger sample cover the space evenly, with few points.
    points = sampler(10 * SIZE, noise=0.01, seed=SEED)
    rows = cuppers.persistence(cuppers.Rips(points, landmarks=SIZE), maxdim=0).landmarks
    path = Path(__file__).with_name(f"{name}.csv")
    np.savetxt(path, points[rows], fmt="%.4f", delimiter=",", header="x,y,z", comments="")
