"""Bars as a DataFrame, and as a table in a notebook."""

import json

import numpy as np
import pandas as pd
import pytest

import cuppers
from cuppers import Cubical, persistence, spaces

COLUMNS = ["module", "degree", "birth", "death", "length", "birth_cell", "death_cell", "factors"]


@pytest.fixture(scope="module")
def torus():
    return persistence(spaces.sample_torus(300, seed=0))


def test_the_rows_of_three_points_on_a_line():
    frame = persistence([[0], [1], [3]]).to_frame()
    assert list(frame) == COLUMNS
    assert frame.death.tolist() == frame.length.tolist() == [np.inf, 2, 1]
    assert frame.death_cell.tolist() == [None, (1, 2), (0, 1)]


def test_each_row_holds_what_its_bar_does(torus):
    image = persistence(Cubical(np.random.default_rng(0).random((6, 7))))
    for result in torus, image:
        for barcode in result.ordinary(), result.ordinary()[9:2:-2], result.cup():
            for row, bar in zip(barcode.to_frame().itertuples(), barcode, strict=True):
                assert all(getattr(row, name) == getattr(bar, name) for name in COLUMNS[1:-1])
                assert tuple(result.ordinary(q)[i] for q, i in row.factors) == bar.factors


def test_a_result_lists_each_module_once():
    frame = persistence(spaces.real_projective_space(2)).to_frame(steenrod=True)
    assert frame.module.tolist() == ["ordinary"] * 3 + ["2-cup", "Sq^1"]
    assert frame.degree.tolist() == [0, 1, 2, 2, 2]


def test_no_bars_give_the_same_columns(torus):
    for barcode in torus.cup()[:0], persistence([[0]]).cup():
        frame = barcode.to_frame()
        assert list(frame) == COLUMNS and frame.empty and frame.birth.dtype == float
        assert "0 bars" in barcode._repr_html_()


def test_a_loaded_result_has_its_frame_with_or_without_cells(torus, tmp_path):
    torus.save(path := tmp_path / "a.json")
    pd.testing.assert_frame_equal(cuppers.load(path).to_frame(), torus.to_frame())
    path.write_text(json.dumps(json.loads(path.read_text(), object_hook=without_cells)))
    frame = cuppers.load(path).to_frame()
    assert frame.pop("birth_cell").isna().all() and frame.pop("death_cell").isna().all()
    pd.testing.assert_frame_equal(frame, torus.to_frame()[list(frame)])


def without_cells(members):
    return {name: value for name, value in members.items() if "cell" not in name}


def test_a_notebook_shows_the_longest_bars(torus):
    html = torus.ordinary(0)._repr_html_()
    assert html.count("<td>ordinary</td>") == 10 and "The 10 longest of 300 bars" in html


def test_users_text_stays_text_in_a_notebook():
    def metric(a, b):
        return abs(a - b).sum()

    metric.__name__ = metric.__qualname__ = "<b>"
    points = pd.DataFrame({"x": [0.5, 1.5, 3.5]}, index=["<b>", "<i>", "&"])
    result = persistence(points, metric=metric)
    assert "<b>" not in result._repr_html_() + result.ordinary()._repr_html_()
