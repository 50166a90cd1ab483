"""The main job."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable
from typing import Any, ParamSpec

from cuppers._impl.algebra.engine import Engine
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.options import MAX_MAXDIM, Options
from cuppers._impl.algebra.plane import plane_tables
from cuppers._impl.algebra.record import Record, Table
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.base import Filtered, description_of, labels_of
from cuppers._impl.filtrations.kinds import as_filtration, is_filtration, kind_of
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.warning import warn
from cuppers._impl.support.wording import option
from cuppers.errors import InputError

_P = ParamSpec("_P")


def _pointing_to_rips(function: Callable[_P, Persistence]) -> Callable[_P, Persistence]:
    """Says where an option of the filtration goes, as Python's own `TypeError` cannot."""
    misplaced = inspect.signature(Rips).parameters.keys() - {"data", "metric"}

    @functools.wraps(function)
    def checked(*args: _P.args, **kwargs: _P.kwargs) -> Persistence:
        if name := min(misplaced & kwargs.keys(), default=None):
            raise TypeError(
                f"{name} is an option of the filtration, as in persistence(Rips(data, {name}=…))"
            )
        return function(*args, **kwargs)

    return checked


@_pointing_to_rips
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
    """Compute the barcodes of some data: the ordinary ones, and those of the cup products.

    A filtration is a shape that grows with a value, such as the distance up to which points are
    joined. Each feature of that shape has a bar, from the value at which it appears to the value at
    which it is gone. Features of degree 0 are pieces, those of degree 1 are loops, and those of
    degree 2 are voids. A cup product has a bar while features combine into one of a higher degree,
    as the two loops of a torus sweep out its surface.

    Parameters
    ----------
    filtration : Rips, Cech, Cubical, Filtration, gudhi.SimplexTree or array_like
        An array of points or of distances stands for its `Rips` filtration.
    metric : str or callable, optional
        How the rows of an array are compared, as in `Rips`.
    maxdim : int, optional
        The highest degree of the ordinary bars. Products are found through degree `maxdim + 1`. By
        default it is 1, or every degree of a `Cubical` or a `Filtration`.
    coeff : int
        The prime p of the field Z/p, so that all arithmetic is modulo p.
    relative : bool
        Whether to take the relative cohomology H*(K, K_t) in place of H*(K_t), where K_t is the
        complex at the value t and K is the last one. It warns if K has no class to multiply.
    min_length : float
        Only the bars that are longer than this are kept, those of products and Steenrod squares
        too. That makes products cheap in noisy data. Rings, Massey products and the cup-length over
        a shorter interval need the short bars, so they then raise `NotComputedError`.
    products : bool
        With `False`, only the ordinary barcode is computed.
    threads : int, optional
        How many threads to use, by default this job's share of the cores. The result never depends
        on it, and nor do the factors of a product.
    progress : bool, optional
        Whether a progress bar shows on standard error after one second. By default it shows only in
        a terminal or a notebook. This and `threads` also hold for whatever the result computes
        later.

    Returns
    -------
    Persistence
        All the barcodes. Print it for a summary.

    Raises
    ------
    InputError
        If the data or an argument is not valid.
    TooLargeError
        If the job cannot fit in memory.

    Examples
    --------
    The corners of a square make a loop when its sides arrive, and its diagonals fill that loop.

    >>> import cuppers
    >>> cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]]).ordinary(1)
    <Barcode: [1, 1.414) in degree 1>

    Points on a torus have one long product.

    >>> points = cuppers.spaces.sample_flat_torus(300, seed=0)
    >>> sum(bar.length > 0.5 for bar in cuppers.persistence(points).cup())
    1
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
    maxdim = maxdim_of(options.maxdim, description_of(source).dimension)
    engine = None
    if (tables := plane_tables(source, maxdim, options)) is None:
        engine = Engine(source, maxdim, options)
        tables = engine.tables()
    record = new_record(source, maxdim, options, tables)
    if options.relative and options.products and maxdim > 0:
        _warn_if_nothing_survives(record)
    return Persistence(record, source, options, engine)


def new_record(
    source: Filtered, maxdim: int, options: Options, tables: dict[Module, Table]
) -> Record:
    return Record(
        options.coeff,
        options.relative,
        maxdim,
        description_of(source),
        tables,
        options.min_length,
        options.products,
        labels_of(source),
    )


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
