"""The main job."""

from __future__ import annotations

import math
from typing import Any

from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.options import MAX_MAXDIM, Options
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.base import Filtered, description_of, labels_of
from cuppers._impl.filtrations.kinds import as_filtration, kind_of
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


def persistence(
    filtration: Any,
    *,
    maxdim: int | None = None,
    coeff: int = 2,
    relative: bool = False,
    min_length: float = 0,
    products: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Persistence:
    """The ordinary barcode of a filtration, and the barcode of every module of cup products.

    `filtration` is a `Rips`, a `Cech`, a `Cubical`, a `Filtration`, a GUDHI `SimplexTree`, or an
    array of points, which stands for its `Rips`.

    `maxdim` is the highest ordinary degree, and products come through degree `maxdim + 1`. It is 1
    by default, and everything for a grid or an explicit complex. `coeff` is the prime order of the
    field. `relative=True` takes H*(K, K_t) in place of H*(K_t).

    `min_length` keeps exactly the bars that are longer, and makes products cheap in noise.
    `products=False` gives the ordinary barcode alone.

    `threads` defaults to the cores available, and never changes the result. A progress bar shows on
    standard error after a second: with `progress=None`, only in a terminal or a notebook. Both
    hold for whatever the result computes later.
    """
    options = Options(maxdim, coeff, relative, min_length, products, threads, progress)
    return compute(as_filtration(filtration), options)


def compute(source: Filtered, options: Options) -> Persistence:
    """As `persistence`, of arguments that have been checked."""
    description = description_of(source)
    maxdim = _maxdim(options.maxdim, description.dimension)
    engine = Engine(source, maxdim, options)
    record = Record(
        options.coeff,
        options.relative,
        maxdim,
        description,
        engine.tables(),
        options.min_length,
        options.products,
        labels_of(source),
    )
    if options.relative and options.products and maxdim > 0:
        _warn_if_nothing_survives(record)
    return Persistence(record, source, options, engine)


def _maxdim(asked: int | None, dimension: int | None) -> int:
    if asked is not None and asked <= MAX_MAXDIM:
        return asked
    if dimension is not None:
        return dimension
    if asked is not None:
        raise InputError(f"{option('maxdim')} can be at most {MAX_MAXDIM}, not {asked}")
    return 1


def _warn_if_nothing_survives(record: Record) -> None:
    for module, table in record.tables.items():
        if module.degree > 0 and len(table.bars) and table.bars[0, 0] == -math.inf:
            return
    advice = ""
    if "threshold" in (kind_of(record.filtration).options or ()):
        advice = "; set a threshold at which it has some"
    warn(
        "the relative products are trivial by construction: only classes of the last complex "
        "multiply, and it is contractible, or has no cohomology in the positive degrees "
        f"through {option('maxdim', record.maxdim)}{advice}"
    )
