"""Numbers that label rows or columns are left out."""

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


def test_a_curve_may_start_at_whole_numbers(content):
    assert content("1 0\n0.5 0.87\n-0.5 0.87\n-0.9 0.44\n").data.shape == (4, 2)
