"""A record as strict JSON. docs/formats.md has the format, and `restore.py` reads it."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping

from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.record import Record, Table
from cuppers._impl.filtrations.kinds import kind_of
from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.atomic import write_atomically

LATEST_VERSION = 3
_REMEDY = "keep fewer bars, by a least length or a threshold"


@memory.guarded(_REMEDY)
def save(record: Record, path: str | os.PathLike[str], **more: object) -> None:
    """Whole, or not at all."""
    write_atomically(path, (dumps(record, **more) + "\n").encode())


@memory.guarded(_REMEDY)
def dumps(record: Record, **more: object) -> str:
    """On one line. Readers ignore the keys in `more`."""
    count = sum(len(table.bars) for table in record.tables.values())
    memory.require(400 * count, f"the text of {count:,} bars", _REMEDY)
    filtration = record.filtration._asdict()
    filtration.update(filtration.pop("details"))
    filtration["covering_radius"] = _finite(record.filtration.covering_radius)
    if record.labels is not None:
        filtration["labels"] = record.labels.tolist()
    version = _version(record)
    document = {
        "format": "cuppers",
        "version": version,
        **more,
        "coeff": record.coeff,
        "relative": record.relative,
        "maxdim": record.maxdim,
        **({"min_length": record.min_length, "products": record.products} if version > 1 else {}),
        "filtration": filtration,
    }
    entries = (_entry(module, record.table(module)) for module in record.modules(record.operations))
    return _object(_encoded(document) | {"barcodes": f"[{', '.join(entries)}]"})


def _version(record: Record) -> int:
    """The earliest whose readers would read it rightly."""
    kind = kind_of(record.filtration)
    return max(
        2 if record.min_length or not record.products else 1,
        kind.version,
        *(kind.details[name].version for name in record.filtration.details),
        *(module.kind.version for module in record.tables),
    )


def _finite(value: float) -> float | None:
    return None if math.isinf(value) else value


def _entry(module: Module, table: Table) -> str:
    entry = _encoded(module.as_saved())
    entry["bars"] = _pairs(table.bars, "%r").replace("-inf", "null").replace("inf", "null")
    if table.factors is not None:
        entry["factors"] = json.dumps(table.factors)
    if table.squared is not None:
        entry["squared"] = json.dumps(table.squared)
    if table.cells is not None:
        filled = _pairs(table.cells, f"[{', '.join(['%d'] * table.cells.shape[2])}]")
        entry["cells"] = filled.replace(", -1", "").replace("[-1]", "null")
    return _object(entry)


def _pairs(rows: Values | Rows, end: str) -> str:
    """A pair for each bar, with this format for either end.

    To make lists of them for `json` would take longer than to write them.
    """
    return f"[{', '.join([f'[{end}, {end}]'] * len(rows))}]" % tuple(rows.ravel().tolist())


def _encoded(members: Mapping[str, object]) -> dict[str, str]:
    return {key: json.dumps(value, allow_nan=False) for key, value in members.items()}


def _object(encoded: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{json.dumps(key)}: {text}" for key, text in encoded.items()) + "}"
