"""A DataFrame's columns follow the same rules as those of the file that it would be saved as."""

import numpy as np
import pandas as pd
import pytest
from samples import B, Q, bars

import cuppers
from cuppers import InputError
from cuppers.analysis.signals.channels import table_of

XY = {"x": [0.5, 1.5, 1.5, 0.5], "y": [0, 0, 2, 2]}
POINTS = [[0.5, 0], [1.5, 0], [1.5, 2], [0.5, 2]]
FRAMES = {
    "a label": pd.DataFrame({**XY, "label": [1, 9, 1, 9]}),
    "an id": pd.DataFrame({"Cell ID": [7, 2, 9, 4], **XY}),
    "an old index": pd.DataFrame(XY, [7, 2, 9, 4]).reset_index(),
    "text": pd.DataFrame({**XY, "kind": ["a", "b", None, "a"]}),
    "categories": pd.DataFrame({**XY, "kind": pd.Categorical(list("abab"))}),
    "a flag": pd.DataFrame({**XY, "kept": [True, False, True, True]}),
    "dates": pd.DataFrame({"day": pd.date_range("2024-01-30", periods=4), **XY}),
    "a unit": pd.DataFrame({**XY, "y": ["0 mm", "0 mm", "2 mm", "2 mm"]}),
    "decimal commas": pd.DataFrame({**XY, "x": ["0,5", "1,5", "1,5", "0,5"]}),
    "nullable types": pd.DataFrame(XY).convert_dtypes(),
    "a total": pd.DataFrame([*POINTS, [4, 4]], [*"abcd", "Total"], ["x", "y"]),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_has_the_points_of_its_file(file, name):
    frame = FRAMES[name]
    before = frame.copy()
    assert cuppers.read(file(frame.to_csv())).points.tolist() == POINTS
    assert cuppers.Rips(frame).points.tolist() == POINTS
    assert cuppers.Cech(frame).points.tolist() == POINTS
    assert np.array_equal(cuppers.dtm(frame, 2), cuppers.dtm(POINTS, 2))
    assert frame.equals(before)


def test_a_label_is_no_coordinate():
    result = cuppers.persistence(pd.DataFrame({"x": [0.5, 1.5], "label": [1, 9]}))
    assert sorted(bar.death for bar in result.ordinary(0)) == [1, np.inf]


def test_flags_alone_are_coordinates():
    assert cuppers.Rips(pd.get_dummies(list("aba"))).points.tolist() == [[1, 0], [0, 1], [1, 0]]


def test_a_matrix_is_read_by_its_labels():
    frame = pd.DataFrame(Q, ["id", "b", "c", "d"], ["id", "b", "c", "d"])
    assert bars(cuppers.persistence(frame)) == B
    assert bars(cuppers.persistence(frame[["c", "id", "d", "b"]])) == B


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"t": [1, 2, 3, 4], **XY}, r"'t'.*may be an index.*to_numpy"),
        ({**XY, "z": ["1 mm", "2 cm", "3 mm", "4 mm"]}, "not a plain number"),
        (pd.get_dummies(pd.DataFrame({**XY, "kind": list("abab")})), "not a plain number"),
        ({**XY, "z": [1, "two", 3, 4]}, "'two' at row 1, column 'z'"),
        ({"a": list("abcd"), "b": list("bcda"), **XY}, "pairs of names"),
        ({"t": [2**53, 2**53 + 1], "x": [0.5, 0.5], "kind": ["a", "b"]}, "too large"),
        ({"t": [2**53, 2**53 + 1], "x": ["0.5 m", "0.5 m"]}, "too large"),
    ],
)
def test_a_frame_in_doubt_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        cuppers.persistence(pd.DataFrame(columns))


def test_a_frame_that_only_wraps_an_array_is_that_array():
    array = np.c_[np.arange(4), XY["x"]]
    assert np.array_equal(cuppers.Rips(pd.DataFrame(array)).points, array)


def test_an_analysis_leaves_out_the_labels_of_old_rows_and_new():
    turns = np.random.default_rng(0).uniform(0, 2 * np.pi, 150)
    points = np.c_[np.cos(turns), np.sin(turns)]
    frame = pd.DataFrame(points, columns=["x", "y"]).assign(label=np.arange(150) % 3 * 50, kind="a")
    found, expected = map(cuppers.analysis.identify, (frame, points))
    assert found.name == "circle"
    assert np.allclose(found.coordinates(frame[:5]), expected.coordinates(points[:5]))


def test_a_label_is_no_channel_of_a_signal():
    level = np.sin(np.arange(50))
    table = table_of(pd.DataFrame({"level": level, "label": np.arange(50) % 3}))
    assert table.data.tolist() == level[:, None].tolist()
