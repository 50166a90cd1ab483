"""A result in plain words. They say how long its bars are, and never that one is significant."""

from __future__ import annotations

import math

import numpy as np

from cuppers._impl.algebra import chart, summary
from cuppers._impl.algebra.barcode import Bar, interval
from cuppers._impl.algebra.modules.products import CUP, ORDINARY
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.record import Record
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.wording import counted, printable, quoted

_MOST_STANDING_OUT = 60
_PRODUCT = (
    "Two loops have a product where they cross on a closed surface, as they do on a torus. Loops "
    "that only touch, or that lie apart, have none."
)


def modules_of(record: Record) -> list[Module]:
    """Those that a report shows, if they have bars."""
    operations = [module for module in record.tables if module.name in record.operations]
    modules = chart.ordinary_of(record) + chart.products_of(record) + operations
    return [module for module in modules if len(record.table(module).bars)]


def nouns(module: Module, record: Record) -> tuple[str, str]:
    """What one bar of a module is called, and several."""
    degree = module.degree
    if module.kind is ORDINARY and degree <= 2 and not record.relative:
        one = ("piece", "loop", "void")[degree]
        return one, f"{one}s"
    if module.kind is ORDINARY:
        return f"class of degree {degree}", f"classes of degree {degree}"
    if module.kind is not CUP:
        return f"bar of {module}", f"bars of {module}"
    (k,) = module.key
    loops = k == degree and not record.relative
    factors = f"{k} loops" if loops else f"{k} classes in degree {degree}"
    return f"product of {factors}", f"products of {factors}"


def of_record(record: Record) -> list[str]:
    modules = modules_of(record)
    tables = {nouns(module, record): record.table(module).bars for module in modules}
    finite = {names: bars[np.isfinite(bars).all(axis=1)] for names, bars in tables.items()}
    longest = max((_halves(bars[:1])[0] for bars in finite.values() if len(bars)), default=0)
    words = [f"This is the {summary.heading(record)}. The counts are of all scales together."]
    for names, bars in tables.items():
        words.append(_of_bars(names, len(bars), finite[names], longest, record))
    if absent := [m for m in chart.ordinary_of(record) if m not in modules]:
        words.append(f"There are no {' and no '.join(nouns(m, record)[1] for m in absent)}.")
    if record.products and record.maxdim:
        words.append("There are no products. " * (not chart.products_of(record)) + _PRODUCT)
    return [*words, " ".join(summary.notes(record))]


def _of_bars(
    names: tuple[str, str], count: int, finite: Values, longest: float, record: Record
) -> str:
    said = [f"There {'is' if count == 1 else 'are'} {counted(count, *names)}."]
    if endless := count - len(finite):
        which = f"{endless:,} of them" if len(finite) else "It" if endless == 1 else "They"
        threshold = record.filtration.threshold
        end = "without end" if threshold is None or record.relative else "to the threshold"
        said.append(f"{which} last{'s' * (endless == 1)} {end}.")
    if len(finite):
        which = "The longest other" if endless else "The longest" if count > 1 else "It"
        said.append(f"{which} lives on {interval(*finite[0])}.")
    if len(finite) > 1:
        said.append(_standing_out(finite, longest, " finite" * bool(endless)))
    return " ".join(said)


def _halves(bars: Values) -> Values:
    """Half of each length, which cannot overflow."""
    return np.diff(bars / 2).ravel()


def _standing_out(bars: Values, longest: float, kind: str) -> str:
    """The last gap of a factor 2 in the lengths, above a tenth of the longest of any module."""
    lengths = _halves(bars[: _MOST_STANDING_OUT + 1])
    gaps = np.flatnonzero((lengths[:-1] / 2 >= lengths[1:]) & (lengths[:-1] >= longest / 10))
    if not len(gaps):
        return f"No{kind} bar stands out from the others by its length."
    count = int(gaps[-1]) + 1
    times = np.floor(10 * lengths[count - 1] / lengths[count]) / 10
    which = f"One{kind} bar stands out: it is"
    if count > 1:
        which = f"{count}{kind} bars stand out: each is"
    return f"{which} at least {times:.10g} times as long as any shorter one."


def of_bar(bar: Bar, record: Record) -> str:
    if bar.death < math.inf:
        return f"It is born at {bar.birth:.6g} and dies at {bar.death:.6g}."
    threshold = record.filtration.threshold
    end = "never dies" if threshold is None else f"is cut off by the threshold, {threshold:.6g}"
    return f"It is born at {bar.birth:.6g} and {end}."


def of_cells(bar: Bar, record: Record, is_grid: bool) -> str:
    """Where it is born and dies, by the user's own labels. It raises if there are no cells."""

    def named(cell: tuple[int, ...]) -> str:
        if is_grid:
            return f"the entry {cell}"
        labels = cell if record.labels is None else record.labels[list(cell)].tolist()
        names = (quoted(x) if isinstance(x, str) else printable(str(x))[:40] for x in labels)
        return f"the {'vertices' if cell[1:] else 'vertex'} {', '.join(names)}"

    ends = ("made", bar.birth_cell), ("killed", bar.death_cell)
    return " ".join(f"It is {verb} at {named(cell)}." for verb, cell in ends if cell)
