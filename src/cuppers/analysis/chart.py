"""From points or distances to points on a few axes, by a map that places new rows too.

Only points can be averaged or shuffled.
"""

from __future__ import annotations

import functools
import pickle
from collections.abc import Callable
from typing import Any, ParamSpec, TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from threadpoolctl import threadpool_limits

from cuppers._impl.filtrations.arrays import as_given, first_true, place
from cuppers._impl.filtrations.base import Filtered, description_of
from cuppers._impl.filtrations.landmarks import rows_of
from cuppers._impl.filtrations.matrices import Dense, Sparse, row_start
from cuppers._impl.filtrations.meaning import take
from cuppers._impl.filtrations.metrics import Measure, Metric
from cuppers._impl.filtrations.rips import Rips, data_of
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.pickling import Picklable, Plain
from cuppers._impl.support.wording import counted, listed, option
from cuppers._impl.tabular.frames import is_frame, without_margins
from cuppers.analysis.denoise import main_axes
from cuppers.errors import InputError, NotComputedError

_ANCHORS = 600
_AXES = 24
_P = ParamSpec("_P")
_T = TypeVar("_T")


class Chart(TypedDict, total=False):
    """How a row of `width` numbers becomes a point. It is a dictionary, to pickle as plain data.

    With `anchors`, the row is first replaced by its squared distances to those rows of the data, in
    `unit`s: picked out of it, or measured by `metric` to `rows`. Counts may instead be replaced
    by their `roots`. Then come the `projections`, each a centre and axes, and perhaps only the
    `directions` are kept. If distances were `missing`, there is no such map. The columns of a
    DataFrame have their `names`.
    """

    width: int
    names: list[str]
    anchors: NDArray[np.intp]
    unit: float
    metric: Metric
    rows: Values
    missing: bool
    roots: bool
    projections: list[tuple[Values, Values]]
    directions: bool


class Charted(Picklable):
    """An answer that holds a chart. It still pickles if the user's metric does not."""

    _chart: Chart | None

    def _plain(self) -> Plain:
        try:
            pickle.dumps((self._chart or {}).get("metric"))
        except (pickle.PicklingError, AttributeError, TypeError):
            return super()._plain() | {"chart": None}
        return super()._plain()


