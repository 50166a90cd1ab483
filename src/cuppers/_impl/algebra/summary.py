"""A result in one screen: as text, and as a table for notebooks."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from cuppers._impl.algebra import cup_length
from cuppers._impl.algebra.barcode import interval
from cuppers._impl.algebra.modules.products import CUP, ORDINARY, PARTITION
from cuppers._impl.algebra.modules.registry import KINDS, Module
from cuppers._impl.algebra.record import Record
from cuppers._impl.filtrations.kinds import describe, kind_of
from cuppers._impl.support.arrays import Values

_WIDTH, _MOST_ROWS, _MOST_BARS = 80, 16, 4
# A label, and either bars or what is said in their place.
_Row = tuple[str, Values | str]


def heading(record: Record) -> str:
    field = f"{'relative, ' * record.relative}over Z/{record.coeff}"
    return f"{describe(record.filtration)}, {field}"


def text(record: Record, name: str = "Persistence", operations: Collection[str] = ()) -> str:
    """The longest bars of each module, the cup-length, and what was cut off."""
    rows = _rows(record, operations)
    margin = max(len(label) for label, _ in rows) + 2
    lines = [f"{label:{margin}}{_longest(bars, _WIDTH - 2 - margin)}" for label, bars in rows]
    return "\n  ".join([f"{name}: {heading(record)}", *lines, *notes(record)])


def html(record: Record) -> str:
    from html import escape

    left = ' style="text-align: left"'
    body = "".join(
        f"<tr><th{left}>{escape(label)}</th><td{left}>{escape(_longest(bars, _WIDTH))}</td></tr>"
        for label, bars in _rows(record, ())
    )
    caption = f"<caption{left}>{escape(heading(record))}</caption>"
    return f"<table>{caption}{body}</table><p>{escape(' '.join(notes(record)))}</p>"


def _rows(record: Record, operations: Collection[str]) -> list[_Row]:
    """Where there are too many, those of the operations asked for are never the ones left out."""
    rows = _rows_of(record, ORDINARY.name)
    if record.products:
        rows += _rows_of(record, CUP.name) + _rows_of(record, PARTITION.name)
    asked = [
        row
        for name in KINDS
        if name in operations or name in record.operations
        for row in _rows_of(record, name)
    ]
    room = max(_MOST_ROWS - len(asked), _MOST_ROWS // 2)
    if (hidden := len(rows) - room) <= 1:
        return rows + asked
    return [*rows[:room], *asked, (f"{hidden} more modules", "are not shown")]


def _rows_of(record: Record, name: str) -> list[_Row]:
    modules = sorted(module for module in record.tables if module.name == name)
    is_unfiltered = _is_unfiltered(record)
    if is_unfiltered and name == ORDINARY.name:
        return [("Betti numbers", ", ".join(str(len(record.tables[m].bars)) for m in modules))]
    rows: list[_Row] = []
    for module in modules:
        if is_shown(module, bars := record.tables[module].bars):
            rows.append((str(module), f"rank {len(bars):,}" if is_unfiltered else bars))
    return rows if rows or name == PARTITION.name else [(KINDS[name].plural, "none")]


def is_shown(module: Module, bars: Values) -> bool:
    if module.kind is ORDINARY and module.degree <= 3:
        return True
    # Where k parts add up to the degree in one way only, the k-cup row has these bars.
    is_repeat = module.kind is PARTITION and len(module.key) >= module.degree - 1
    return len(bars) > 0 and not is_repeat


def _is_unfiltered(record: Record) -> bool:
    """Whether this is a finite complex whose whole cohomology is there from 0 on."""
    if record.filtration.dimension is None or record.min_length:
        return False
    tables = [table.bars for table in record.tables.values() if len(table.bars)]
    return bool(tables) and all((bars == (0, np.inf)).all() for bars in tables)


def _longest(bars: Values | str, width: int) -> str:
    if isinstance(bars, str):
        return bars
    shown = [interval(*bar) for bar in bars[:_MOST_BARS].tolist()]
    while True:
        more = [f"and {rest:,} more"] if (rest := len(bars) - len(shown)) else []
        if len(line := "  ".join(shown + more)) <= width or len(shown) <= 1:
            return line or "none"
        shown.pop()


def notes(record: Record) -> list[str]:
    notes = []
    alive = sum(np.isinf(table.bars).any(axis=1).sum() for table in record.tables.values())
    if (threshold := record.filtration.threshold) is not None and alive > 1:  # one never dies
        end = "start at -inf" if record.relative else "end at inf"
        notes.append(f"Bars that {end} were cut off by the threshold {threshold:g}.")
    if caveat := kind_of(record.filtration).caveat(record.filtration):
        notes.append(caveat)
    if record.min_length:
        notes.append(f"Only the bars longer than {record.min_length:g} are kept.")
    notes.append(_cup_length(record) if record.products else "Products were not computed.")
    return notes


def _cup_length(record: Record) -> str:
    found = "Cup-length 0"
    if rows := cup_length.diagram(record).tolist():
        birth, death, length = max(rows, key=lambda row: (row[2], row[1] - row[0]))
        found = f"Cup-length {int(length)}"
        if not _is_unfiltered(record):
            found += f" on {interval(birth, death)}"
    return f"{found}, counting products through degree {record.highest(CUP)}."
