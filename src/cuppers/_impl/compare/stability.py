"""How far apart two results are, and what the stability theorems then say of their data.

Every module of absolute cohomology is natural, so its bottleneck distance is at most the shift that
interleaves the two filtrations. Each kind of filtration says what such a shift proves.
"""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from decimal import ROUND_FLOOR, Context

import numpy as np

from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.products import CUP, ORDINARY
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.compare.distances import bottleneck
from cuppers._impl.filtrations.kinds import kind_of
from cuppers._impl.support.pickling import Picklable
from cuppers.errors import InputError

_DISTANCES = {
    "gromov-hausdorff": "The Gromov-Hausdorff distance",
    "hausdorff": "The Hausdorff distance",
    "supremum": "The largest difference of values",
}


@dataclass(frozen=True, repr=False)
class Comparison(Picklable):
    """What `cuppers.compare` finds. It prints as `cuppers compare` does.

    Attributes
    ----------
    distances : dict
        The bottleneck distance of each barcode that both results have, by its printed name, such as
        "ordinary, degree 1" or "2-cup, degree 2".
    clipped_at : float or None
        The lower of the two thresholds, at which all bars were cut off first.
    bound : float or None
        The two data sets are at least this far apart. It is `None` where no theorem says so.
    bound_on : str or None
        Which distance between the data is meant: "gromov-hausdorff", "hausdorff" or "supremum".
    assumes : str or None
        What must be true of the data for the bound to hold, if anything.
    no_bound_because : str or None
        Why there is no bound.

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> a, b = (cuppers.persistence(cuppers.Cubical(np.pad([[peak]], 1))) for peak in (5, 6))
    >>> found = cuppers.compare(a, b)
    >>> found.bound, found.bound_on
    (1.0, 'supremum')
    """

    distances: dict[str, float]
    _modules: list[tuple[str, tuple[int, ...], int]] = field(compare=False)
    clipped_at: float | None = None
    bound: float | None = None
    bound_on: str | None = None
    assumes: str | None = None
    no_bound_because: str | None = None

    def __repr__(self) -> str:
        rows = {
            str(module): f"{distance:.4g}"
            for module, distance in _by_module(self)
            if distance > 0
            or module.kind is ORDINARY
            or module == registry.cup(2, 2)
            or (module.kind.operation is not None and not module.key)
        }
        if len(rows) < len(self.distances):
            rows["every other module"] = "0"
        margin = max(map(len, rows)) + 2
        cut = "" if self.clipped_at is None else f", cut off at {self.clipped_at:g}"
        lines = [f"Bottleneck distances{cut}:", *(f"  {k:{margin}}{v}" for k, v in rows.items())]
        if self.bound is None or self.bound_on is None:
            lines.append(f"No bound on the distance between the data: {self.no_bound_because}.")
        else:
            proviso = f",\nprovided that {self.assumes}" if self.assumes else ""
            least = _rounded_down(self.bound)
            lines.append(f"{_DISTANCES[self.bound_on]} is at least {least}{proviso}.")
        return "\n".join(lines)


def compare(a: Persistence, b: Persistence, **operations: bool) -> Comparison:
    """Measure how far apart two results are, and what that proves about their data.

    Each barcode is compared by its `bottleneck` distance, up to the lower of the two thresholds.
    Data that are close have close barcodes, so distant barcodes prove that the data differ.

    Parameters
    ----------
    a, b : Persistence
        The two results.
    **operations : bool
        `steenrod=True` and `massey=True` compare those barcodes too.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    >>> found = cuppers.compare(cuppers.persistence(square), cuppers.persistence(1.1 * square))
    >>> round(found.distances["ordinary, degree 1"], 3)
    0.141
    """
    for each in (a, b):
        if not isinstance(each, Persistence):
            raise InputError(
                f"compare takes results of cuppers.persistence or load, not a "
                f"{type(each).__name__}; two barcodes have a cuppers.bottleneck distance"
            )
    asked = registry.asked(**operations)
    both = first, second = record_of(a, asked), record_of(b, asked)
    obstacle = _obstacle(first, second)
    thresholds = [t for t in (a.threshold, b.threshold) if t is not None and obstacle is None]
    limit = min(thresholds, default=None)
    modules = [
        module
        for module in max(both, key=lambda record: record.highest(CUP)).modules(asked)
        if all(record.knows(module.kind, module.degree) for record in both)
    ]
    end = math.inf if limit is None else limit
    distances = {
        str(module): bottleneck(*(np.minimum(record.table(module).bars, end) for record in both))
        for module in modules
    }
    # A bar whose match was too short to be kept goes unmatched, which costs that much more.
    apart = max(0.0, max(distances.values()) - max(first.min_length, second.min_length) / 2)
    bound = obstacle or kind_of(first.filtration).bound(first.filtration, second.filtration, apart)
    plain = [(module.name, module.key, module.degree) for module in modules]
    if isinstance(bound, str):
        return Comparison(distances, plain, limit, no_bound_because=bound)
    return Comparison(distances, plain, limit, bound.value, bound.distance, bound.assumes)


def as_json(comparison: Comparison, inputs: list[str]) -> str:
    bound = {
        "distance": comparison.bound_on,
        "value": comparison.bound,
        "assumes": comparison.assumes,
    }
    document = {
        "format": "cuppers-comparison",
        "version": 1,
        "inputs": inputs,
        "clipped_at": comparison.clipped_at,
        "distances": [
            {**module.as_saved(), "bottleneck": distance if distance < math.inf else None}
            for module, distance in _by_module(comparison)
        ],
        "bound": None if comparison.bound is None else bound,
        "no_bound_because": comparison.no_bound_because,
    }
    return json.dumps(document, allow_nan=False)


def _by_module(comparison: Comparison) -> list[tuple[Module, float]]:
    modules = [Module(*module) for module in comparison._modules]
    return [(module, comparison.distances[str(module)]) for module in modules]


def _obstacle(first: Record, second: Record) -> str | None:
    """Why no theorem relates the two, if none does."""
    kinds = first.filtration.kind, second.filtration.kind
    if kinds[0] != kinds[1]:
        return f"the filtrations are of different kinds, {kinds[0]} and {kinds[1]}"
    if first.coeff != second.coeff:
        return f"the fields differ, Z/{first.coeff} and Z/{second.coeff}"
    if first.relative or second.relative:
        return "the stability theorems are about absolute cohomology, not relative"
    return None


def _rounded_down(value: float) -> str:
    """In four digits, which are still a lower bound."""
    return f"{float(Context(prec=4, rounding=ROUND_FLOOR).create_decimal(repr(value))):.4g}"
