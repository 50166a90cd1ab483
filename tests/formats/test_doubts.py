"""A table with one meaning is read with no option. One with two names the option that settles it.

The expected values are the deaths in degree 0, which are the edges of a least spanning tree.
"""

import re
import shlex
from math import hypot, inf

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import cuppers
from cuppers import InputError
from cuppers.cli import main

GRAPH, POINTS, SPARSE = {"format": "graph"}, {"format": "point-cloud"}, {"format": "sparse"}
KEYS = "".join(f"{key},{at}.5\n" for at, key in enumerate([107, 102, 131, 100, 104, 155, 103, 120]))


def deaths(filtration):
    return sorted(bar.death for bar in cuppers.persistence(filtration).ordinary(0))[:-1]


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("x,y,label / 0,0,1 / 1,0,9", {}, [1]),
        ("x,y,label / 0.5,0,1 / 1.5,0,9", {}, [1]),
        ("class,x / 1.0,0.5 / 9.0,1.5", {}, [1]),
        ("x,cluster_id,y / 0.5,1,0 / 1.5,9,0", {}, [1]),
        ("x,refractive index / 0.5,1.25 / 0.5,1.75", {}, [0.5]),
        ("a,b,x,y" + " / yes,no,0.5,0 / no,no,1.5,0" * 2, {}, [1]),
        ("row,col / -1,0 / 2,4", {}, [5]),
        *(
            (f"x,y,{name} / 0.5,0,1 / 1.5,0,9", {}, [1])
            for name in ("ClassLabel", "celltype", "class name", "Cluster No", "leiden", "y_true")
        ),
        ("ID1,ID2,humid / -1,0,0 / 1,1,2", {}, [3]),
        ("x,y / 0.5,1D+02 / 0.5,1.5D2", {}, [50]),
        ("name,x,y / a,0.5,1 / b,1.5,1 / Overall,2.0,2", {}, [1]),
        ("name,x,y / a,0.5,1 / b,1.5,1 / Avg,1.0,1", {}, [1]),
        ("x,total / 0.5,1 / 0.5,4", {}, [3]),
        ("0,0.1,0.3 / 9,9,9 / 9,9,9.5 / 9,9,9.75", {}, [0.25, 0.5, hypot(9, 8.9, 8.7)]),
        ("strength,pre,post / 5,0,1 / 7,1,2", GRAPH, [5, 7]),
        ("km,left,right / 5,0,1 / 7,1,2", GRAPH, [5, 7]),
        ("x,y / 0.5,12 mm / 1.5,40 mm", {}, [hypot(1, 28)]),
        ("x,y / 0.5,12mm / 1.5,40mm", {"columns": "y"}, [28]),
        ("x;y / 2,5;1 000,5 / 3,5;1 001,5", {}, [hypot(1, 1)]),
        ("x / 1 000,5 / 1 003,5", {}, [3]),
        ("x,y,z / ,,mm / 0,2.5,5.5 / 9,3.5,7.5", {}, [hypot(9, 1, 2)]),
        ("0,1 / 0.5,1.5 / 2.5,3.5", {}, [hypot(2, 2)]),
        ("0,1,label / 0.5,1.5,1 / 2.5,3.5,9", {}, [hypot(2, 2)]),
        ("name,2001,2002 / a,0.5,1 / b,3.5,5", {}, [5]),
        ("name,x,y / a,0.5,1 / b,1.5,1 / total,2.0,2", {}, [1]),
        ("name,x,y / a,0.5,1 / b,1.5,1 / total,2.0,2", {"columns": "x,y"}, [1]),
        ("name,x,y / a,0.5,1 / b,1.5,1 / Total,2.0,2 / Mean,1,1", {}, [1]),
        ("name,x,y / Total (n=2),2.0,2 / a,0.5,1 / b,1.5,1", {}, [1]),
        ("name,x,y / a,0.5,1 / b,1.5,1 / ,2.0,2", {}, [1]),
        ("name,x,y / a,0.5,1 / Subtotal,0.5,1 / b,1.5,1 / Total,2.0,2", {}, [1]),
        ("x,y,z / 0,0,0 / 1,0,0 / 0,1,0", {}, [1, 1]),
        ("gene,x,y / ENSG01.5,0.5,1 / ENSG02.1,1.5,1", {}, [1]),
        ("at,x,y / 2024-01-31 10:30:00.5,0.5,1 / 2024-01-31 10:30:01.5,1.5,1", {}, [1]),
        (",0,1,5 / ,1,2,7", GRAPH, [5, 7]),
        (",0,1,5 / ,1,2,7", SPARSE, [5, 7]),
        ("0,1 / 1,2 / 5,7", {**SPARSE, "transpose": True, "header": False}, [5, 7]),
        ("score,a,b / 5,0,1 / 7,1,2", GRAPH, [5, 7]),
        ("source,target,weight / 0,1,5 m / 1,2,7 m", SPARSE, [5, 7]),
        ("id,value,v0,v1 / 1,5,0,1 / 2,7,1,2", {"format": "simplices"}, []),
        ("word,x,y / a,0.5,1 / b,1.5,1 / average,4.5,1", {}, [1, 3]),
        ("x,y / 0,0.5 / 1,0.5 / 2,0.5 / 3,0.5", {}, [1, 1, 1]),
        ("t / 9007199254740992 / 9007199254740996", {}, [4]),
        ("weight,source,target / 5,0,1 / 7,1,2", GRAPH, [5, 7]),
        ("weight,source,target / 5,0,1 / 7,1,2", SPARSE, [5, 7]),
        ("km,from,to / 5,a,b / 7,b,c", GRAPH, [5, 7]),
        ("length,left,right / 5,0,1 / 7,1,2", GRAPH, [5, 7]),
        ("Source,Target,Type,Id,Weight / a,b,Undirected,0,5 / b,c,Undirected,1,7", GRAPH, [5, 7]),
        ("source,target,weight / ,,km / 1,2,5 / 2,3,7", GRAPH, [5, 7]),
        ("source,target,weight / -,-,km / a,b,5 / b,c,7", GRAPH, [5, 7]),
        ("source,target,weight / a,b,5 km / b,c,7 km", GRAPH, [5, 7]),
        ("a,b,5 / b,b,9 / b,c,7", GRAPH, [5, 7]),
        ("Zoe\u0308,b,5 / Zoë,c,7", GRAPH, [5, 7]),
        ("origin,dest / JFK,LAX / SFO,SEA", GRAPH, [inf]),
    ],
)
def test_a_table_with_one_meaning_needs_no_option(file, text, options, expected):
    assert deaths(cuppers.read(file(lines(text)), **options)) == pytest.approx(expected)


