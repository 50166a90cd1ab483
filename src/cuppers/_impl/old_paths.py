"""Keeps importable the private modules that the pickles of version 0.1.0 name.

Later pickles name only public paths, so this list never grows.
"""

from __future__ import annotations

import importlib
import sys
from types import ModuleType

# For each old module, its classes and where they are now.
_MOVED = {
    "cuppers.algebra._barcode": {"Bar": "cuppers", "Barcode": "cuppers"},
    "cuppers.algebra._record": {
        "Module": "cuppers._impl.algebra.modules.registry",
        "Record": "cuppers._impl.algebra.record",
        "Table": "cuppers._impl.algebra.record",
    },
    "cuppers.algebra._result": {"Persistence": "cuppers"},
    "cuppers.analysis._quasiperiodicity": {"Quasiperiodicity": "cuppers.analysis"},
    "cuppers.analysis._torus._test": {"TorusTest": "cuppers.analysis"},
    "cuppers.filtrations._base": {"Description": "cuppers._impl.filtrations.base"},
    "cuppers.filtrations._cech": {"Cech": "cuppers"},
    "cuppers.filtrations._distances": {
        "Dense": "cuppers._impl.filtrations.matrices",
        "Sparse": "cuppers._impl.filtrations.matrices",
    },
    "cuppers.filtrations._explicit": {"Filtration": "cuppers"},
    "cuppers.filtrations._rips": {"Rips": "cuppers"},
}
_PACKAGES = ("cuppers.algebra", "cuppers.analysis._torus", "cuppers.filtrations")


class _OldModule(ModuleType):
    """It imports nothing until a pickle asks for a class."""

    def __getattr__(self, name: str) -> object:
        if (path := _MOVED.get(self.__name__, {}).get(name)) is None:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(path), name)


def register() -> None:
    for name in (*_PACKAGES, *_MOVED):
        sys.modules[name] = _OldModule(name)
