"""The questions that users bring: is it a torus, is it quasi-periodic, and many inputs at once.

Each name is loaded at its first use, so that a batch does not wait for SciPy.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "Quasiperiodicity",
    "TorusTest",
    "persistence_many",
    "quasiperiodicity",
    "quasiperiodicity_blocks",
    "sliding_window",
    "torus_test",
]

# A public name, and the module that defines it. List it in `__all__` and just below as well.
_LAZY = {
    "Quasiperiodicity": "_quasiperiodicity",
    "TorusTest": "_torus._test",
    "persistence_many": "_many",
    "quasiperiodicity": "_quasiperiodicity",
    "quasiperiodicity_blocks": "_quasiperiodicity",
    "sliding_window": "_windows",
    "torus_test": "_torus._test",
}

if TYPE_CHECKING:
    from cuppers.analysis._many import persistence_many
    from cuppers.analysis._quasiperiodicity import (
        Quasiperiodicity,
        quasiperiodicity,
        quasiperiodicity_blocks,
    )
    from cuppers.analysis._torus._test import TorusTest, torus_test
    from cuppers.analysis._windows import sliding_window
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(importlib.import_module(f"{__name__}.{_LAZY[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
