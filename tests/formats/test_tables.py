"""Point clouds and series, as people and their programs save them."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

from cuppers import InputError
from cuppers._impl.formats.content import Points
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.series import read_array, read_series

POINTS = [[0.5, 1200.25, 3], [1.5, -2.25, 4], [2.5, 0.125, 7], [3.5, 1, 9], [-1e-3, 2, 0.5]]
PLAIN = "".join(",".join(map(str, row)) + "\n" for row in POINTS)
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
FRAME = pd.DataFrame(POINTS, columns=["x", "y", "z"])


def each_line(template, text=PLAIN):
    return "".join(template.format(line, row) + "\n" for row, line in enumerate(text.split(), 1))


def savetxt(**options):
    np.savetxt(text := io.StringIO(), POINTS, **options)
    return text.getvalue()


SPELLINGS = {
    **{f"separator {mark!r}": PLAIN.replace(",", mark) for mark in (*",;\t |", ", ", " \t  ")},
    "tabs and spaces": PLAIN.replace(",", "\t", 5).replace(",", " "),
    "trailing separators": each_line("{},,"),
    "leading separators": each_line(",{}"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last newline": PLAIN.strip(),
    "a byte order mark": ("x,y,é\n" + PLAIN).encode("utf-8-sig"),
    "gzip": gzip.compress(PLAIN.encode(), mtime=0),
    "decimal commas": EUROPEAN,
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas in quotes": each_line('"{}"', EUROPEAN).replace(";", '","'),
    "thousands commas": PLAIN.replace("1200.25", '"1,200.25"'),
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("1200", "1\xa0200"),
    "thousands plain spaces": EUROPEAN.replace("1200", "1 200"),
    "a unit in one column": "x,y,z\n" + each_line("{0} mm"),
    "a unit in every column": "x,y,z\n" + each_line("{}%").replace(",", "%,"),
    "a currency, European": "x;y;z\n" + each_line("{} €", EUROPEAN),
    "a unit with a power": each_line("{} m2"),
    "names that start with digits": each_line("{1}b{1}c,{0}"),
    "days of a month": each_line("{1} Jan,{0}"),
    "European dates": each_line("3{1}.01.2024;{0}", EUROPEAN),
    "only a last unit": "x,y,z\n,,mm\n" + PLAIN,
    "an integer label": "x,y,z,Label\n" + each_line("{0},{1}"),
    "an id in camel case": "x,y,z,CellID\n" + each_line("{0},{1}7"),
    "a total": "name,x,y,z\n" + each_line("p{1},{0}") + "Total,7.999,1201.125,23.5\n",
    "a mean": "name,x,y,z\n" + each_line("p{1},{0}") + "mean,1.6,240.2,4.7\n",
    "a total below an index": pd.concat([FRAME, FRAME.sum().to_frame("Total").T]).to_csv(),
    "typographic minus": PLAIN.replace("-2", "−2"),
    "Fortran's exponent": PLAIN.replace("0.125", "1.25D-01"),
    "comments": "# a\n% b\n" + each_line("{} # c") + "// d\n",
    "blank rows": "\n" + each_line("{}\n \n,,"),
    "a title": "Run 7 of 12, at 20 degrees\n\nx,y,z\n" + PLAIN,
    "a title and no header": "A sample of 5 points\n" + PLAIN.replace(",", " "),
    "details": "Exported:,2024-01-05\nRows:,5\nx,y,z\n-,-,mm\n" + PLAIN,
    "the size": "5 3\n" + PLAIN.replace(",", " "),
    "Excel's hint": "sep=;\n" + EUROPEAN,
    "row labels": each_line("point {1},{0}"),
    "labels that Python reads as numbers": each_line("1_{1},{0}"),
    "dates": each_line("2024-01-0{1} 10:30,{0}"),
    "a class": "x,y,z,kind\n" + each_line('{},"one, or two"'),
    "an id": "id,x,y,z\n" + each_line("{1}0,{0}"),
    "pandas": FRAME.to_csv(),
    "pandas, shuffled index": FRAME.set_axis([7, 2, 9, 0, 4]).to_csv(),
    "pandas, numbered columns": pd.DataFrame(POINTS).to_csv(),
    "pandas, saved twice": pd.read_csv(io.StringIO(FRAME.to_csv())).to_csv(),
    "pandas, reset index": FRAME.reset_index().to_csv(),
    "pandas, two levels": FRAME.set_index([[0, 0, 1, 1, 2], [0, 1, 0, 1, 0]]).to_csv(),
    "pandas, and an id": FRAME.assign(id=[7, 2, 9, 0, 4])[["id", *"xyz"]].to_csv(),
    "no first unit": "x,y,z\n,mm,mm\n" + PLAIN,
    "no units": "x,y,z\n-,-,-\n" + PLAIN,
    "pandas, European": FRAME.to_csv(sep=";", decimal=","),
    "pandas, tabs": FRAME.to_csv(sep="\t"),
    "pandas, printed": FRAME.to_string(),
    "R's write.csv": '"","V1","V2","V3"\n' + each_line('"{1}",{0}'),
    "R's write.table": ('"V1","V2","V3"\n' + each_line('"{1}",{0}')).replace(",", " "),
    "NumPy's savetxt": savetxt(header="x y z"),
    "JSON": str(POINTS),
    "NumPy, printed": str(np.array(POINTS)),
    "tuples": each_line("({})"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_cloud_is_the_same_however_it_is_saved(content, spelling):
    found = content(SPELLINGS[spelling])
    assert isinstance(found, Points)
    assert found.data.tolist() == POINTS


@pytest.mark.parametrize("code", ["utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_text_that_is_not_utf_8_needs_its_encoding(content, code):
    data = ("x,y,é\n" + PLAIN).encode(code)
    with pytest.raises(InputError, match=r"--encoding cp1252.*--encoding utf-16"):
        content(data)
    assert content(data, encoding=code, columns="x,y,é").data.tolist() == POINTS


@pytest.mark.parametrize("row", range(5))
@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize("cell", ["", "NA", "nan", "#N/A", "#DIV/0!", "about 1", "1_0", "inf"])
@pytest.mark.parametrize("header", ["", "x,y,z\n"])
def test_a_bad_cell_is_an_error_with_its_line_and_column(content, row, column, cell, header):
    cells = [list(map(str, point)) for point in POINTS]
    cells[row][column] = cell
    with pytest.raises(InputError, match=f"line {row + 1 + bool(header)}, column {column + 1}"):
        content(header + "\n".join(map(",".join, cells)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("# only this\n", "nothing but"),
        ("x,y\n", "no rows of numbers"),
        (PLAIN + "Total,1,2\n", "line 6, column 1"),
        (PLAIN + "1.5,2,3,4\n", "line 6, column 4"),
        ("x,y,z\n" + PLAIN + "x,y,z\n" + PLAIN, "line 7"),
        ("0.5 mm,1.5\n2.5 cm,3.5\n", "not a plain number"),
        ("x,y\n0.5,12 mm\n1.5,4 cm\n", "line 2, column 2.*not a plain number"),
        ("x,y\n0.5,12 mm\n1.5,40\n2.5,7 mm\n", "line 2, column 2"),
        ("x,y\n0.5,1.5 ± 0.2\n1.5,2.5 ± 0.1\n", "not a plain number"),
        ("x,y\n0.5,(1.5)\n1.5,(2.5)\n", "not a plain number"),
        *(
            (f"x,y\n0.5,{form.format(3)}\n1.5,{form.format(5)}\n", "not a plain number")
            for form in ("<{}", "'{}", "({})", "{}-", "USD {}", "1/{}", "1+{}j", "tensor({}.5)")
        ),
        *(
            (f"x,y\n0.5,{first}\n1.5,{second}\n", "not a plain number")
            for first, second in (
                ("12mm", "4cm"),
                ("12k", "4M"),
                ("5 ft 3 in", "6 ft 1 in"),
                ("R$ 12", "R$ 40"),
                ("1.5*^3", "4.5*^3"),
                ("np.int64(3)", "np.int64(5)"),
            )
        ),
        ("t\n+9007199254740992 ns\n+9007199254740993 ns\n", "too large"),
        ("A =\n\n   1.0e+03 *\n\n   0.5   1.5\n   2.5   0.5\n", "MATLAB"),
        ("ncols 3\nnrows 1\nNODATA_value -9999\n1.5 -9999 6\n", "ESRI"),
        ("t\n9007199254740992\n9007199254740993\n", "too large"),
        ("x,t\n0.5,9007199254740992\n0.5,9007199254740993\n", "too large"),
        ("1,234\t5\n2,500\t7\n", "--decimal"),
        ("0,51\n1,07\n2,33\n3,2\n", "--decimal"),
        ("0,5;1.25\n2,5;1,75\n", "line 1, column 2"),
        ("0,0.5,1.5\n1,2.5,0.5\n2,0.1,0.2\n3,7.5,1.5\n", "--columns 2-"),
        ("My data\n7 -3 0.5\n2 5 0.25\n4 1 1.5\n", "--columns 2-"),
        ("from,to,d\na,b,0.5\na,c,1.5\nb,c,2.5\nc,d,1\n", "pairs of names"),
        ('at,mass\n"[0.5, 1.5]",2.5\n"[1.5, 2]",3.5\n', "not a plain number"),
        ("day,level\n2024-01-01,about 1\n2024-01-02,2.5\n2024-01-03,1.5\n", "line 2, column 2"),
        ("city,level\nRome,unknown\nPisa,2.5\nBari,1.5\n", "line 2, column 2"),
        ("date,x\n45321,0.5\n45322,1.5\n", "'date' may be no coordinate"),
        ("time,a,b\n0.1,3,0\n0.2,1,4\n", "'time' may be no coordinate"),
        ("a,Time (s),b\n3,0.1,0\n1,0.2,4\n", r"'Time \(s\)' may be no coordinate"),
        ("t,a\n" + "".join(f"0.{i},{i % 3}\n" for i in range(8)), "'t' may be no coordinate"),
        ("birth,death\n0.1,0.5\n0.2,0.9\n0.3,0.4\n", "persistence diagram"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(content, text, message):
    with pytest.raises(InputError, match=message):
        content(text)


def test_the_decimal_option_settles_a_comma(content):
    text = "1,234\t-1\n2,500\t0\n"
    assert content(text, decimal=",").data.tolist() == [[1.234, -1], [2.5, 0]]
    assert content(text, decimal=".").data.tolist() == [[1234, -1], [2500, 0]]
    assert content("0,51\n1,07\n", decimal=",").data.tolist() == [[0.51], [1.07]]


def test_numbered_columns_may_stand_beside_a_named_one(content):
    found = content(pd.DataFrame(POINTS).assign(kind="a").to_csv(index=False))
    assert found.data.tolist() == POINTS


def test_a_row_of_column_numbers_above_fractions_is_a_header(content):
    text = pd.DataFrame(POINTS).to_csv(index=False)
    assert content(text).data.tolist() == POINTS
    assert content(text, header=True).data.tolist() == POINTS
    assert content(text, header=False).data.tolist() == [[0, 1, 2], *POINTS]


@pytest.mark.parametrize("columns", ["z,x", "Z, X", "4,2", [4, 2], ["z", 2]])
def test_columns_are_picked_by_name_or_number(content, columns):
    assert np.array_equal(content(FRAME.to_csv(), columns=columns).data, FRAME[["z", "x"]])


def test_columns_may_be_a_range_or_be_named_in_a_comment(content):
    assert content(each_line("{1},{0}"), columns="2-").data.tolist() == POINTS
    assert np.array_equal(content(savetxt(header="x y z"), columns="x,y").data, FRAME[["x", "y"]])


def test_holes_in_other_columns_do_not_matter(content):
    text = "x,y,remark\n0.5,1,NA\n1.5,2,\n2.5,3,7\n"
    assert content(text, columns="1-2").data.tolist() == [[0.5, 1], [1.5, 2], [2.5, 3]]


@pytest.mark.parametrize("columns", ["w", "0", "4", "3-2", "x,x", "", []])
def test_a_column_that_is_not_there_is_an_error(content, columns):
    with pytest.raises(InputError, match="--columns"):
        content("x,y,z\n" + PLAIN, columns=columns)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "t,v\n0.5,1\n1.5,\n2.5,NA\n,\n4.5,2\n",
            [[0.5, 1], [1.5, None], [2.5, None], [None] * 2, [4.5, 2]],
        ),
        ('level\n1\n2\n\n""\nNaN\n# no gap\n3\n\n', [[1], [2], [None], [None], [None], [3]]),
        ("date,v\n2020-01-01,\n2020-01-02,4\n2020-01-03,5\n", [[None], [4], [5]]),
        ("v\nNA\n1\n2\n", [[None], [1], [2]]),
    ],
)
def test_a_series_keeps_its_gaps_in_place(file, text, expected):
    found = read_series(file(text), Reading()).data
    np.testing.assert_array_equal(found, np.array(expected, dtype=float))


@pytest.mark.parametrize("text", ["1 2\n3 4\n5\n7 8\n", "1,2\n3,4\n5,six\n7,8\n"])
def test_a_gap_in_a_series_is_never_guessed(file, text):
    with pytest.raises(InputError, match="line 3"):
        read_series(file(text), Reading())


def test_an_error_names_the_file(file, tmp_path):
    for path in (file("1.5,2\n3,x\n"), tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match=path.name):
            read_array(path, Reading())


@pytest.mark.parametrize("comment", ["##", "# ,"])
def test_a_comment_without_names_is_no_header(content, comment):
    rows = "4\n5\n" if comment == "##" else "4,1.5\n5,2.5\n"
    assert len(content(f"{comment}\n{rows}", format="point-cloud").data) == 2
    with pytest.raises(InputError):
        content(b"##\r4\r;", format="simplices")
