"""A pandas DataFrame as a table, whose columns then follow the same rules as a file's."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted
from cuppers._impl.tabular.cells import MISSING, NUMBER, WORD, decimal_of, parse_column
from cuppers._impl.tabular.columns import check_coordinates, data_columns
from cuppers._impl.tabular.grid import Grid
from cuppers.errors import InputError

_PICKING = "select the columns that are wanted, and pass them as frame[[...]].to_numpy()"


def is_frame(data: object) -> bool:
    return hasattr(data, "iloc") and hasattr(data, "columns")


def without_margins(frame: Any) -> Any:
    """The coordinates or distances in a frame. One that only wraps an array is left as it is."""
    are_numbers = np.array([dtype.kind in "biufc" for dtype in frame.dtypes])
    if frame.empty or (are_numbers.all() and not any(isinstance(n, str) for n in frame.columns)):
        return frame
    # An index of names may be in another order than a matrix's columns, or end with a total.
    has_index = frame.index.inferred_type in ("string", "mixed-integer")
    whole = replace(frame_grid(frame, has_index), picking=_PICKING)
    grid = data_columns(whole, may_be_edges=True)
    check_coordinates(grid)
    columns = grid.columns - has_index
    are_text = ~are_numbers[columns]
    if (bad := (grid.kinds != NUMBER) & are_text).any():
        row, column = divmod(int(bad.argmax()), grid.width)
        cell = quoted(grid.text(row, column))
        raise InputError(f"{cell} at {grid.place(row)}, {grid.title(column)} is not a number")
    # The other columns keep their type, and so their precision.
    kept = frame.iloc[grid.rows, columns].copy()
    for column in np.flatnonzero(are_text).tolist():
        kept.isetitem(column, grid.values[:, column])
    return kept


def frame_grid(frame: Any, has_index: bool) -> Grid:
    """The cells of a frame, after its index if that is wanted."""
    named = [("", frame.index.to_flat_index())] * has_index + list(frame.items())
    require(20 * len(frame) * len(named), "the table", "pass fewer rows")
    values = np.full((len(frame), len(named)), np.nan)
    kinds = np.full(values.shape, WORD, dtype=np.uint8)
    # Beside numbers, true and false are text, as they are in a file.
    numeric = "iuf" if any(dtype.kind in "iuf" for dtype in frame.dtypes) else "biuf"
    texts = {}
    for at, (_, column) in enumerate(named):
        if column.dtype.kind in numeric:
            values[:, at] = column.to_numpy(np.float64, na_value=np.nan)
            kinds[:, at] = NUMBER
        elif column.dtype.kind != "M" and column.dtype.name != "category":
            texts[at] = ["[]" if isinstance(c, np.ndarray) else str(c).strip() for c in column]
    decimal = decimal_of(chain.from_iterable(texts.values()), "convert its column to numbers")
    for at, cells in texts.items():
        kinds[:, at], values[:, at] = parse_column(cells, decimal)
    kinds[np.isnan(values) & (kinds != WORD)] = MISSING
    arrays = [column.array for _, column in named]
    return Grid(
        values,
        kinds,
        np.arange(len(frame)),
        np.arange(len(named)),
        lambda row: [str(array[row]).strip() for array in arrays],
        headers=(tuple(str(name).strip() for name, _ in named),),
        has_margins=True,
        decimal=decimal,
    )
