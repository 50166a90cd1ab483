"""Massey products: the barcode against the oracle, and single products against their laws."""

from itertools import product

import numpy as np
import oracle
import oracle_grids
import oracle_massey
import pytest
import samples
from cochains import Checker
from scipy.ndimage import gaussian_filter

import cuppers
from cuppers import Cubical, Filtration, InputError, NotComputedError, Rips, persistence, spaces

inf = np.inf


def commutator(x, y):
    return x + y + x[::-1].swapcase() + y[::-1].swapcase()


AB = commutator("a", "b")
ABC = commutator(AB, "c")


def presented(generators, relators, **options):
    return persistence(Filtration(oracle_massey.presentation(generators, relators)), **options)


@pytest.mark.parametrize(
    ("relators", "p", "expected"),
    [
        ([(AB, 1)], 2, []),
        ([(commutator(ABC, "d"), 1)], 2, []),
        ([(ABC, 1)], 2, [(1, inf)]),
        ([(ABC, 1), ("c", 2)], 3, [(1, 2)]),
        ([(ABC, 1), (AB, 2)], 2, [(1, 2)]),
        ([("a" * 3, 1)], 3, [(1, inf)]),
        ([("a" * 9, 1)], 3, []),
        ([("a" * 5, 1)], 5, []),
        ([("a" * 4, 1)], 2, []),
        ([(commutator(AB, "a"), 1), (commutator(AB, "b"), 2)], 2, [(1, inf), (2, inf)]),
        ([(commutator("d", "e") + ABC, 1), (commutator("d", "e"), 2)], 3, [(2, inf)]),
    ],
)
def test_known_groups(relators, p, expected):
    assert samples.ends(presented("abcde", relators, coeff=p).massey()) == expected


def random_word(rng, depth):
    if depth == 0:
        return str(rng.choice(list("abcdABCD")))
    return commutator(random_word(rng, depth - 1), random_word(rng, 0))


def random_relators(rng):
    def relator():
        pieces = [random_word(rng, rng.choice(3, p=[0.15, 0.3, 0.55])) for _ in range(2)]
        return rng.choice(
            ["".join(pieces), pieces[0], random_word(rng, 0) * 3], p=[0.3, 0.55, 0.15]
        )

    return [(str(relator()), float(rng.integers(1, 5))) for _ in range(rng.integers(2, 5))]


@pytest.mark.parametrize("p", [2, 3])
def test_random_presentations_with_ties_agree_with_the_oracle(p):
    found = []
    for seed in range(25):
        rng = np.random.default_rng([seed, p])
        pairs = oracle_massey.presentation("abcd", random_relators(rng))
        order = rng.permutation(len(pairs)).tolist()
        pairs = [(tuple(sorted(order[v] for v in s)), t) for s, t in pairs]
        bars = samples.ends(persistence(Filtration(pairs), coeff=p, maxdim=1).massey())
        assert bars == oracle_massey.massey(pairs, p), seed
        found += bars
    assert len(found) > 10 and any(death < inf for _, death in found)


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("name", ["torus v RP2", "torus v Moore", "RP2 x S1"])
def test_random_filtrations_agree_with_the_oracle(name, p):
    pairs = samples.filtered(samples.SPACES[name], np.random.default_rng([p, len(name)]), levels=2)
    found = persistence(Filtration(pairs), coeff=p).massey()
    assert samples.ends(found) == oracle_massey.massey(pairs, p)


def test_rips_agrees_with_the_oracle():
    facets = samples.subdivided(samples.moore_space(3))
    matrix = samples.flag_matrix(facets, np.random.default_rng(0), cones=1, chords=2, levels=1)
    found = samples.ends(persistence(Rips(matrix, metric="precomputed"), coeff=3).massey())
    assert found and found == oracle_massey.massey(oracle.rips(matrix, 3), 3)


@pytest.mark.parametrize("seed", range(4))
def test_grids_agree_with_the_oracle(seed):
    values = np.random.default_rng(seed).integers(3, size=(4, 4))
    found = persistence(Cubical(values, periodic=True), coeff=2 + seed % 2).massey()
    pairs = oracle_grids.cubical(values, "top", [True, True])
    assert samples.ends(found) == oracle_massey.massey(pairs, 2 + seed % 2)


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize(
    ("link", "cups", "masseys"), [("hopf", 1, 0), ("borromean", 0, 2), ("unlinked", 0, 0)]
)
def test_only_massey_products_see_the_borromean_rings(link, cups, masseys, p):
    result = persistence(Cubical.from_mask(spaces.link_complement(link)), maxdim=1, coeff=p)
    assert (result.cup().rank(0), result.massey().rank(0)) == (cups, masseys)


