"""Cup barcodes as a step of a scikit-learn pipeline."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.batch.parallel import is_parallel, run_all
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.kinds import as_filtration, check_options, make
from cuppers._impl.support import arguments
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers.errors import InputError, TooLargeError

if not TYPE_CHECKING:
    need("sklearn", "sklearn")

from sklearn.base import BaseEstimator, TransformerMixin

__all__ = ["CupPersistence"]


class CupPersistence(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[misc,call-arg]
    """Takes a list of clouds or images to a list of their k-cup barcodes, each an (n, 2) array.

    It learns nothing, so each barcode depends on its own cloud alone.

    Args:
        k: The number of factors in a product. 1 gives the ordinary bars of positive degree.
        degree: Where the products land. By default, every degree that `maxdim` allows.
        maxdim: As in `cuppers.persistence`. By default the least that `k` and `degree` need.
        coeff: The prime order of the field.
        filtration: "rips", "cech", or "cubical" for images. An input that is a filtration already,
            such as a periodic `Cubical`, is taken as it is.
        metric: As in `cuppers.Rips`. With "precomputed", the inputs are distance matrices.
        threshold: As in `cuppers.Rips` or `cuppers.Cech`.
        landmarks: As in `cuppers.Rips`.
        clip: What an infinite death becomes, since vectorisers need finite bars. With True it is
            the threshold or, without one, the last finite value among the input's bars plus
            their range. With a number, no death is later than that. A bar that this leaves empty
            is dropped. False keeps infinity.
        pad: Whether an empty barcode becomes the one bar (0, 0), for vectorisers that need a row.
        min_length: As in `cuppers.persistence`.
        n_jobs: The number of processes, as in joblib.
    """

    min_length: float = 0  # in the pickles of version 0.1.0 too

    def __init__(
        self,
        k: int = 2,
        *,
        degree: int | None = None,
        maxdim: int | None = None,
        coeff: int = 2,
        filtration: str = "rips",
        metric: str | Callable[[Any, Any], float] | None = None,
        threshold: float | None = None,
        landmarks: int | None = None,
        clip: bool | float = True,
        pad: bool = False,
        min_length: float = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.k = k
        self.degree = degree
        self.maxdim = maxdim
        self.coeff = coeff
        self.filtration = filtration
        self.metric = metric
        self.threshold = threshold
        self.landmarks = landmarks
        self.clip = clip
        self.pad = pad
        self.min_length = min_length
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Checks the parameters."""
        self._check()
        return self

    def transform(self, X: Any) -> list[Values]:
        """The barcode of each input, longest bar first."""
        self._check()
        if isinstance(X, str) or not isinstance(X, Iterable) or getattr(X, "ndim", 0) == 2:
            raise InputError("X must be a list of point clouds; for a single one, write [points]")
        threads = 1 if is_parallel(self.n_jobs, None) else None
        return run_all(functools.partial(self._one, threads), enumerate(X), n_jobs=self.n_jobs)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Changes nothing, since barcodes are no table. A `Pipeline` calls it on every step."""
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def _check(self) -> None:
        arguments.whole(self.k, "k", 1)
        if self.degree is not None:
            arguments.whole(self.degree, "degree", self.k)
        if self.maxdim is not None:
            arguments.whole(self.maxdim, "maxdim for this k and degree", self._least_maxdim())
        if self.landmarks is not None:
            arguments.whole(self.landmarks, "landmarks", 1)
        arguments.prime(self.coeff)
        arguments.threshold(self.threshold)
        arguments.flag(self.pad, "pad")
        if not isinstance(self.clip, bool | np.bool_):
            arguments.real(self.clip, "clip, unless True or False,")
        arguments.length(self.min_length, "min_length")
        check_options(self.filtration, **self._filtering())

    def _filtering(self) -> dict[str, Any]:
        metric = None if self.metric == "euclidean" and self.filtration != "rips" else self.metric
        return {"metric": metric, "threshold": self.threshold, "landmarks": self.landmarks}

    def _least_maxdim(self) -> int:
        return (self.degree or self.k) - (self.k > 1)

    def _filtration(self, data: Any) -> Filtered:
        if isinstance(data, Filtered) or hasattr(data, "get_simplices"):
            return as_filtration(data)
        return make(self.filtration, data, **self._filtering())

    def _one(self, threads: int | None, numbered: tuple[int, Any]) -> Values:
        index, data = numbered
        maxdim = self._least_maxdim() if self.maxdim is None else self.maxdim
        try:
            source = self._filtration(data)
            result = persistence(
                source, maxdim=maxdim, coeff=self.coeff, min_length=self.min_length, threads=threads
            )
        except (InputError, TooLargeError) as error:
            raise type(error)(f"input {index}: {error.message}") from None
        bars = np.array(result.cup(self.k, self.degree))
        if not isinstance(self.clip, bool | np.bool_):
            bars = _clipped(bars, self.clip)
        elif self.clip and result.threshold is not None:
            bars = _clipped(bars, result.threshold)
        elif self.clip and np.isinf(bars).any():
            ends = np.concatenate([bars, result.ordinary()])
            ends = ends[np.isfinite(ends)]
            bars = _clipped(bars, ends.max() + (np.ptp(ends) or 1.0))
        return np.zeros((1, 2)) if self.pad and not len(bars) else bars


def _clipped(bars: Values, end: float) -> Values:
    bars = np.minimum(bars[bars[:, 0] < end], end)
    return bars[np.argsort(bars[:, 0] - bars[:, 1], kind="stable")]