# A file, the options that it was read with, and what each option that is named then makes of it.
DOUBTS = [
    ("0 / 2.5 / 7.5 / 9.5", {}, {"--no-header": [2, 2.5, 5]}),
    ("0 / 2.5 / 7.5 / 9.5", POINTS, {"--header": [2, 5]}),
    ("0,1 / 0,4 / 0,9", POINTS, {"--header": [5], "--no-header": [3, 5]}),
    (
        "2001,2002 / 0.5,1.5 / 2.5,1.5",
        {},
        {"--header": [2], "--no-header": [2, hypot(1998.5, 2000.5)]},
    ),
    ("400.5,410.5,420.5 / 0.5,0,1 / 1.5,0,1 / 3.5,0,1", {}, {"--header": [1, 2]}),
    ("0,0.5,1,1.5,2 / 0.5,0,1,2,0 / 1.5,0,1,2,0 / 3.5,0,1,2,0", {}, {"--header": [1, 2]}),
    ("x,y,row_index / 0.5,0,1 / 1.5,0,9", {}, {"--columns": ("x,y", [1])}),
    ("x,y,Sample / 0.5,0,1 / 1.5,0,9", {}, {"--columns": ("x,y", [1])}),
    ("x,y,total / 0.5,1,1.5 / 1.5,1,2.5", {}, {"--columns": ("x,y", [1])}),
    ("x,y,a,b / 0.5,0,TRUE,FALSE / 1.5,0,FALSE,TRUE", {}, {"--columns": ("x,y", [1])}),
    ("node1,node2,weight / a,b,5 / a,c,7", {}, {"--format graph": [5, 7]}),
    ("-1,5,2,5,0.5 / -1,5,3,6,2.5 / 2,5,3,6,1.5", {}, {"--format point-cloud": [6**0.5, 10**0.5]}),
    ("2001,2002 / 5,1 / 7,1", POINTS, {"--header": [2]}),
    ("country,2001,2002 / a,0.5,1.5 / b,2.5,1.5", {}, {"--header": [2]}),
    ("name,x,y / a,0.5,0 / # b,9.5,0 / c,1.5,0", {}, {"--comments": [1], "--no-comments": [1, 8]}),
    ("name,x,y / a,0.5,0 / #b,9.5,0 / c,1.5,0", {}, {"--comments": [1], "--no-comments": [1, 8]}),
    ("name,x,y / #1,0.5,0 / #2,1.5,0", {}, {"--no-comments": [1]}),
    ("a,b,0.5,1 / b,c,1.5,1", {}, {"--columns": ("3-4", [1])}),
    ("source,target,weight / 0,1,5 / 1,2,7", {}, {"--format graph": [5, 7]}),
    ("1,5,2,5,0.5 / 1,5,3,6,2.5 / 2,5,3,6,1.5", {}, {"--format point-cloud": [2**0.5, 2]}),
    (
        "t,x / 1,0.5 / 2,0.5 / 3,0.5 / 4,1.5",
        {},
        {"--columns 2-": [1], "--columns 1-": [1, 1, 2**0.5]},
    ),
    ("x,t / 0.5,1 / 0.5,2 / 0.5,3 / 1.5,4", {}, {"--columns 1-1": [1]}),
    (",X,u,v / 1,1,0.5,0 / 2,2,0.5,0 / 3,3,0.5,0 / 4,4,1.5,0", {}, {"--columns": ("u,v", [1])}),
    (KEYS, {}, {"--columns 2-": [1] * 7}),
    ("0 1 1 / 1 2 1 / 2 O 3", GRAPH, {"--named-vertices": [1, 1, 3]}),
    ("0,1,2 / 5,6,0.5 / 6,7,0.7", GRAPH, {"--header": [0.5, 0.7]}),
    ("t,x / 10,0.5 / 11,0.5 / 12,0.5 / 13,1.5", {}, {"--columns 2-": [1]}),
    ("t,a,b / 1,0.5,1 / 2,0.5,1 / 3,0.5,1 / 4,0.5,1", {"transpose": True}, {"--columns 2-": [1]}),
    ("US NA 1 / NA ZA 2", GRAPH, {"--named-vertices": [1, 2]}),
    ("left right / a b / b c", GRAPH, {"--header": [], "--no-header": [inf]}),
    ("Friends / a,b,1 / b,c,2", GRAPH, {"--header": [1, 2], "--no-header": [1, 2, inf]}),
    (
        "Rome Pisa 1 / rome Bari 2",
        GRAPH,
        {"--no-case-sensitive": [1, 2], "--case-sensitive": [1, 2, inf]},
    ),
    (
        "1 2 1.5 / 2 3 2.5",
        SPARSE,
        {"--first-vertex 1": [1.5, 2.5], "--first-vertex 0": [1.5, 2.5, inf]},
    ),
    ("0,1,0 / 1,0,5 / 0,5,0", {}, {"--zeros absent": [1, 5], "--zeros edge": [1]}),
    ("0.0003,1,1.5 / 1,0,1.25 / 1.5,1.25,0.0002", {}, {"--diagonal zero": [1, 1.25]}),
    ("0,0.8,-0.3 / 0.8,0,0.5 / -0.3,0.5,0", {}, {"--correlation": [0.2, 0.5]}),
    (
        "Ťa,b,1\nťa,c,2".encode("cp1250"),
        {**GRAPH, "case_sensitive": True},
        {"--encoding": ("cp1250", [1, 2, inf])},
    ),
]


