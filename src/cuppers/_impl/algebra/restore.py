"""The record in a saved result. Nothing is believed unchecked, and an error names its place."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, compress
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.options import MAX_MAXDIM
from cuppers._impl.algebra.record import Factors, Record, Table, bars_of
from cuppers._impl.algebra.saved import LATEST_VERSION
from cuppers._impl.filtrations.base import Description
from cuppers._impl.filtrations.kinds import kind_of
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

# What a value must be: in words, and as a test. Types are exact, so that `true` is no integer.
_Rule = tuple[str, Callable[[Any], bool]]


def _integer(least: int, most: int = 2**63) -> _Rule:
    words = f"an integer from {least}" + (f" to {most}" if most < 2**63 else "")
    return words, lambda value: type(value) is int and least <= value <= most


def _or_null(rule: _Rule) -> _Rule:
    return f"{rule[0]} or null", lambda value: value is None or rule[1](value)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max


def _is_prime(p: Any) -> bool:
    return _integer(2, 2**15)[1](p) and all(p % k for k in range(2, math.isqrt(p) + 1))


def _is_list(value: Any, is_item: Callable[[Any], bool], length: int | None = None) -> bool:
    return type(value) is list and length in (None, len(value)) and all(map(is_item, value))


_NAME: _Rule = "a name", lambda value: type(value) is str
_FLAG: _Rule = "true or false", lambda value: type(value) is bool
_LIST: _Rule = "a list", lambda value: type(value) is list
_OBJECT: _Rule = "an object", lambda value: type(value) is dict
_LENGTH: _Rule = "a number from 0", lambda value: _is_number(value) and value >= 0

_RESULT = {"coeff": ("a prime", _is_prime), "relative": _FLAG, "maxdim": _integer(0, MAX_MAXDIM)}
_SINCE_VERSION_2 = {"min_length": _LENGTH, "products": _FLAG}
_FILTRATION = {
    "kind": _NAME,
    "vertices": _integer(1),
    "metric": _or_null(_NAME),
    "threshold": _or_null(("a number", _is_number)),
    "landmarks": _or_null(_LIST),
    "covering_radius": _or_null(_LENGTH),
    "dimension": _or_null(_integer(0)),
}
_BARCODE: dict[str, _Rule] = {
    "module": (f"one of {', '.join(registry.KINDS)}", lambda name: name in list(registry.KINDS)),
    "degree": _integer(0, MAX_MAXDIM + 1),
    "bars": _LIST,
}


def restore(document: Any) -> Record:
    """From what `json.loads` gives."""
    if not isinstance(document, dict) or document.get("format") != "cuppers":
        raise InputError('it is not a saved result, which has "format": "cuppers"')
    if (version := _member(document, "", "version", _integer(1))) > LATEST_VERSION:
        raise InputError(
            f"it is in version {version} of the format, and this cuppers reads up to version "
            f"{LATEST_VERSION}; upgrade cuppers"
        )
    options = _members(document, "", _RESULT | (_SINCE_VERSION_2 if version > 1 else {}))
    filtration = _member(document, "", "filtration", _OBJECT)
    description = _description(filtration, version)
    labels = _labels(filtration, description.vertices) if "labels" in filtration else None
    record = Record(**options, filtration=description, tables={}, labels=labels)
    for index, entry in enumerate(_member(document, "", "barcodes", _LIST)):
        module, table = _barcode(entry, f"barcodes[{index}]", description)
        if module in record.tables:
            raise _damaged(f"barcodes[{index}] repeats a module")
        record.tables[module] = table
    _check_complete(record)
    _check_factors(record)
    return record


def _damaged(fault: str) -> InputError:
    return InputError(f"the saved result is damaged: {fault}")


def _check(value: Any, place: str, rule: _Rule) -> None:
    words, test = rule
    if not test(value):
        raise _damaged(f"{place} must be {words}, not {quoted(json.dumps(value))}")


def _member(parent: dict[str, Any], place: str, key: str, rule: _Rule) -> Any:
    if key not in parent:
        raise _damaged(f"{place}{key} is missing")
    _check(parent[key], place + key, rule)
    return parent[key]


def _members(parent: dict[str, Any], place: str, rules: Mapping[str, _Rule]) -> dict[str, Any]:
    return {key: _member(parent, place, key, rule) for key, rule in rules.items()}


def _description(filtration: dict[str, Any], version: int) -> Description:
    place = "filtration."
    fields = _members(filtration, place, _FILTRATION)
    if (rows := fields["landmarks"]) is not None:
        _, is_row = _integer(0, fields["vertices"] - 1)
        _check(rows, place + "landmarks", ("a list of rows", lambda v: _is_list(v, is_row)))
        fields["landmarks"] = tuple(rows)
    if fields["threshold"] is not None:
        fields["threshold"] = float(fields["threshold"])
    radius = fields["covering_radius"]
    fields["covering_radius"] = math.inf if radius is None else float(radius)
    kind = kind_of(Description(**fields))
    if kind.options is None:
        _member(filtration, place, "dimension", _integer(0))
    rules = {
        name: ("as docs/formats.md has it", detail.is_sound)
        for name, detail in kind.details.items()
        if detail.is_required or (name in filtration and detail.version <= version)
    }
    return Description(**fields, details=_members(filtration, place, rules))


def _labels(filtration: dict[str, Any], count: int) -> Any:
    rule = "a label for each vertex", lambda v: _is_list(v, lambda x: type(x) in (int, str), count)
    labels = _member(filtration, "filtration.", "labels", rule)
    is_small = all(type(label) is int and abs(label) < 2**63 for label in labels)
    return np.array(labels, dtype=np.int64 if is_small else object)


def _barcode(entry: Any, place: str, description: Description) -> tuple[Module, Table]:
    _check(entry, place, _OBJECT)
    place += "."
    fields = _members(entry, place, _BARCODE)
    kind, degree = registry.KINDS[fields["module"]], fields["degree"]
    key: tuple[int, ...] = ()
    if kind.key_name is not None:
        _, is_part = _integer(0, degree)
        words = f"those of a {kind.name} module in degree {degree}"
        rule = (words, lambda v: _is_list(v, is_part)) if kind.key_is_list else _integer(0, degree)
        given = _member(entry, place, kind.key_name, rule)
        key = tuple(sorted(given)) if kind.key_is_list else (given,)
    bars = _bars(fields["bars"], place + "bars")
    factors = None if kind.fits is None else _factors(entry, place, "factors", len(bars))
    is_squared = kind.squares and "squared" in entry
    squared = _factors(entry, place, "squared", len(bars)) if is_squared else None
    cells = _cells(entry, place, bars, description) if "cells" in entry else None
    return Module(kind.name, key, degree), Table(bars, factors, squared, cells)


def _are(kind: type, items: list[Any]) -> NDArray[np.bool_]:
    """Whether each has exactly this type. No loop in Python could keep up with the parser."""
    return np.fromiter(map({kind}.__contains__, map(type, items)), bool, len(items))


def _lengths(items: list[Any]) -> Rows:
    """-1 for any that is not a list."""
    are_lists, lengths = _are(list, items), np.full(len(items), -1)
    lengths[are_lists] = np.fromiter(map(len, compress(items, are_lists.tobytes())), np.int64)
    return lengths


def _joined(lists: Iterable[list[Any]]) -> list[Any]:
    return list(chain.from_iterable(lists))


def _cells(entry: dict[str, Any], place: str, bars: Values, description: Description) -> Rows:
    def are_pairs(value: Any) -> bool:
        return (
            type(value) is list and len(value) == len(bars) and bool((_lengths(value) == 2).all())
        )

    def refuse(faulty_ends: NDArray[np.intp]) -> None:
        if len(faulty_ends):
            bar = faulty_ends[0] // 2
            raise _damaged(f"{place}cells[{bar}] does not name a cell for each finite end")

    cells = _joined(_member(entry, place, "cells", ("two cells for each bar", are_pairs)))
    shape, lengths = description.details.get("shape"), _lengths(cells)
    limits = shape or [description.vertices] * (MAX_MAXDIM + 2)
    fits = (lengths >= (len(shape) if shape else 1)) & (lengths <= len(limits))
    is_finite = np.isfinite(bars).ravel()
    refuse(np.flatnonzero(~np.where(is_finite, fits, _are(NoneType, cells))))

    is_held = np.arange(lengths.max(initial=1)) < lengths[:, None]
    ends, axes = np.nonzero(is_held)
    listed = _joined(compress(cells, is_finite.tobytes()))
    refuse(ends[~_are(int, listed)])
    indices = np.array(listed)  # of another type, if one is too large for int64
    bounds = np.array([min(limit, 2**63 - 1) for limit in limits])
    refuse(ends[(indices < 0) | (indices >= bounds[axes])])
    filled = np.full(is_held.shape, -1, dtype=np.int64)
    filled[is_held] = indices
    return filled.reshape(len(bars), 2, is_held.shape[1])


def _bars(listed: list[Any], place: str) -> Values:
    _, is_end = _or_null(("a number", _is_number))

    def check(suspects: NDArray[np.intp]) -> None:
        rule = "a birth and a death", lambda bar: _is_list(bar, is_end, 2)
        for index in suspects.tolist():
            _check(listed[index], f"{place}[{index}]", rule)

    check(np.flatnonzero(_lengths(listed) != 2))
    ends = _joined(listed)
    check(np.flatnonzero(~(_are(float, ends) | _are(NoneType, ends))) // 2)
    bars = np.array(ends, dtype=np.float64).reshape(-1, 2)  # with NaN for null
    check(np.flatnonzero(np.isinf(bars)) // 2)
    bars = np.where(np.isnan(bars), [-math.inf, math.inf], bars)
    with np.errstate(over="ignore"):
        lengths = bars[:, 1] - bars[:, 0]
    if (is_empty := lengths <= 0).any():
        index = is_empty.argmax()
        raise _damaged(f"{place}[{index}] must be a birth and a later death, not {listed[index]}")
    # Factors name bars by position, so the order matters.
    if (is_longer := lengths[1:] > lengths[:-1]).any():
        index = is_longer.argmax() + 1
        raise _damaged(f"{place}[{index}] must be no longer than the bar before it")
    return bars_of(bars.tobytes())


def _factors(entry: dict[str, Any], place: str, key: str, bars: int) -> Factors:
    def are_factors(value: Any) -> bool:
        if type(value) is not list or len(value) != bars or not _are(list, value).all():
            return False
        pairs = _joined(value)
        return bool((_lengths(pairs) == 2).all() and _are(int, _joined(pairs)).all())

    rule = "a list of [degree, position] for each bar", are_factors
    return tuple(tuple(map(tuple, each)) for each in _member(entry, place, key, rule))


def _check_complete(record: Record) -> None:
    """A module that went missing would pass for an empty one."""
    try:
        registry.check_operations(record.operations, record.options)
    except (InputError, LookupError) as error:
        raise _damaged(str(error)) from None
    expected = dict.fromkeys(record.modules(record.operations))
    for module in (*record.tables, *expected):
        if module not in expected:
            raise _damaged(f"the barcode ({module}) does not fit its degree, {module.degree}")
        if module not in record.tables:
            raise _damaged(f"the barcode ({module}) is missing")


def _check_factors(record: Record) -> None:
    """Every factor is an ordinary bar, and the factors of a bar make up its module."""
    counts = {q: len(record.table(registry.ordinary(q)).bars) for q in range(record.maxdim + 1)}
    for index, (module, table) in enumerate(record.tables.items()):
        key = "squared" if module.kind.squares else "factors"
        for position, factors in enumerate(table.factors or table.squared or ()):
            place = f"barcodes[{index}].{key}[{position}]"
            if not all(0 <= i < counts.get(q, 0) for q, i in factors):
                raise _damaged(f"{place} names an ordinary bar that is not there")
            degrees = tuple(degree for degree, _ in factors)
            if (fits := module.kind.fits) is None:
                is_right = degrees == (module.degree - module.key[0],)
            else:
                is_right = sum(degrees) == module.degree and fits(module.key, degrees)
            if not is_right:
                raise _damaged(f"{place} does not multiply into its module")
