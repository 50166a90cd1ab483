"""Barcodes as a step of a scikit-learn pipeline."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from cuppers._impl.algebra.modules.registry import OPERATIONS, check_operations
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.batch import blocks, features
from cuppers._impl.batch.features import Feature, as_feature
from cuppers._impl.batch.parallel import is_parallel, run_all
from cuppers._impl.filtrations.kinds import KINDS, Recipe
from cuppers._impl.support import arguments
from cuppers._impl.support.extras import need
from cuppers.errors import InputError, TooLargeError

if not TYPE_CHECKING:
    need("sklearn", "sklearn")

from sklearn.base import BaseEstimator, TransformerMixin

__all__ = ["CupPersistence"]


class CupPersistence(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[misc,call-arg]
    """Takes a list of clouds or images to a list of their barcodes, each an (n, 2) array.

    It learns nothing, so each barcode depends on its own input alone.

    Parameters
    ----------
    k : int
        The number of factors in a product. 1 gives ordinary bars.
    degree : int, optional
        The degree of the bars, which may be 0 if `k` is 1. By default, every positive degree that
        `maxdim` allows.
    modules : list of tuple, optional
        Several barcodes from one pass, in place of `k` and `degree`. Each is the name of a method
        of `cuppers.Persistence` and its arguments, as in ``("ordinary", 0)`` or ``("cup", 2, 2)``.
        Each input then gives a list of barcodes, as GUDHI's ``DimensionSelector`` takes them.
    maxdim : int, optional
        As in `cuppers.persistence`. By default, the least that the barcodes need.
    coeff, min_length
        As in `cuppers.persistence`.
    filtration : {"rips", "cech", "cubical"}
        What is made of an array. An input that is a filtration already is taken as it is.
    metric, threshold, landmarks, period, weights, correlation, zeros, diagonal
        As in `cuppers.Rips`. `cuppers.Cech` takes `threshold` and `period` too.
    radii
        As in `cuppers.Cech`.
    cells, periodic, superlevel, affine
        As in `cuppers.Cubical`.
    clip : bool or float
        What an infinite death becomes, since vectorisers need finite bars. With True it is the
        threshold or, without one, the last finite value among the input's bars plus their range.
        With a number, no death is later than that. A bar that this leaves empty is dropped. False
        keeps infinity.
    pad : bool
        Whether an empty barcode becomes the one bar (0, 0), for vectorisers that need a row.
    n_jobs : int, optional
        The number of threads for small inputs, and of joblib's processes for large ones.

    Examples
    --------
    >>> import cuppers
    >>> ring = [[0, 0, 0], [0, 5, 0], [0, 0, 0]]
    >>> modules = [("ordinary", 0), ("ordinary", 1)]
    >>> step = cuppers.sklearn.CupPersistence(modules=modules, filtration="cubical", clip=9)
    >>> [bars.tolist() for bars in step.fit_transform([ring])[0]]
    [[[0.0, 9.0]], [[0.0, 5.0]]]
    """

    def __init__(
        self,
        k: int = 2,
        *,
        degree: int | None = None,
        modules: Sequence[tuple[Any, ...]] | None = None,
        maxdim: int | None = None,
        coeff: int = 2,
        min_length: float = 0,
        filtration: str = "rips",
        metric: str | Callable[[Any, Any], float] | None = None,
        threshold: float | None = None,
        landmarks: int | None = None,
        period: Any = None,
        weights: Any = None,
        correlation: bool = False,
        zeros: str | None = None,
        diagonal: str | None = None,
        radii: Any = None,
        cells: str | None = None,
        periodic: bool | Sequence[bool] = False,
        superlevel: bool = False,
        affine: Any = None,
        clip: bool | float = True,
        pad: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.k = k
        self.degree = degree
        self.modules = modules
        self.maxdim = maxdim
        self.coeff = coeff
        self.min_length = min_length
        self.filtration = filtration
        self.metric = metric
        self.threshold = threshold
        self.landmarks = landmarks
        self.period = period
        self.weights = weights
        self.correlation = correlation
        self.zeros = zeros
        self.diagonal = diagonal
        self.radii = radii
        self.cells = cells
        self.periodic = periodic
        self.superlevel = superlevel
        self.affine = affine
        self.clip = clip
        self.pad = pad
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters. There is nothing to learn.

        Parameters
        ----------
        X, y
            They are accepted as scikit-learn expects, and are not learned from.

        Returns
        -------
        CupPersistence
            The transformer itself.
        """
        self._plan()
        return self

    def transform(self, X: Any) -> list[Any]:
        """Compute the barcode of each input.

        Parameters
        ----------
        X : sequence
            Clouds, matrices of distances, images or filtrations. They may differ in size.

        Returns
        -------
        list
            For each input, an array with a birth and a death in each row, the longest bar first.
            With `modules`, each input has a list of such arrays.

        Examples
        --------
        >>> import cuppers
        >>> rectangle = [[0, 0], [3, 0], [3, 4], [0, 4]]
        >>> cuppers.sklearn.CupPersistence(k=1).transform([rectangle])[0].tolist()
        [[4.0, 5.0]]
        """
        wanted, recipe, options = self._plan()
        if isinstance(X, str) or not isinstance(X, Iterable) or getattr(X, "ndim", 0) == 2:
            raise InputError("X must be a list of point clouds or images; for one, write [points]")
        operations = [each.method for each in wanted if each.method in OPERATIONS]
        done: dict[int, blocks.Found | Persistence] = {}
        rest = enumerate(X) if operations else blocks.sift(X, recipe, options, self.n_jobs, done)
        one = functools.partial(_record, recipe, options, operations)
        for number, record in run_all(one, rest, n_jobs=self.n_jobs):
            done[number] = Persistence(record)
        results = [done[number] for number in range(len(done))]
        clip = bool(self.clip) if isinstance(self.clip, np.bool_) else self.clip
        columns = [features.barcodes(results, each, clip, self.maxdim) for each in wanted]
        if self.pad:
            columns = [[x if len(x) else np.zeros((1, 2)) for x in each] for each in columns]
        return columns[0] if self.modules is None else list(map(list, zip(*columns, strict=True)))

    def set_output(self, *, transform: str | None = None) -> Self:
        """Changes nothing, since barcodes are no table. A `Pipeline` calls it on every step."""
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A parameter that is newer than the pickle has its default."""
        super().__setstate__(vars(CupPersistence()) | state)

    def _plan(self) -> tuple[list[Feature], Recipe, Options]:
        """The parameters, checked."""
        wanted = self._features()
        maxdim = least = max(each.least_maxdim for each in wanted)
        if self.maxdim is not None:
            maxdim = arguments.whole(self.maxdim, "maxdim for these barcodes", least)
        options = Options(
            maxdim,
            self.coeff,
            min_length=self.min_length,
            products=any(each.method != "ordinary" for each in wanted),
        )
        check_operations((each.method for each in wanted if each.method in OPERATIONS), options)
        is_parallel(self.n_jobs, None)
        arguments.flag(self.pad, "pad")
        if not isinstance(self.clip, bool | np.bool_):
            arguments.real(self.clip, "clip, unless True or False,")
        names = {name for kind in KINDS.values() for name in kind.options or ()}
        filtering = {name: value for name, value in vars(self).items() if name in names}
        return wanted, Recipe(self.filtration, filtering), options

    def _features(self) -> list[Feature]:
        if self.modules is None:
            return [as_feature(("cup", self.k, self.degree))]
        if (self.k, self.degree) != (2, None):
            raise InputError("modules takes the place of k and degree; pass one or the other")
        if not isinstance(self.modules, list | tuple) or not self.modules:
            raise InputError(f"modules must be a list of one module or more, not {self.modules!r}")
        return [as_feature(module) for module in self.modules]


def _record(
    recipe: Recipe, options: Options, operations: list[str], numbered: tuple[int, Any]
) -> tuple[int, Record]:
    number, data = numbered
    try:
        return number, record_of(compute(recipe.make(data), options), operations)
    except (InputError, TooLargeError) as error:
        raise type(error)(f"input {number}: {error.message}") from None
