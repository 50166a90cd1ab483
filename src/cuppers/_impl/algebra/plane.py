"""The bars of a flat image that is not periodic, found without an engine. It has no products.

The result makes its engine when it is first asked for cells, cycles, cocycles or a ring.
"""

from __future__ import annotations

from cuppers._impl import native
from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.modules.registry import Module
from cuppers._impl.algebra.options import Options
from cuppers._impl.algebra.record import Table, bars_of
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.filtrations.cubical import Cubical
from cuppers._impl.support.watch import Watch


def plane_tables(source: Filtered, maxdim: int, options: Options) -> dict[Module, Table] | None:
    """The tables that an engine would give, or `None` if it takes one to find them."""
    if options.relative or not isinstance(source, Cubical) or source.periodic != (False, False):
        return None
    with Watch(source._kind.remedy, options.threads, options.progress) as watch:
        found = native.plane_modules(
            source._padded, source.cells == "top", min(maxdim, 2), options.min_length, watch
        )
    if found is None:
        return None
    return {registry.ordinary(q): Table(bars_of(each.bars())) for q, each in enumerate(found)}
