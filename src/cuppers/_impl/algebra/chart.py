"""Chooses what a picture of barcodes shows: which bars, and the letters that name their factors."""

from __future__ import annotations

from collections import Counter
from string import ascii_lowercase
from typing import TYPE_CHECKING

from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.products import CUP, ORDINARY
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.record import Record
from cuppers._impl.drawing import bars, canvas
from cuppers._impl.drawing.bars import Block

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_BARS = 30
_LETTERED = 4
# A module, and a position in it.
_Place = tuple[Module, int]


def draw(record: Record, ax: Axes | None, max_bars: int = MAX_BARS) -> Axes:
    chosen = blocks(record, max_bars)
    return bars.draw(canvas.axes(ax, bars.size(chosen)), chosen, record.filtration.threshold)


def blocks(record: Record, max_bars: int = MAX_BARS) -> list[Block]:
    """The longest bars of each module, and every factor that has a letter."""
    products = products_of(record)
    labels = _labels(record, products, min(max_bars, _LETTERED))

    def block(module: Module) -> Block:
        ends = record.table(module).bars
        lettered = {position: text for (m, position), text in labels.items() if m == module}
        shown = sorted({*range(min(max_bars, len(ends))), *lettered})
        texts = [lettered.get(position) for position in shown]
        return Block(title(module), ends, shown, texts, module.kind is not ORDINARY)

    def none(name: str) -> Block:
        return Block(name, record.table(registry.ordinary(0)).bars[:0], [], [], True)

    found = [block(module) for module in ordinary_of(record) + products]
    if not products and record.products and record.maxdim > 0:
        found.append(none("products"))
    for name in record.operations:
        modules = [m for m, table in record.tables.items() if m.name == name and len(table.bars)]
        found += map(block, modules) if modules else [none(registry.KINDS[name].plural)]
    return found


def ordinary_of(record: Record) -> list[Module]:
    """Each degree; above degree 2, only those that have bars."""
    modules = map(registry.ordinary, range(record.maxdim + 1))
    return [module for module in modules if module.degree <= 2 or len(record.table(module).bars)]


def products_of(record: Record) -> list[Module]:
    """Every k-cup module that has bars."""
    return sorted(m for m, table in record.tables.items() if m.kind is CUP and len(table.bars))


def title(module: Module) -> str:
    group = f"$H^{{{module.degree}}}$"
    return group if module.kind is ORDINARY else f"{str(module).partition(',')[0]} in {group}"


def _labels(record: Record, products: list[Module], most: int) -> dict[_Place, str]:
    """A letter for each factor, and a word for each product, as far as the letters go."""
    labels: dict[_Place, str] = {}
    letters = list(ascii_lowercase)
    for module in products:
        for position, factors in enumerate((record.table(module).factors or ())[:most]):
            powers = Counter((registry.ordinary(q), i) for q, i in sorted(factors))
            if len(new := [factor for factor in powers if factor not in labels]) <= len(letters):
                labels |= {factor: letters.pop(0) for factor in new}
                word = "·".join(labels[factor] + _power(n) for factor, n in powers.items())
                labels[module, position] = word
    return labels


def _power(n: int) -> str:
    return "" if n == 1 else "".join("⁰¹²³⁴⁵⁶⁷⁸⁹"[int(digit)] for digit in str(n))
