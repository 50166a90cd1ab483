"""The cup-length function and its diagram, read off the k-cup barcodes.

An ordinary bar of positive degree counts as a product of one class.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cuppers._impl.algebra.modules.products import CUP, ORDINARY
from cuppers._impl.algebra.record import Record
from cuppers._impl.support.arrays import Values


def _bars_by_k(record: Record) -> Iterator[tuple[int, Values]]:
    for module, table in record.tables.items():
        if module.kind is CUP:
            yield module.key[0], table.bars
        elif module.kind is ORDINARY and module.degree > 0:
            yield 1, table.bars


def cup_length(record: Record, a: float, b: float) -> int:
    spanning = (k for k, bars in _bars_by_k(record) if ((bars[:, 0] <= a) & (b < bars[:, 1])).any())
    return max(spanning, default=0)


def diagram(record: Record) -> Values:
    """The rows (birth, death, k) that no other with at least the same k contains."""
    blocks = [np.column_stack([bars, np.full(len(bars), k)]) for k, bars in _bars_by_k(record)]
    rows = np.concatenate([np.empty((0, 3)), *blocks])
    # In this order, whatever contains a row comes before it.
    rows = rows[np.lexsort((-rows[:, 2], -rows[:, 1], rows[:, 0]))]
    kept = []
    for k in range(int(rows[:, 2].max(initial=0)), 0, -1):
        rivals = rows[rows[:, 2] >= k]
        reached = np.concatenate([[-np.inf], np.maximum.accumulate(rivals[:-1, 1])])
        kept.append(rivals[(rivals[:, 1] > reached) & (rivals[:, 2] == k)])
    return np.concatenate([np.empty((0, 3)), *kept])
