"""Correlations C as the distances 1 − C."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from cuppers._impl.formats.content import Content, Distances, Floats
from cuppers._impl.formats.options import refuse
from cuppers._impl.support.warning import warn
from cuppers.errors import InputError

_NOISE, _ROUNDING = 1e-3, 0.011  # of arithmetic in float32; of printing two decimals


def from_correlations(content: Content) -> Distances:
    """The distances of a matrix that was read as it stands. Its diagonal is 1, 0 or left out."""
    if not isinstance(content, Distances):
        refuse(content.noun, correlation=True)
    assert isinstance(content, Distances)
    data: Any = content.data
    if not isinstance(data, np.ndarray):
        data = data.tocoo(copy=True)
        data.data = np.where(data.row == data.col, 0, _distances(data.data))
    elif data.ndim == 2:
        data = _distances(_symmetric(data))
        np.fill_diagonal(data, 0)
    else:
        data = _distances(data)
    return replace(content, data=data, notes=(*content.notes, "1 − correlation"))


def _distances(correlations: Floats) -> Floats:
    if (outside := ~(np.abs(correlations) <= 1 + _NOISE)).any():
        raise InputError(f"correlations lie from −1 to 1, and it holds {correlations[outside][0]}")
    return np.maximum(1.0 - correlations, 0)


def _symmetric(matrix: Floats) -> Floats:
    diagonal, lower, upper = matrix.diagonal(), np.tril(matrix, -1), np.triu(matrix, 1).T
    if diagonal.any() and not (fine := np.abs(diagonal - 1) <= _NOISE).all():
        raise InputError(
            f"the diagonal of correlations is all 1 or all 0, and row {fine.argmin()} (from 0) has "
            f"{diagonal[fine.argmin()]} there; covariances must be scaled first"
        )
    if lower.any() != upper.any():
        warn("half of the matrix is all zero, so only its other triangle is used")
        return lower + upper + (lower + upper).T
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = np.abs(lower - upper)
    row, column = divmod(int(gaps.argmax()), len(matrix))
    uneven = (
        f"the correlations are not symmetric: row {row}, column {column} (from 0) is "
        f"{matrix[row, column]}, but row {column}, column {row} is {matrix[column, row]}"
    )
    if gaps.max() > _ROUNDING:
        raise InputError(uneven)
    if gaps.max() > 1e-5:
        warn(f"{uneven}; each pair's mean is used")
    return matrix / 2 + matrix.T / 2
