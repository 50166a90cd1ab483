"""Correlations C as the distances 1 − C."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.arrays import first_true, is_sparse
from cuppers._impl.support import memory
from cuppers.errors import InputError

_NOISE, _ROUNDING = 1e-3, 0.011  # of arithmetic in float32; of printing two decimals


def from_correlations(data: Any, zeros: str | None) -> Any:
    """The distances of a square, condensed or sparse matrix, whose diagonal is 1, 0 or left out."""
    if is_sparse(data):
        entries = data.tocoo(copy=True)
        entries.data = np.where(entries.row == entries.col, 0, _distances(entries.data, zeros))
        return entries
    memory.require(40 * data.size, f"{data.size:,} correlations", "pass fewer")
    if data.ndim != 2 or data.shape[0] != data.shape[1]:
        return _distances(data, zeros)
    _check_range(data)
    distances = _distances(_symmetric(data), zeros)
    np.fill_diagonal(distances, 0)
    return distances


def _check_range(correlations: NDArray[Any]) -> None:
    if (outside := ~(np.abs(correlations) <= 1 + _NOISE)).any():
        raise InputError(
            f"correlations lie from −1 to 1, and it holds {correlations[outside][0]}; "
            "covariances must be scaled first"
        )


def _distances(correlations: NDArray[Any], zeros: str | None) -> NDArray[Any]:
    _check_range(correlations)
    distances: NDArray[Any] = np.maximum(1.0 - correlations, 0)
    if zeros == "absent":
        distances[correlations == 0] = math.inf
    return distances


def _symmetric(matrix: NDArray[Any]) -> NDArray[Any]:
    diagonal, lower, upper = matrix.diagonal(), np.tril(matrix, -1), np.triu(matrix, 1).T
    if diagonal.any() and not (fine := np.abs(diagonal - 1.0) <= _NOISE).all():
        raise InputError(
            f"the diagonal of correlations is all 1 or all 0, and row {fine.argmin()} (from 0) has "
            f"{diagonal[fine.argmin()]} there; covariances must be scaled first"
        )
    if lower.any() != upper.any():
        return np.asarray(lower + upper + (lower + upper).T)
    if (uneven := np.abs(1.0 * lower - upper) > _ROUNDING).any():
        row, column = first_true(uneven)
        raise InputError(
            f"the correlations are not symmetric: row {row}, column {column} (from 0) is "
            f"{matrix[row, column]}, but row {column}, column {row} is {matrix[column, row]}"
        )
    return np.asarray(matrix / 2 + matrix.T / 2)