def on_one_thread(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """BLAS rounds differently on more threads, and clustering would magnify that."""

    @functools.wraps(function)
    def limited(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with threadpool_limits(1, "blas"):
            return function(*args, **kwargs)

    return limited


def points_of(data: Any, metric: Metric | None) -> tuple[Values, Chart]:
    """A row for each point. Its columns are the user's own, unless the chart has anchors."""
    if isinstance(data, Filtered):
        if metric not in (None, "euclidean"):
            raise InputError(f"a filtration has its own metric, so leave out {option('metric')}")
        about = description_of(data)
        if (
            not isinstance(data, Rips)
            or about.landmarks
            or about.threshold is not None
            or set(about.details or ()) - {"correlation", "absent_edges"}
        ):
            raise InputError(
                "this takes points, distances, or a Rips with no threshold, landmarks, period or "
                f"weights, not {data!r}; cuppers.persistence gives that one's bars"
            )
        given = data_of(data)
        metric = "euclidean" if isinstance(given, np.ndarray) else "precomputed"
    else:
        given, metric, _ = take(data, metric)
    names = _names(without_margins(data)) if is_frame(data) else []
    if isinstance(given, np.ndarray) and metric == "euclidean":
        return given, Chart(width=given.shape[1], names=names, projections=[])

    n = len(given if isinstance(given, np.ndarray) else given.vertex_values)
    memory.require(24 * _ANCHORS * n, f"coordinates for {n:,} points", "pass fewer points")
    anchors = np.random.default_rng(0).permutation(n)[:_ANCHORS]
    chart = Chart(width=n, anchors=anchors)
    if isinstance(given, np.ndarray):
        chart.update({"width": given.shape[1], "names": names, "metric": metric, "rows": given})
        measure = Measure(metric, given)
        if np.isfinite(rows := measure.between(given, anchors, np.s_[:])).all():
            return _scaled(rows, chart)
        given = measure.distances(given, None)
    _refuse_negative(given.lengths)
    if isinstance(given, Dense) and given.lengths.max(initial=0) < np.inf:
        return _scaled(np.array(list(map(rows_of(given), anchors.tolist()))), chart)
    return _scaled(_along_paths(anchors, given), {**chart, "missing": True})


def on_main_axes(points: Values, chart: Chart) -> tuple[Values, Chart]:
    if (projection := main_axes(points)) is None:
        return points, chart
    projections = [*chart["projections"], projection]
    return projected(points, *projection), {**chart, "projections": projections}


def placed(new_rows: Any, chart: Chart | None) -> Values:
    """The points of rows that are like those of the data."""
    if chart is None:
        raise NotComputedError("this pickle lacks the map of new rows; compute the answer again")
    if "missing" in chart:
        raise InputError("new rows cannot be placed where distances are missing; fit with them in")
    if isinstance(new_rows, Rips) and new_rows.points is not None:
        new_rows = new_rows.points
    elif is_frame(new_rows) and _names(new_rows) and (names := chart.get("names")):
        if absent := [name for name in names if name not in new_rows.columns]:
            raise InputError(
                f"the new rows lack columns that the data had: {listed(absent)}; to match the "
                "columns by their order instead, pass frame.to_numpy()"
            )
        new_rows = new_rows[names]
    rows = np.atleast_2d(np.asarray(as_given(new_rows, "the new rows"), dtype=np.float64))
    are_distances = "anchors" in chart and "metric" not in chart
    if rows.shape[1:] != (chart["width"],):
        raise InputError(
            f"each new row must have {counted(chart['width'], 'column')}, "
            + ("its distances to the points of the data" if are_distances else "as the data had")
            + f", but their shape is {rows.shape}"
        )
    if (bad := ~np.isfinite(rows) | (are_distances & (rows < 0))).any():
        raise InputError(f"the new rows have {rows[bad][0]} at {place(first_true(bad))}")
    if are_distances:
        rows = rows[:, chart["anchors"]]
    elif "anchors" in chart:
        rows = Measure(chart["metric"], chart["rows"])(rows, chart["rows"][chart["anchors"]])
        if (bad := ~np.isfinite(rows)).any():
            raise InputError(f"the metric gives new row {first_true(bad)[0]} no finite distance")
    if "anchors" in chart:
        rows = (rows / chart["unit"]) ** 2
    return mapped(rows, chart)


def _names(frame: Any) -> list[str]:
    """Those of its columns, if each has one of its own."""
    names = list(frame.columns)
    return names if frame.columns.is_unique and all(isinstance(n, str) for n in names) else []


def mapped(rows: Values, chart: Chart, done: int = 0) -> Values:
    """The last steps of the map, for rows that have had `done` of its projections."""
    if "roots" in chart:
        rows = roots(rows)
    for projection in chart["projections"][done:]:
        rows = projected(rows, *projection)
    return directions(rows) if "directions" in chart else rows


def roots(counts: Values) -> Values:
    return np.asarray(np.sqrt(counts.clip(0)))


def directions(points: Values) -> Values:
    lengths = np.linalg.norm(points, axis=1, keepdims=True)
    return np.asarray(points / np.where(lengths > 0, lengths, 1))


def projected(rows: Values, centre: Values, axes: Values) -> Values:
    return np.asarray(rows @ axes - centre @ axes)


def _scaled(distances: Values, chart: Chart) -> tuple[Values, Chart]:
    """Classical scaling of the anchors, and every point placed by its `distances` from those.

    This is de Silva and Tenenbaum's landmark MDS. Euclidean distances give the points back.
    """
    _refuse_negative(distances)
    unit = float(distances.max()) or 1.0
    squares = (distances.T / unit) ** 2
    centre = squares[chart["anchors"]].mean(axis=0)
    among = squares[chart["anchors"]] - centre
    variances, axes = np.linalg.eigh(-(among - among.mean(axis=1, keepdims=True)) / 2)
    kept = np.flatnonzero(variances > 1e-9 * max(variances[-1], 0))[::-1][:_AXES]
    axes = axes[:, kept] / np.sqrt(variances[kept]) * (-unit / 2) if len(kept) else 0 * axes[:, :1]
    axes -= axes.mean(axis=0)
    return projected(squares, centre, axes), {
        **chart,
        "unit": unit,
        "projections": [(centre, axes)],
    }


def _refuse_negative(lengths: Values) -> None:
    if (least := lengths.min(initial=0)) < 0:
        raise InputError(f"the distances must be 0 or more, but one is {least}")


def _along_paths(anchors: NDArray[np.intp], distances: Dense | Sparse) -> Values:
    """Where some pairs have no distance, all are measured along shortest paths."""
    n, lengths = len(distances.vertex_values), distances.lengths
    if isinstance(distances, Sparse):
        u, v = distances.ends.T.astype(np.int32)
    else:
        known, starts = np.flatnonzero(lengths < np.inf), row_start(n, np.arange(n))
        u = (np.searchsorted(starts, known, side="right") - 1).astype(np.int32)
        v, lengths = (known - starts[u] + u + 1).astype(np.int32), lengths[known]
    graph = csr_array((lengths, (u, v)), shape=(n, n))
    rows = np.asarray(dijkstra(graph, directed=False, indices=anchors))
    joined = np.isfinite(rows)
    if joined.mean() < 0.25:
        raise InputError(
            "too many distances are missing: no path of known ones joins most pairs of points; "
            "keep more neighbours, or test each connected part by itself"
        )
    return np.asarray(np.minimum(rows, rows[joined].max()))
