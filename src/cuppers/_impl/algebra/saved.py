"""Results as strict JSON, and back. Loading runs no code, and believes nothing unchecked."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from cuppers._impl.algebra.record import MAX_MAXDIM, Module, Record, Table, bars_of
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.base import Description
from cuppers._impl.formats.content import Floats
from cuppers._impl.formats.source import Path, Source, blaming, open_source
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.errors import InputError
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted

VERSION = 1
# Under which name each kind of module has its key.
_KEYS = {"ordinary": None, "cup": "k", "partition": "parts", "steenrod": "i"}


def save(result: Persistence, path: Path, steenrod: bool = False) -> None:
    """Write `result` to `path`, whole or not at all."""
    write_atomically(path, (dumps(result, steenrod) + "\n").encode())


def dumps(result: Persistence, steenrod: bool = False, **more: object) -> str:
    """`result` on one line. Readers ignore the keys in `more`."""
    record = result._record
    filtration = record.filtration._asdict()
    for key in ("threshold", "covering_radius"):
        filtration[key] = _finite(filtration[key])
    document = {
        "format": "cuppers",
        "version": VERSION,
        **more,
        "coeff": record.coeff,
        "relative": record.relative,
        "maxdim": record.maxdim,
        "filtration": filtration,
        "barcodes": [_entry(module, table) for module, table in result._tables(steenrod)],
    }
    return json.dumps(document, allow_nan=False, default=lambda value: value.tolist())


def load(path: Path) -> Persistence:
    """Open a result that `Persistence.save` or `cuppers run` wrote.

    It has every barcode, factor and cup-length, but no cocycles or rings.
    """
    with blaming(path):
        return Persistence(record_of(open_source(path)))


def record_of(source: Source) -> Record:
    """The record in a saved result."""
    require(40 * len(source.data), "its bars", "use a smaller file")
    try:
        document = json.loads(source.text, parse_constant=_no_constant, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        if b'"cuppers"' not in source.data[:200].replace(b"\0", b""):
            raise InputError("it is not a saved result; data is opened with cuppers.read") from None
        if isinstance(error, json.JSONDecodeError) and error.msg == "Extra data":
            raise InputError(f"more follows the result, on line {error.lineno}") from None
        raise InputError(f"the saved result is damaged or cut short: {error}") from None
    if not isinstance(document, dict) or document.get("format") != "cuppers":
        raise InputError('it is not a saved result, which has "format": "cuppers"')
    if (version := _integer(document, "version", "", 1)) > VERSION:
        raise InputError(
            f"it is in version {version} of the format, and this cuppers reads up to version "
            f"{VERSION}; upgrade cuppers"
        )
    coeff = _integer(document, "coeff", "", 2, 2**15)
    if any(coeff % divisor == 0 for divisor in range(2, math.isqrt(coeff) + 1)):
        raise _damaged("coeff", "a prime", coeff)
    record = Record(
        coeff=coeff,
        relative=_field(document, "relative", "", "true or false", bool),
        maxdim=_integer(document, "maxdim", "", 0, MAX_MAXDIM),
        filtration=_description(_field(document, "filtration", "", "an object", dict)),
        tables=_tables(_field(document, "barcodes", "", "a list", list)),
    )
    _check_complete(record)
    _check_factors(record)
    return record


def _finite(value: float | None) -> float | None:
    return None if value is None or math.isinf(value) else value


def _entry(module: Module, table: Table) -> dict[str, object]:
    entry: dict[str, object] = {"module": module.kind}
    if name := _KEYS[module.kind]:
        entry[name] = module.key if name == "parts" else module.key[0]
    entry["degree"] = module.degree
    entry["bars"] = [[_finite(birth), _finite(death)] for birth, death in table.bars.tolist()]
    if table.factors is not None:
        entry["factors"] = table.factors
    return entry


def _no_constant(name: str) -> None:
    raise ValueError(f"{name} is not JSON")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError("an object repeats a key")
    return members


def _damaged(place: str, wanted: str, found: object) -> InputError:
    shown = (
        "a list" if isinstance(found, dict | list) and not _is_flat(found) else json.dumps(found)
    )
    return InputError(f"the saved result is damaged: {place} must be {wanted}, not {quoted(shown)}")


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, dict | list) for item in value)


def _field(parent: dict[str, Any], key: str, place: str, wanted: str, *types: type | None) -> Any:
    """A member of one of these exact types, so that `true` is no integer."""
    if key not in parent:
        raise InputError(f"the saved result is damaged: {place}{key} is missing")
    if (None if parent[key] is None else type(parent[key])) not in types:
        raise _damaged(place + key, wanted, parent[key])
    return parent[key]


def _integer(parent: dict[str, Any], key: str, place: str, least: int, most: int = 2**63) -> int:
    wanted = f"an integer from {least}" + (f" to {most}" if most < 2**63 else "")
    value: int = _field(parent, key, place, wanted, int)
    if not least <= value <= most:
        raise _damaged(place + key, wanted, value)
    return value


def _number(value: Any, place: str, unbounded: float) -> float:
    if value is None:
        return unbounded
    if type(value) not in (int, float) or not abs(value) <= np.finfo(float).max.item():
        raise _damaged(place, "a number or null", value)
    return float(value)


def _description(fields: dict[str, Any]) -> Description:
    place = "filtration."
    vertices = _integer(fields, "vertices", place, 1, 2**32)
    threshold, radius = (
        _number(_field(fields, key, place, "a number", int, float, None), place + key, math.inf)
        for key in ("threshold", "covering_radius")
    )
    if radius < 0:
        raise _damaged(place + "covering_radius", "at least 0", radius)
    landmarks = _field(fields, "landmarks", place, "a list of rows or null", list, None)
    if landmarks is not None and not all(
        type(row) is int and 0 <= row < vertices for row in landmarks
    ):
        raise _damaged(place + "landmarks", "a list of rows", landmarks)
    kind = _field(fields, "kind", place, "a name", str)
    dimension = _field(fields, "dimension", place, "an integer", int, None)
    if dimension is not None or kind == "explicit":
        dimension = _integer(fields, "dimension", place, 0)
    return Description(
        kind=kind,
        vertices=vertices,
        metric=_field(fields, "metric", place, "a name or null", str, None),
        threshold=_finite(threshold),
        landmarks=None if landmarks is None else tuple(landmarks),
        covering_radius=radius,
        dimension=dimension,
    )


def _tables(entries: list[Any]) -> dict[Module, Table]:
    tables = {}
    for index, entry in enumerate(entries):
        place = f"barcodes[{index}]"
        if not isinstance(entry, dict):
            raise _damaged(place, "an object", entry)
        module = _module(entry, place + ".")
        if module in tables:
            raise InputError(f"the saved result is damaged: {place} repeats a module")
        bars = _bars(_field(entry, "bars", place + ".", "a list", list), place + ".bars")
        factors = None
        if module.kind in ("cup", "partition") or entry.get("factors") is not None:
            listed = _field(entry, "factors", place + ".", "a list", list)
            factors = _factors(listed, len(bars), place + ".factors")
        tables[module] = Table(bars, factors)
    return tables


def _module(entry: dict[str, Any], place: str) -> Module:
    kind = _field(entry, "module", place, "a name", str)
    if kind not in _KEYS:
        raise _damaged(place + "module", f"one of {', '.join(_KEYS)}", kind)
    degree = _integer(entry, "degree", place, 0, MAX_MAXDIM + 1)
    key: tuple[int, ...] = ()
    if kind == "partition":
        parts = _field(entry, "parts", place, "a list", list)
        if (
            len(parts) < 2
            or not all(type(s) is int and s > 0 for s in parts)
            or sum(parts) != degree
        ):
            raise _damaged(place + "parts", f"a partition of the degree, {degree}", parts)
        key = tuple(sorted(parts))
    elif name := _KEYS[kind]:
        key = (_integer(entry, name, place, 2 if kind == "cup" else 0, degree),)
    return Module(kind, key, degree)


def _bars(listed: list[Any], place: str) -> Floats:
    bars, longest = [], math.inf
    for index, bar in enumerate(listed):
        here = f"{place}[{index}]"
        if not isinstance(bar, list) or len(bar) != 2:
            raise _damaged(here, "a birth and a death", bar)
        birth, death = _number(bar[0], here, -math.inf), _number(bar[1], here, math.inf)
        if not birth < death:
            raise _damaged(here, "a birth and a later death", bar)
        if death - birth > longest:  # factors name bars by position, so the order matters
            raise _damaged(here, "no longer than the bar before it", bar)
        bars.append((birth, death))
        longest = death - birth
    return bars_of(np.array(bars, dtype=np.float64).tobytes())


def _factors(listed: list[Any], bars: int, place: str) -> tuple[tuple[tuple[int, int], ...], ...]:
    if len(listed) != bars:
        raise InputError(f"the saved result is damaged: {place} must have an entry for each bar")
    for index, factors in enumerate(listed):
        if not isinstance(factors, list) or not all(
            isinstance(factor, list) and list(map(type, factor)) == [int, int] for factor in factors
        ):
            raise _damaged(f"{place}[{index}]", "a list of [degree, position]", factors)
    return tuple(tuple((degree, at) for degree, at in factors) for factors in listed)


def _check_complete(record: Record) -> None:
    """A module that went missing would pass for an empty one."""
    steenrod = record.coeff == 2 and any(module.kind == "steenrod" for module in record.tables)
    expected = dict.fromkeys(record.modules(steenrod))
    for module in (*expected, *record.tables):
        if (module in expected) != (module in record.tables):
            fault = "is missing" if module in expected else "does not fit its maxdim and coeff"
            raise InputError(f"the saved result is damaged: the barcode ({module}) {fault}")


def _check_factors(record: Record) -> None:
    """Every factor is an ordinary bar, and the factors of a bar make up its module."""
    for index, (module, table) in enumerate(record.tables.items()):
        for position, factors in enumerate(table.factors or ()):
            place = f"the saved result is damaged: barcodes[{index}].factors[{position}]"
            for degree, at in factors:
                ordinary = record.tables.get(Module("ordinary", (), degree))
                if ordinary is None or not 0 <= at < len(ordinary.bars):
                    raise InputError(f"{place} names an ordinary bar that is not there")
            degrees = tuple(sorted(degree for degree, _ in factors))
            if (module.kind == "partition" and degrees != module.key) or (
                module.kind == "cup"
                and (len(degrees), sum(degrees)) != (*module.key, module.degree)
            ):
                raise InputError(f"{place} does not multiply into its module")