@pytest.mark.parametrize("p", [2, 3, 5])
def test_a_triple_product_is_the_oracles_class(p):
    pairs = oracle_massey.presentation("abc", [(ABC, 1), (commutator(AB, "a"), 1)])
    ring = persistence(Filtration(pairs), coeff=p).ring(1)
    checker, loops = Checker(pairs, p, False), ring.elements(1)
    c, nonzero = checker.cochains, 0
    for x, y, z in product(loops, repeat=3):
        triple = ring.massey(x, y, z)
        u, v, w = (checker.vector(each.cocycle(), 1) for each in (x, y, z))
        a, b = oracle_massey._primitive(
            c, 1, np.array(c.cups([u], 1, [v], 1) + c.cups([v], 1, [w], 1))
        )
        expected = c.cups([a], 1, [w], 1)[0] + c.cups([u], 1, [b], 1)[0]
        found = checker.vector(triple.element.cocycle(), 2) if triple else 0
        assert triple.indeterminacy == () and checker.rank(1, 2, [expected - found]) == 0
        nonzero += bool(triple)
    assert nonzero >= 4


def test_in_higher_degrees_and_with_indeterminacy():
    lens = persistence(spaces.lens_space(3, 1), coeff=3).ring(inf)
    (x,), (y,) = lens.elements(1), lens.elements(2)
    assert lens.massey(x, x, x).element in (y, -y)

    moore = spaces.moore_space(3)
    ring = persistence(spaces.product(moore, spaces.sphere(2)), coeff=3).ring(inf)
    (x,) = ring.elements(1)
    square = ring.massey(x, x, x).element
    sphere = next(s for s in ring.elements(2) if x * s)
    triple = ring.massey(x, x, x * sphere)
    assert triple and triple.element in (square * sphere, -square * sphere)

    ring = presented("abc", [(AB, 1)]).ring(1)
    free = next(x for x in ring.elements(1) if not any(x * y for y in ring.elements(1)))
    paired = next(x for x in ring.elements(1) if x != free)
    triple = ring.massey(paired, free, free)
    assert not triple and triple.indeterminacy == ring.elements(2)


def test_the_error_says_which_product_is_not_zero():
    ring = persistence(spaces.torus()).ring(inf)
    x, y = ring.elements(1)
    with pytest.raises(InputError, match=r"but yz = ring"):
        ring.massey(x, x, y)
    with pytest.raises(InputError, match=r"but xy = ring\S* \(degree 2\)$"):
        ring.massey(x, y, y)
    low = presented("abc", [(ABC, 1)], maxdim=1).ring(1)
    with pytest.raises(NotComputedError, match="maxdim=2"):
        low.massey(*low.elements(1))


@pytest.mark.parametrize("options", [{"relative": True}, {"min_length": 0.5}, {"products": False}])
def test_what_cannot_have_them_says_why(options):
    result = presented("abc", [(ABC, 1)], **options)
    with pytest.raises((InputError, NotComputedError), match=next(iter(options))):
        result.massey()


def test_the_barcode_is_saved_and_compared(tmp_path):
    one, other = (presented("abc", [(ABC, 1), ("c", end)]) for end in (2, 2.25))
    one.save(tmp_path / "with.json", massey=True)
    one.save(tmp_path / "without.json")
    loaded = cuppers.load(tmp_path / "with.json")
    assert loaded.massey() == one.massey() and "Massey" in repr(loaded)
    assert cuppers.bottleneck(loaded.massey(), other.massey()) == 0.25
    assert "Massey" in str(cuppers.compare(loaded, other, massey=True))
    with pytest.raises(NotComputedError, match="massey=True"):
        cuppers.load(tmp_path / "without.json").massey()


def test_a_complex_too_low_to_have_them_has_none():
    for facets in [[0]], samples.CIRCLE:
        assert len(persistence(Filtration.from_facets(facets)).massey()) == 0


@pytest.mark.parametrize("p", [2, 3])
def test_among_thousands_of_loops_of_noise_only_the_borromean_rings_have_bars(p):
    """The rings' block is walled off from the noise, so the space is a disjoint union."""
    rng = np.random.default_rng(0)
    rings = Cubical.from_mask(spaces.link_complement("borromean", 32)).values
    rings = rings + gaussian_filter(rng.normal(size=rings.shape), 1)
    alone = persistence(Cubical(rings), coeff=p).massey()
    assert alone.rank(0) == 2
    noise = rng.normal(size=(14, 32, 32))
    assert not len(persistence(Cubical(noise), coeff=p).massey())
    both = np.concatenate([rings, np.full((1, 32, 32), inf), noise])
    for turned in both, both.transpose(1, 2, 0), both[::-1].transpose(0, 2, 1):
        result = persistence(Cubical(turned), coeff=p)
        assert len(result.ordinary(1)) > 1000
        assert samples.ends(result.massey()) == samples.ends(alone)
