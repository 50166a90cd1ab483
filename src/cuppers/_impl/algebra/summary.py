"""A result in a few lines: as text, and as a table for notebooks."""

from __future__ import annotations

import math

from cuppers._impl.algebra import cup_length
from cuppers._impl.algebra.barcode import interval
from cuppers._impl.algebra.record import Record

_SHOWN = 3


def heading(record: Record) -> str:
    kind = "Relative persistence" if record.relative else "Persistence"
    return f"{kind} over Z/{record.coeff} of a {record.filtration}"


def rows(record: Record) -> list[tuple[str, int, str]]:
    """The name, size and longest bars of each ordinary module, and each k-cup one with a bar."""
    found = []
    for module in sorted(record.tables, key=lambda module: (module.key, module.degree)):
        bars = record.tables[module].bars
        if module.kind == "ordinary" or (module.kind == "cup" and len(bars)):
            longest = [interval(*bar) for bar in bars[:_SHOWN].tolist()]
            found.append((str(module), len(bars), " ".join(longest + ["…"] * (len(bars) > _SHOWN))))
    return found


def notes(record: Record) -> list[str]:
    """The greatest cup-length, and whether the threshold cut bars off."""
    greatest = int(cup_length.diagram(record)[:, 2].max(initial=0))
    meaning = ": no products" * (greatest < 2)
    found = [f"Cup-length {greatest} through degree {record.highest('cup')}{meaning}"]
    if record.filtration.threshold is not None and not record.relative:
        tables = (table for module, table in record.tables.items() if module.kind == "ordinary")
        if sum(int((table.bars[:, 1] == math.inf).sum()) for table in tables) > 1:
            found.append("Bars that end in inf were cut off by the threshold")
    return found


def text(record: Record) -> str:
    listed = rows(record)
    width = max(len(name) for name, _, _ in listed)
    lines = [
        f"  {name:<{width}} {count:>7,} bar{'s' if count != 1 else ' '}  {longest}".rstrip()
        for name, count, longest in listed
    ]
    return "\n".join([heading(record), *lines, *notes(record)])


def html(record: Record) -> str:
    from html import escape

    left = ' style="text-align: left"'
    body = "".join(
        f"<tr><th{left}>{escape(name)}</th><td>{count:,}</td><td{left}>{longest}</td></tr>"
        for name, count, longest in rows(record)
    )
    return (
        f"<table><caption{left}>{escape(heading(record))}</caption>"
        f"<thead><tr><th{left}>module</th><th>bars</th><th{left}>longest</th></tr></thead>"
        f"<tbody>{body}</tbody></table><p>{'. '.join(notes(record))}.</p>"
    )
