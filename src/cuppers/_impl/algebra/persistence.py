"""The main job."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.options import MAX_MAXDIM, Options
from cuppers._impl.algebra.plane import plane_tables
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.base import Filtered, description_of, labels_of
from cuppers._impl.filtrations.kinds import as_filtration, is_filtration, kind_of
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


def persistence(
    filtration: Any,
    *,
    metric: str | Callable[[Any, Any], float] | None = None,
    maxdim: int | None = None,
    coeff: int = 2,
    relative: bool = False,
    min_length: float = 0,
    products: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Persistence:
    """The ordinary barcode of a filtration, and the barcode of every module of cup products.

    Parameters
    ----------
    filtration : Rips, Cech, Cubical, Filtration, gudhi.SimplexTree or array_like
        An array of points or of distances stands for its `Rips`.
    metric : str or callable, optional
        As in `Rips`, for an array.
    maxdim : int, optional
        The highest ordinary degree. Products come through degree `maxdim + 1`. It is 1 by default,
        and everything for a grid or an explicit complex.
    coeff : int
        The prime order of the field.
    relative : bool
        Whether to take H*(K, K_t) in place of H*(K_t).
    min_length : float
        Keeps exactly the bars that are longer, which makes products cheap in noise.
    products : bool
        `False` gives the ordinary barcode alone.
    threads : int, optional
        By default, the cores available. It never changes the result.
    progress : bool, optional
        A progress bar shows on standard error after a second: by default, only in a terminal or a
        notebook. This and `threads` also hold for whatever the result computes later.

    Returns
    -------
    Persistence

    Examples
    --------
    >>> import cuppers
    >>> cuppers.persistence([[0, 1, 2], [1, 0, 3], [2, 3, 0]]).diagrams[0].tolist()
    [[0.0, 1.0], [0.0, 2.0], [0.0, inf]]
    """
    options = Options(maxdim, coeff, relative, min_length, products, threads, progress)
    return compute(_source(filtration, metric), options)


def _source(data: Any, metric: Any) -> Filtered:
    if metric is not None and is_filtration(data):
        raise InputError(f"{option('metric')} is for an array, and this is a filtration already")
    try:
        return as_filtration(data) if metric is None else Rips(data, metric=metric)
    except InputError as error:
        if all(named.keyword == "metric" for named in error.options):
            raise
        advice = "Options go to Rips, as in persistence(Rips(data, …))"
        raise InputError(f"{error.message}. {advice}") from None


def compute(source: Filtered, options: Options) -> Persistence:
    """As `persistence`, of arguments that have been checked."""
    description = description_of(source)
    maxdim = maxdim_of(options.maxdim, description.dimension)
    engine = None
    if (tables := plane_tables(source, maxdim, options)) is None:
        engine = Engine(source, maxdim, options)
        tables = engine.tables()
    record = Record(
        options.coeff,
        options.relative,
        maxdim,
        description,
        tables,
        options.min_length,
        options.products,
        labels_of(source),
    )
    if options.relative and options.products and maxdim > 0:
        _warn_if_nothing_survives(record)
    return Persistence(record, source, options, engine)


def maxdim_of(asked: int | None, dimension: int | None) -> int:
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
