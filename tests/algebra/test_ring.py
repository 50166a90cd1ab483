"""Elements, their cocycles and squares, and the tables of rings."""

import pickle
from itertools import product
from math import comb

import numpy as np
import pytest
import samples
from cochains import Checker

from cuppers import Filtration, InputError, NotComputedError, persistence, spaces

inf = np.inf


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("name", ["torus v RP2", "RP2 x S1", "S1 x S2 v torus"])
def test_tables_and_cocycles_agree_with_products_of_cochains(name, p):
    rng = np.random.default_rng([p, len(name)])
    pairs = samples.filtered(samples.SPACES[name], rng, cones=0)
    checker = Checker(pairs, p, False)
    level, t = checker.levels[-1]
    ring, nonzero = persistence(Filtration(pairs), coeff=p).ring(t), 0
    for a, b in (0, 1), (1, 1), (1, 2), (2, 1):
        if a + b > checker.cochains.top:
            continue
        table = ring.table(a, b)
        assert table.shape == tuple(len(ring.elements(q)) for q in (a, b, a + b))
        for (i, x), (j, y) in product(enumerate(ring.elements(a)), enumerate(ring.elements(b))):
            terms = zip(table[i, j].tolist(), ring.elements(a + b), strict=True)
            assert sum(c * z for c, z in terms) == x * y
            left, right = checker.vector(x.cocycle(), a), checker.vector(y.cocycle(), b)
            stated = checker.vector((x * y).cocycle(), a + b) if x * y else 0
            (formed,) = checker.cochains.cups([left], a, [right], b)
            assert checker.rank(level, a + b, [formed - stated]) == 0
            nonzero += bool(x * y)
    assert nonzero


def test_the_squares_of_projective_space_are_binomial():
    ring = persistence(spaces.real_projective_space(5)).ring(inf)
    (x,) = ring.elements(1)
    for k, i in product(range(1, 6), range(6)):
        assert (x**k).sq(i) == comb(k, i) * x ** (k + i)
    assert (x + x**2).sq(1) == x**2 and (x + x**2).degree is None and (x + x).degree is None
    assert repr(x**3) == "ring[3] (degree 3)"


def test_a_square_tells_a_suspension_from_a_wedge():
    result = persistence(spaces.suspension(spaces.real_projective_space(2)))
    (x,) = result.ring(inf).elements(2)
    assert x.sq(1).degree == 3
    assert result.steenrod(1)[0].squared == result.ordinary(2)[0]
    assert result.steenrod(1)[0].factors == () and result.ordinary(2)[0].squared is None


def test_what_an_element_lacks_says_why():
    ring = persistence(spaces.real_projective_space(3), maxdim=1).ring(inf)
    (x,) = ring.elements(1)
    with pytest.raises(NotComputedError, match="maxdim=2"):
        x.sq(1)
    with pytest.raises(InputError, match="no one degree"):
        (x + x * x).cocycle()
    with pytest.raises(InputError, match="Z/2"):
        persistence(spaces.torus(), coeff=3).ring(inf).elements(1)[0].sq(1)


@pytest.mark.parametrize("p", [2, 3, 7])
def test_a_symplectic_basis_pairs_the_loops_of_each_handle(p):
    ring = persistence(spaces.surface(5), coeff=p).ring(inf)
    pairs, (top,) = ring.symplectic_basis(), ring.elements(2)
    assert len(pairs) == 5
    for (i, (a, b)), (j, (c, d)) in product(enumerate(pairs), repeat=2):
        assert a * d == (i == j) * top and not a * c and not b * d


@pytest.mark.parametrize(
    "space",
    [spaces.klein_bottle(), spaces.torus(3), spaces.wedge(spaces.torus(), spaces.sphere(1))],
)
def test_other_spaces_have_no_symplectic_basis(space):
    with pytest.raises(InputError, match="orientable closed surface"):
        persistence(space).ring(inf).symplectic_basis()


def test_elements_pickle_with_their_ring():
    x, y = pickle.loads(pickle.dumps(persistence(spaces.torus()).ring(inf).elements(1)))
    assert (x * y).degree == 2
