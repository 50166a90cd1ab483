"""A result in one screen of plain text."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cuppers._impl.algebra.barcode import interval

if TYPE_CHECKING:
    from cuppers._impl.algebra.record import Module, Record, Table
    from cuppers._impl.algebra.result import Persistence

_WIDTH, _MOST_ROWS, _MOST_BARS = 80, 16, 4
_KINDS = ("ordinary", "cup", "steenrod", "partition")


def summary(name: str, result: Persistence, steenrod: bool) -> str:
    """The longest bars of each module, the cup-length, and what a threshold cut off."""
    record = result._record
    tables = dict(result._tables(steenrod))
    rows = _rows(tables, steenrod)
    if (hidden := len(rows) - _MOST_ROWS) > 1:
        rows[_MOST_ROWS:] = [(f"{hidden} more modules", "are in the output of --json")]
    margin = max(len(label) for label, _ in rows) + 2
    field = f"{'relative, ' * record.relative}over Z/{record.coeff}"
    lines = [f"{name}: {record.filtration}, {field}"]
    for label, table in rows:
        bars = table if isinstance(table, str) else _longest(table, _WIDTH - 2 - margin)
        lines.append(f"  {label:{margin}}{bars}")
    lines += [f"  {line}" for line in (_cut_off(record, tables), _cup_length(result)) if line]
    return "\n".join(lines)


def _rows(tables: dict[Module, Table], steenrod: bool) -> list[tuple[str, Table | str]]:
    rows: list[tuple[str, Table | str]] = []
    for kind in _KINDS:
        shown = [
            (str(module), tables[module])
            for module in sorted(tables)
            if module.kind == kind
            and (len(tables[module].bars) or (kind == "ordinary" and module.degree <= 3))
            # Where k parts add up to the degree in one way only, the k-cup row has these bars.
            and (kind != "partition" or len(module.key) < module.degree - 1)
        ]
        rows += shown
        if not shown and (kind == "cup" or (kind == "steenrod" and steenrod)):
            rows.append(("cup products" if kind == "cup" else "Steenrod squares", "none"))
    return rows


def _longest(table: Table, width: int) -> str:
    bars = [interval(*bar) for bar in table.bars[:_MOST_BARS].tolist()]
    while True:
        more = [f"and {rest:,} more"] if (rest := len(table.bars) - len(bars)) else []
        if len(text := "  ".join(bars + more)) <= width or len(bars) <= 1:
            return text or "none"
        bars.pop()


def _cut_off(record: Record, tables: dict[Module, Table]) -> str:
    threshold = record.filtration.threshold
    alive = sum(np.isinf(table.bars).any(axis=1).sum() for table in tables.values())
    if threshold is None or alive <= 1:  # one component never dies
        return ""
    end = "start at -inf" if record.relative else "end at inf"
    return f"The threshold {threshold:g} cut bars off: those that {end} are alive there."


def _cup_length(result: Persistence) -> str:
    record = result._record
    diagram = [tuple(row) for row in result.cup_length_diagram()]
    text = "Cup-length 0"
    if diagram:
        birth, death, length = max(diagram, key=lambda row: (row[2], row[1] - row[0]))
        text = f"Cup-length {int(length)} on {interval(birth, death)}"
    return f"{text}, counting products through degree {record.highest('cup')}."
