"""A record as strict JSON. docs/saved.md has the format, and `restore.py` reads it."""

from __future__ import annotations

import json
import math
import os

from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.record import Record, Table
from cuppers._impl.filtrations.kinds import kind_of
from cuppers._impl.support import memory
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
    memory.require(600 * count, f"the text of {count:,} bars", _REMEDY)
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
        "barcodes": [_entry(m, record.table(m)) for m in record.modules(record.operations)],
    }
    return json.dumps(document, allow_nan=False)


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


def _cell(row: list[int]) -> list[int] | None:
    return [index for index in row if index >= 0] or None


def _entry(module: Module, table: Table) -> dict[str, object]:
    entry = module.as_saved()
    entry["bars"] = [[_finite(birth), _finite(death)] for birth, death in table.bars.tolist()]
    if table.factors is not None:
        entry["factors"] = table.factors
    if table.squared is not None:
        entry["squared"] = table.squared
    if table.cells is not None:
        entry["cells"] = [[_cell(birth), _cell(death)] for birth, death in table.cells.tolist()]
    return entry
