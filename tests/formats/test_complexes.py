"""Filtered complexes and facet lists."""

import json

import pytest

from cuppers import InputError
from cuppers._impl.formats.content import Facets, Simplices

FACETS = [(1, 2, 3), (2, 3, 4), (4, 5)]
PAIRS = [((0,), 0), ((1,), 0), ((2,), 0.25), ((0, 1), 0.5), ((1, 2), 1)]
SIMPLICES = "0 0\n1 0\n2 0.25\n0 1 0.5\n1 2 1\n"
LUTZ = "manifold_lex_d2_n4_#1=[[1,2,3],[1,2,4],\n  [1,3,4],[2,3,4]]\n\nmanifold_#2=[[1,2],[2,3]]\n"


@pytest.mark.parametrize(
    "text",
    [
        SIMPLICES,
        "# a comment\n" + SIMPLICES.replace(" ", "\t"),
        "A filtration\n\nvertices value\n" + SIMPLICES,
        "0,0,\n1,0,\n2,0.25,\n0,1,0.5\n1,2,1\n",
        SIMPLICES.replace(" ", ";").replace(".", ","),
        "0.0 0\n1.0 0\n2e0 0.25\n0 1 0.5\n1 2 1\n",
    ],
)
def test_simplices_are_told_by_their_rows(content, text):
    found = content(text)
    assert (found.pairs, found.implied) == (PAIRS, True)


def test_a_simplex_tree_is_told_by_its_dimensions(content):
    found = content("0 0 0\n0 1 0\n0 2 0.25\n1 0 1 0.5\n1 1 2 1\n")
    assert (found.pairs, found.implied) == (PAIRS, False)


def test_perseus_vertices_are_their_coordinates(content):
    found = content("2\n1 0 0 1 0 1\n2 0 0.0 1 0 0 1 2\n")
    assert isinstance(found, Simplices)
    assert found.pairs == [((0, 1), 1), ((0, 1, 2), 2)]


def test_labels_are_any_integers_or_names(content):
    big = 2**70
    assert content(f"{big} {big + 1} -3", format="facets").facets == [(big, big + 1, -3)]
    assert content("a b\nb c", format="facets").facets == [("a", "b"), ("b", "c")]
    text = "from,to,value\nNew York,b,0.5\nb,c,1\n"
    assert content(text, format="simplices").pairs == [(("New York", "b"), 0.5), (("b", "c"), 1)]


def test_a_name_among_numbers_may_be_a_slip(content):
    with pytest.raises(InputError, match=r"line 2: 'O'.*--named-vertices"):
        content("0 1 2\n1 O 3\n2 3 4\n3 4 5", format="facets")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 2 3\n2 3 4\n4 5", {"format": "facets"}),
        ("a,b,c\n1,2,3\n2,3,4\n4,5,", {"format": "facets"}),
        (",0,1,2\n0,1,2,3.0\n1,2,3,4.0\n2,4,5,", {"format": "facets"}),
        ("1 2 3\n2 3 4\n4 5", {"file": "a.facets"}),
        (json.dumps(FACETS), {}),
        (json.dumps(FACETS, indent=2), {}),
        (str(FACETS), {}),
        ("{(1, 2, 3),\n (2, 3, 4),\n (4, 5)}", {}),
        ("K = SimplicialComplex([[1,2,3],[2,3,4],[4,5]])", {}),
        ("facets:=\n[ [ 1 .. 3 ], [ 2, 3,\n 4 ], # last\n [ 4, 5 ] ];;", {}),
        ("#####\n## 5 vertices, f=[5,6,2]\n## Möbius\n\nfacets:=[[1,2,3],[2,3,4],[4,5]];", {}),
        (json.dumps({"_type": "topaz::SimplicialComplex", "FACETS": [*FACETS, {"cols": 6}]}), {}),
    ],
)
def test_a_facet_list_is_the_same_however_it_is_printed(content, text, options):
    found = content(text, **options)
    assert isinstance(found, Facets)
    assert found.facets == FACETS


def test_one_of_many_complexes_is_chosen_by_name(content):
    with pytest.raises(InputError, match="--name from 'manifold_lex_d2_n4_#1', 'manifold_#2'"):
        content(LUTZ)
    assert content(LUTZ, name="manifold_#2").facets == [(1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("0 1 0.5\n1 2 nan", "simplices", "line 2"),
        ("0 1 0.5\n1 1 2", "simplices", "line 2: the simplex repeats"),
        ("0 1 0.5\n1 2.5 2\n1 3 1", "simplices", "line 2"),
        ("0,1,0.5\n1,,2\n1,3,1", "simplices", "line 2: a vertex is missing"),
        ("0 1 0.5\n7", "simplices", "line 2"),
        ("0 0 0\n2 0 1 1", "simplex-tree", "line 2"),
        ("2\n1 0 0 1 1", "perseus", "line 2"),
        (",,1\n,,a\n,,b\n", "perseus", "line 1, column 1"),
        (",a,b\n0,1,2\n1,,\n2,2,3\n", "facets", "line 3"),
        ("[[1,2],\n[2,3]", None, "line 1: the list never closes"),
        ("[[1,2],\n[2,3)]", None, "line 2"),
        ("[[1,2],\n[2,,3]]", None, "line 2"),
        ("[[1,2], ...,\n[2,3]]", None, "line 1"),
        ("[[1,2],\n3]", None, "line 2"),
        ("[[1,2],[2,3],[3,4],[1.5,2]]", "facets", "'1.5' is not a vertex"),
        ("1,2,3\n4,5,6\n7,8\n1,5,9\n", None, "line 3, column 3"),
    ],
)
def test_a_broken_complex_is_refused_with_its_line(content, text, format, message):
    with pytest.raises(InputError, match=message):
        content(text, format=format)


PRINTED = [([0], 0.0), ([12], -1e-05), ([0, 12], 0.5), ([0, 3, 12], float("inf"))]


@pytest.mark.parametrize(
    "text",
    [
        str(PRINTED),
        "\n".join(map(str, PRINTED)),
        "\n".join(str((tuple(simplex), value)) for simplex, value in PRINTED),
        "\n".join(f"{simplex} -> {value}" for simplex, value in PRINTED),
        "simplex,value\n" + "\n".join(f'"{simplex}",{value}' for simplex, value in PRINTED),
    ],
)
def test_simplices_may_stand_in_brackets(content, text):
    assert content(text).pairs == [(tuple(simplex), value) for simplex, value in PRINTED]


def test_a_simplex_in_brackets_needs_its_value(content):
    with pytest.raises(InputError, match="line 1"):
        content("([0], )\n([1], 0.0)\n([0, 1], 0.5)\n")
