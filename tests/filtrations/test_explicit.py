import pickle
from math import inf, nan

import numpy as np
import oracle
import pandas as pd
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from cuppers import Filtration, InputError, persistence
from cuppers._impl.filtrations.explicit import implied

TRIANGLE = [(s, float(len(s))) for s in oracle.closure([(0, 1, 2)])]
facet_lists = st.lists(st.sets(st.integers(0, 11), min_size=1, max_size=6), min_size=1, max_size=8)


def test_the_top_degree_is_not_left_out():
    result = persistence(Filtration.from_facets(samples.RP2))
    assert list(map(len, result.diagrams)) == [1, 1, 1]
    assert samples.ends(result.cup()) == [(0, inf)]


@given(facet_lists, st.lists(st.integers(-3, 3), min_size=12, max_size=12))
def test_facets_bring_every_face_at_its_greatest_vertex(facets, values):
    pairs = list(Filtration.from_facets(facets, values))
    assert dict(pairs) == {s: max(values[v] for v in s) for s in oracle.closure(facets)}
    assert pairs == sorted(pairs, key=lambda pair: (pair[1], len(pair[0])))


@given(facet_lists, st.randoms())
def test_an_implied_face_takes_its_earliest_coface(facets, random):
    given = [(facet, random.randrange(4)) for facet in facets * 2]
    expected = {s: min(t for f, t in given if f >= set(s)) for s in oracle.closure(facets)}
    assert dict(implied(given)) == expected


@pytest.mark.parametrize(
    "name",
    [
        lambda v: 10**12 * v - 5,
        lambda v: 10**30 + v,
        lambda v: 2**63 + v - 3,
        "v{}".format,
        lambda v: v % 2 * f"v{v}" or v,
        float,
    ],
)
def test_labels_are_any_integers_or_strings(name):
    facets = [[name(v) for v in facet] for facet in samples.TORUS]
    filtration = Filtration.from_facets(facets, {name(v): v for v in range(7)})
    result = persistence(pickle.loads(pickle.dumps(filtration)))
    assert samples.answers(result) == samples.answers(
        persistence(Filtration.from_facets(samples.TORUS, range(7)))
    )
    rows = result.cup()[0].cocycle()
    named = {frozenset(row) for row in result.vertices[rows[:, :-1]].tolist()}
    assert named and named <= set(map(frozenset, facets))


def test_tables_are_taken_and_left_alone():
    facets = np.array(samples.TORUS)[:, ::-1]
    before = facets.copy()
    values = pd.Series(range(7), index=range(6, -1, -1))
    expected = dict(Filtration.from_facets(samples.TORUS, range(6, -1, -1)))
    for form in (facets, facets.astype("u4"), facets.astype(float), pd.DataFrame(facets)):
        assert dict(Filtration.from_facets(form, values)) == expected
        assert np.array_equal(form, before)


def test_a_simplex_may_repeat_or_never_arrive():
    assert list(Filtration(TRIANGLE * 2)) == TRIANGLE
    assert list(Filtration([*TRIANGLE[:-1], ((0, 1, 2), inf)])) == TRIANGLE[:-1]


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([*TRIANGLE[:-1], ((0, 1, 2), nan)], r"\(0, 1, 2\) is NaN"),
        ([*TRIANGLE[:-1], ((0, 1, 2), "3")], r"\(0, 1, 2\) must be a number"),
        (
            [*TRIANGLE[:-1], ((0, 1, 2), 1.5)],
            r"face \(1, 2\) arrives at 2.0, after its coface \(0, 1, 2\)",
        ),
        (TRIANGLE[:3] + TRIANGLE[4:], r"face \(0, 1\) of the simplex \(0, 1, 2\) is missing"),
        ([(("a", "b"), 1), (("b",), 0)], r"face \('a',\) of the simplex \('a', 'b'\) is missing"),
        ([*TRIANGLE, ((1, 0), 2.5)], r"\(0, 1\) is listed with two values, 2.0 and 2.5"),
        ([*TRIANGLE, ((1, 1), 2)], r"\(1, 1\) has a repeated vertex"),
        ([*TRIANGLE, ((), 2)], "item 7 is a simplex with no vertices"),
        ([((0.5,), 0)], "vertex 0.5"),
        ([(((0, 1), (2,)), 0)], "labels are integers or strings"),
        ([("ab", 0)], "sequence of vertices"),
        (samples.TORUS, "from_facets"),
        ([], "no simplices"),
        (3, "pairs"),
    ],
)
def test_a_broken_complex_is_refused_with_the_place(pairs, message):
    with pytest.raises(InputError, match=message):
        Filtration(pairs)


@pytest.mark.parametrize(
    ("facets", "values", "message"),
    [
        ([(1, 2, 3)], [0, 0, 0], "no value for the vertex 3"),
        ([(-1, 0)], [0, 0], "no value for the vertex -1"),
        ([("a", "b")], {"a": 0}, "no value for the vertex 'b'"),
        ([(0, 1)], [0, nan], "vertex 1 is NaN"),
        ([(0, 1)], [[0, 1]], "one dimension"),
    ],
)
def test_every_vertex_needs_a_value(facets, values, message):
    with pytest.raises(InputError, match=message):
        Filtration.from_facets(facets, values)
