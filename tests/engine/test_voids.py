"""In space, products are looked for only on the voids that have a loop. With `maxdim=1` the engine
knows no voids, and looks everywhere, so the two must agree."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from cuppers import Cech, Cubical, persistence, spaces


def worn_rings(rng):
    values = Cubical.from_mask(spaces.link_complement("hopf", 32)).values
    values = (values + 3 * gaussian_filter(rng.normal(size=values.shape), 0.7)).round(1)
    return Cubical(np.where(rng.random(values.shape) < 0.002, np.inf, values))


SPACES = {
    "rings": worn_rings,
    "box": lambda rng: Cubical(rng.integers(6, size=(5, 6, 7)), periodic=True, cells="vertices"),
    "slab": lambda rng: Cubical(rng.random((6, 6, 4)), periodic=(True, True, False)),
    "torus": lambda rng: Cech(spaces.sample_torus(400, noise=0.05, seed=rng)),
    "crystal": lambda rng: Cech(rng.random((30, 3)), period=1),
}


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("name", SPACES)
def test_no_product_is_lost_with_the_voids_that_have_no_loop(name, p):
    space = SPACES[name](np.random.default_rng(p))
    everywhere, on_voids = (persistence(space, maxdim=q, coeff=p).cup(2, 2) for q in (1, 3))
    assert len(everywhere) and np.array_equal(on_voids, everywhere)
