"""Numbers that label rows or columns are left out, or else pointed out."""

import numpy as np
import pandas as pd
import pytest

from cuppers._impl.formats.content import Distances

POINTS = np.random.default_rng(0).normal(size=(9, 3))
MATRIX = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
IDS = [107, 102, 131, 100, 104, 155, 103, 120, 111]
LABELLED = pd.DataFrame(MATRIX, IDS, IDS)


@pytest.mark.parametrize(
    "text",
    [
        LABELLED.to_csv(index=False),
        LABELLED.to_csv(header=False),
        LABELLED.to_csv(index_label="subject"),
        LABELLED.add_prefix("s").to_csv(index_label="subject"),
    ],
    ids=["columns", "rows", "both", "rows, under names"],
)
def test_a_matrix_may_be_labelled_with_any_numbers(content, text):
    found = content(text)
    assert isinstance(found, Distances)
    assert np.array_equal(found.data, MATRIX)


@pytest.mark.parametrize(
    ("text", "format", "flag"),
    [
        (pd.DataFrame(POINTS, IDS).to_csv(header=False), None, "--columns"),
        (pd.DataFrame(POINTS).add_prefix("x").assign(label=1).to_csv(), None, "--columns"),
        (pd.DataFrame(POINTS).reset_index(names="X").to_csv(), None, "--columns"),
        (pd.DataFrame(POINTS, columns=[2001, 2002, 2003]).to_csv(index=False), None, "--header"),
        ("0,1,2\n5,7,1\n3,3,9\n8,1,4\n", "point-cloud", "--header"),
    ],
    ids=["shuffled index", "class", "counter after an index", "years", "integer points"],
)
def test_numbers_that_may_be_labels_get_a_warning(content, text, format, flag):
    with pytest.warns(UserWarning, match=flag):
        content(text, format=format)


def test_a_curve_may_start_at_whole_numbers(content):
    assert content("1 0\n0.5 0.87\n-0.5 0.87\n-0.9 0.44\n").data.shape == (4, 2)
