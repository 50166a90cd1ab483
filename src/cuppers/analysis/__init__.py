"""The questions that users bring: is it a torus, where on it, is it quasi-periodic, and batches.

Each name is loaded at its first use, so that a batch does not wait for SciPy.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "CircularCoordinates",
    "Quasiperiodicity",
    "TorusTest",
    "circular_coordinates",
    "persistence_many",
    "quasiperiodicity",
    "quasiperiodicity_blocks",
    "sliding_window",
    "torus_test",
]

# A public name, and the module that defines it. List it in `__all__` and just below as well.
_LAZY = {
    "CircularCoordinates": "cuppers.analysis.coordinates.circular",
    "Quasiperiodicity": "cuppers.analysis.signals.quasiperiodicity",
    "TorusTest": "cuppers.analysis.torus.verdict",
    "circular_coordinates": "cuppers.analysis.coordinates.circular",
    "persistence_many": "cuppers._impl.batch.many",
    "quasiperiodicity": "cuppers.analysis.signals.quasiperiodicity",
    "quasiperiodicity_blocks": "cuppers.analysis.signals.quasiperiodicity",
    "sliding_window": "cuppers.analysis.signals.windows",
    "torus_test": "cuppers.analysis.torus.verdict",
}

if TYPE_CHECKING:
    from cuppers._impl.batch.many import persistence_many
    from cuppers.analysis.coordinates.circular import CircularCoordinates, circular_coordinates
    from cuppers.analysis.signals.quasiperiodicity import (
        Quasiperiodicity,
        quasiperiodicity,
        quasiperiodicity_blocks,
    )
    from cuppers.analysis.signals.windows import sliding_window
    from cuppers.analysis.torus.verdict import TorusTest, torus_test
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(importlib.import_module(_LAZY[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
