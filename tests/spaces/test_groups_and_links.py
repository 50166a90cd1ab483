"""Presentation complexes have their groups' cohomology, and the rings are linked as named."""

import math
from itertools import combinations

import numpy as np
import pytest
from samples import ends as bars
from scipy import ndimage

import cuppers
from cuppers import spaces


def test_a_commutator_makes_a_torus_until_a_generator_is_killed():
    result = cuppers.persistence(spaces.presentation("ab", [("[a,b]", 1.5), ("b", 4)]), coeff=3)
    assert bars(result.ordinary(1)) == [(0, 4), (0, math.inf)]
    assert bars(result.ordinary(2)) == [(1.5, math.inf)]
    assert bars(result.cup()) == [(1.5, 4)]


@pytest.mark.parametrize(("p", "death"), [(2, math.inf), (3, math.inf), (5, 1)])
def test_a_power_kills_its_generator_unless_the_prime_divides_it(p, death):
    result = cuppers.persistence(spaces.presentation("a", ["a^-6"]), coeff=p)
    assert bars(result.ordinary(1)) == [(0, death)]


@pytest.mark.parametrize(
    ("short", "long"),
    [("[[a,b],c]", "abABcbaBAC"), ("(a b^2)^-2 c", "BBABBAc"), ("[a^2,B]^2", "aaBAAbaaBAAb")],
)
def test_brackets_and_powers_are_spelled_out(short, long):
    assert list(spaces.presentation("abc", {short: 1})) == list(spaces.presentation("abc", [long]))


def test_the_empty_word_adds_a_sphere():
    result = cuppers.persistence(spaces.presentation("a", ["", ("a^0", 2)]))
    assert bars(result.ordinary(2)) == [(1, math.inf), (2, math.inf)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("aB", []), "lower-case"),
        (("aa", []), "repeats"),
        (("ab", "abAB"), "must be a list"),
        (("ab", ["ac"]), "has 'c'"),
        (("ab", ["[a,b"]), "cannot read"),
        (("ab", ["a^2^3"]), "cannot read"),
        (("ab", [("a", -1)]), "before the circles"),
        (("ab", [3]), "a word and a value"),
    ],
)
def test_a_bad_presentation_is_refused(arguments, message):
    with pytest.raises(cuppers.InputError, match=message):
        spaces.presentation(*arguments)


def test_what_cannot_fit_is_foreseen():
    with pytest.raises(cuppers.TooLargeError):
        spaces.presentation("a", ["a^99999999999"])
    with pytest.raises(cuppers.TooLargeError):
        spaces.link_complement("hopf", 10**5)


def loop_of(voxels):
    """A closed polygon along a flat, convex ring: the centres of its sectors."""
    centred = voxels - voxels.mean(axis=0)
    u, v, _ = (centred @ np.linalg.svd(centred, full_matrices=False)[2].T).T
    sector = np.floor(np.arctan2(v, u) * 12 / np.pi)
    return np.array([voxels[sector == each].mean(axis=0) for each in np.unique(sector)])


def gauss_integral(a, b):
    steps = [np.roll(loop, -1, axis=0) - loop for loop in (a, b)]
    apart = (a + steps[0] / 2)[:, None] - (b + steps[1] / 2)
    volumes = (np.cross(steps[0][:, None], steps[1]) * apart).sum(axis=2)
    return (volumes / np.linalg.norm(apart, axis=2) ** 3).sum() / (4 * np.pi)


@pytest.mark.parametrize("size", [32, 33, 48])
@pytest.mark.parametrize(
    ("name", "linking"), [("hopf", [1]), ("borromean", [0, 0, 0]), ("unlinked", [0, 0, 0])]
)
def test_the_rings_are_whole_apart_and_linked_as_named(name, linking, size):
    rings = ~spaces.link_complement(name, size)
    labels, count = ndimage.label(rings)
    assert ndimage.label(rings, np.ones((3, 3, 3)))[1] == count
    assert rings[1:-1, 1:-1, 1:-1].sum() == rings.sum()
    loops = [loop_of(np.argwhere(labels == i + 1)) for i in range(count)]
    found = [abs(gauss_integral(a, b)) for a, b in combinations(loops, 2)]
    assert found == pytest.approx(linking, abs=0.1)
