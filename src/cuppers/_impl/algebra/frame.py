"""Bars as a pandas DataFrame. It is built a column at a time, so that a million are quick."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arrays import Rows
from cuppers._impl.support.wording import counted
from cuppers.errors import NotComputedError

if TYPE_CHECKING:
    from pandas import DataFrame

    from cuppers._impl.algebra.barcode import Barcode

_SHOWN = 10


def frame_of(barcode: Barcode) -> DataFrame:
    owner, (which, positions) = barcode._owner, barcode._places.T
    births, deaths, factors = np.full((3, len(barcode)), None)
    factors.fill(())
    for index in np.flatnonzero(np.bincount(which)).tolist():
        module, rows = barcode._modules[index], np.flatnonzero(which == index)
        if (named := owner._table(module).factors) is not None:
            factors[rows] = np.fromiter(named, object)[positions[rows]]
        with suppress(NotComputedError):
            cells = owner._cells(module)[positions[rows]]
            births[rows], deaths[rows] = _as_tuples(cells[:, 0]), _as_tuples(cells[:, 1])
    return _intervals(barcode).assign(birth_cell=births, death_cell=deaths, factors=factors)


def html(barcode: Barcode) -> str:
    """The first bars. It has no cells, which could take a second reduction."""
    count = counted(len(barcode), "bar")
    caption = f"The {_SHOWN} longest of {count}" if len(barcode) > _SHOWN else count
    return f"{_intervals(barcode[:_SHOWN]).to_html(border=0)}<p>{caption}</p>"


def _intervals(barcode: Barcode) -> DataFrame:
    import pandas as pd

    modules = pd.Categorical([str(module).partition(",")[0] for module in barcode._modules])
    births, deaths = np.asarray(barcode).T
    with np.errstate(over="ignore"):
        lengths = deaths - births
    columns = {"module": modules[barcode._places[:, 0]], "degree": barcode.degrees}
    return pd.DataFrame(columns | {"birth": births, "death": deaths, "length": lengths})


def _as_tuples(cells: Rows) -> NDArray[Any]:
    """Each row without the -1 that fills it, or `None` if that is all."""
    tuples, widths = np.full(len(cells), None), (cells >= 0).sum(axis=1)
    for width in range(1, cells.shape[1] + 1):
        columns = cells[widths == width, :width].T.tolist()
        tuples[widths == width] = np.fromiter(zip(*columns, strict=True), object)
    return tuples
