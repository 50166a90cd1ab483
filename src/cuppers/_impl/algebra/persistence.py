"""The main job."""

from __future__ import annotations

import math
from typing import Any

from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.record import MAX_MAXDIM, Record
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support import arguments
from cuppers._impl.support.errors import InputError, warn
from cuppers._impl.support.watch import Watch


def persistence(
    filtration: Any,
    *,
    maxdim: int | None = None,
    coeff: int = 2,
    relative: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
) -> Persistence:
    """The ordinary barcode of a filtration, and the barcode of every module of cup products.

    `filtration` is a `Rips`, a `Cech`, a `Filtration`, a GUDHI `SimplexTree`, or an array of
    points, which stands for its `Rips`.

    `maxdim` is the highest ordinary degree, and products come through degree `maxdim + 1`. It is 1
    by default, and everything for an explicit complex. `coeff` is the prime order of the field.
    `relative=True` takes H*(K, K_t) in place of H*(K_t).

    `threads` defaults to the cores available, and never changes the result. A progress bar shows on
    standard error after a second: with `progress=None`, only in a terminal or a notebook.
    """
    coeff = arguments.prime(coeff)
    relative = arguments.flag(relative, "relative")
    if maxdim is not None:
        maxdim = arguments.whole(maxdim, "maxdim")
    source = as_filtration(filtration)
    dimension = source._description.dimension
    if maxdim is None or (maxdim > MAX_MAXDIM and dimension is not None):
        maxdim = 1 if dimension is None else dimension
    elif maxdim > MAX_MAXDIM:
        raise InputError(f"maxdim can be at most {MAX_MAXDIM}, not {maxdim}")

    with Watch(source._remedy, threads, progress) as watch:
        engine = Engine(source, maxdim, coeff, relative, watch)
        engine.multiply(watch)
        record = Record(coeff, relative, maxdim, source._description, engine.tables())
    if relative:
        _warn_if_nothing_survives(record)
    return Persistence(record, source, engine)


def as_filtration(data: Any) -> Filtered:
    """Whatever `persistence` takes, as one of our filtrations."""
    if isinstance(data, Filtered):
        return data
    if hasattr(type(data), "get_simplices") and hasattr(data, "get_filtration"):
        return Filtration(data.get_simplices())
    return Rips(data)


def _warn_if_nothing_survives(record: Record) -> None:
    for module, table in record.tables.items():
        if module.degree > 0 and len(table.bars) and table.bars[0, 0] == -math.inf:
            return
    if record.maxdim > 0:
        advice = "; set a threshold at which it has some" * (record.filtration.dimension is None)
        warn(
            "the relative products are trivial by construction: only classes of the last complex "
            "multiply, and it is contractible, or has no cohomology in the positive degrees "
            f"through maxdim={record.maxdim}{advice}"
        )
