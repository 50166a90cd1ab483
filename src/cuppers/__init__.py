"""Persistent cup products.

    >>> result = cuppers.persistence(points)
    >>> result.cup()  # is there a torus?

What is slow to import is loaded at its first use.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from cuppers._impl import old_paths
from cuppers._impl.algebra.barcode import Bar, Barcode
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.compare.distances import bottleneck, wasserstein
from cuppers._impl.filtrations.cech import Cech
from cuppers._impl.filtrations.explicit import Filtration
from cuppers._impl.filtrations.rips import Rips
from cuppers._impl.support.errors import InputError, NotComputedError, TooLargeError

__version__ = "0.1.0"

old_paths.register()

__all__ = [
    "Bar",
    "Barcode",
    "Cech",
    "Filtration",
    "InputError",
    "NotComputedError",
    "Persistence",
    "Rips",
    "TooLargeError",
    "bottleneck",
    "load",
    "persistence",
    "read",
    "wasserstein",
]

_SUBPACKAGES = ("analysis", "plot", "reference", "sklearn", "spaces")

# A public name, and the module that defines it. List it in `__all__` and just below as well.
_LAZY: dict[str, str] = {
    "load": "cuppers._impl.algebra.saved",
    "read": "cuppers._impl.formats.read",
}

if TYPE_CHECKING:
    import cuppers.analysis as analysis  # noqa: F401
    import cuppers.plot as plot  # noqa: F401
    import cuppers.reference as reference  # noqa: F401
    import cuppers.spaces as spaces  # noqa: F401
    from cuppers._impl.algebra.saved import load
    from cuppers._impl.formats.read import read
else:

    def __getattr__(name: str) -> object:
        if name in _SUBPACKAGES:
            return importlib.import_module(f"cuppers.{name}")
        if name in _LAZY:
            return getattr(importlib.import_module(_LAZY[name]), name)
        raise AttributeError(f"module 'cuppers' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *_SUBPACKAGES, "__version__"})