@pytest.mark.parametrize(("text", "options", "answers"), DOUBTS)
def test_the_option_that_a_refusal_names_settles_it(file, tmp_path, text, options, answers):
    path = file(text if isinstance(text, bytes) else lines(text))
    with pytest.raises(InputError) as caught:
        cuppers.read(path, **options)
    given = [
        f"--{key}={value}".replace("_", "-").removesuffix("=True") for key, value in options.items()
    ]
    refusal = CliRunner().invoke(main, ["run", str(path), *given])
    assert refusal.exit_code == 2
    for flag, expected in answers.items():
        keyword = shlex.split(flag)[0].removeprefix("--").removeprefix("no-").replace("-", "_")
        assert keyword in [option.keyword for option in caught.value.options]
        assert re.search(rf"{flag}(?![\w-])", refusal.stderr)
        *value, expected = expected if isinstance(expected, tuple) else [expected]
        saved = tmp_path / "result.json"
        arguments = ["run", str(path), *given, *shlex.split(flag), *value, "-o", str(saved)]
        assert CliRunner().invoke(main, arguments).exit_code == 0
        found = sorted(bar.death for bar in cuppers.load(saved).ordinary(0))[:-1]
        assert found == pytest.approx(expected)


def test_vertices_that_count_from_one_keep_their_numbers(file):
    path = file("1 2 1.5\n2 3 2.5\n")
    assert cuppers.read(path, "sparse", first_vertex=1).vertices.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "options", [{"first_vertex": 1}, {"case_sensitive": False}, {"named_vertices": True}]
)
def test_an_option_of_vertices_does_not_apply_to_points(file, options):
    with pytest.raises(InputError, match=f"{next(iter(options))} does not apply"):
        cuppers.read(file("0.5,1\n1.5,2\n3,7\n"), **options)


def test_an_image_has_pandas_header_taken_off(file):
    path = file(pd.DataFrame(np.eye(3, 4)).to_csv(index=False))
    assert cuppers.read(path, filtration="cubical").values.tolist() == np.eye(3, 4).tolist()


def test_an_image_may_have_gaps(file):
    image = cuppers.read(file("1,nan,2\n3,NA,5\n4,,6\n"), filtration="cubical", missing="absent")
    assert sorted(map(tuple, cuppers.persistence(image).ordinary(0))) == [(1, inf), (2, inf)]


@pytest.mark.parametrize("text", ["x,y,z / 0.5,1, / 3.5,5,", "x,z,y / 0.5,,1 / 3.5,,5"])
def test_an_empty_column_is_left_out_with_a_warning(file, text):
    with pytest.warns(UserWarning, match="column 'z' is empty"):
        assert deaths(cuppers.read(file(lines(text)))) == [5]


def test_a_lone_column_of_times_is_points_on_a_line(file):
    path = file("time\n0.5\n1.5\n4.5\n5\n", "spikes.csv")
    assert cuppers.read(path).points.ravel().tolist() == [0.5, 1.5, 4.5, 5]
