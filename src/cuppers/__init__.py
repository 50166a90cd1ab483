"""Persistent cup products.

    >>> result = cuppers.persistence(points)
    >>> result.cup()  # is there a torus?

Each name is loaded at its first use.
"""

from typing import TYPE_CHECKING

from cuppers._impl import old_paths as _old_paths
from cuppers._impl.support import lazy as _lazy

__version__ = "0.2.0"

_PUBLIC = {
    "Bar": "cuppers._impl.algebra.barcode",
    "Barcode": "cuppers._impl.algebra.barcode",
    "Cech": "cuppers._impl.filtrations.cech",
    "Comparison": "cuppers._impl.compare.stability",
    "Cubical": "cuppers._impl.filtrations.cubical",
    "Element": "cuppers._impl.algebra.ring",
    "Filtration": "cuppers._impl.filtrations.explicit",
    "InputError": "cuppers._impl.support.errors",
    "MasseyProduct": "cuppers._impl.algebra.ring",
    "NotComputedError": "cuppers._impl.support.errors",
    "Persistence": "cuppers._impl.algebra.result",
    "Ring": "cuppers._impl.algebra.ring",
    "Rips": "cuppers._impl.filtrations.rips",
    "Shape": "cuppers._impl.algebra.shape",
    "TooLargeError": "cuppers._impl.support.errors",
    "bottleneck": "cuppers._impl.compare.distances",
    "compare": "cuppers._impl.compare.stability",
    "dtm": "cuppers._impl.filtrations.weights",
    "export": "cuppers._impl.formats.export",
    "load": "cuppers._impl.formats.load",
    "persistence": "cuppers._impl.algebra.persistence",
    "read": "cuppers._impl.formats.read",
    "shape": "cuppers._impl.algebra.shape",
    "wasserstein": "cuppers._impl.compare.distances",
}
_PACKAGES = {
    name: f"cuppers.{name}" for name in ("analysis", "plot", "reference", "sklearn", "spaces")
}

if TYPE_CHECKING:
    from cuppers import analysis as analysis
    from cuppers import plot as plot
    from cuppers import reference as reference
    from cuppers import sklearn as sklearn
    from cuppers import spaces as spaces
    from cuppers._impl.algebra.barcode import Bar as Bar
    from cuppers._impl.algebra.barcode import Barcode as Barcode
    from cuppers._impl.algebra.persistence import persistence as persistence
    from cuppers._impl.algebra.result import Persistence as Persistence
    from cuppers._impl.algebra.ring import Element as Element
    from cuppers._impl.algebra.ring import MasseyProduct as MasseyProduct
    from cuppers._impl.algebra.ring import Ring as Ring
    from cuppers._impl.algebra.shape import Shape as Shape
    from cuppers._impl.algebra.shape import shape as shape
    from cuppers._impl.compare.distances import bottleneck as bottleneck
    from cuppers._impl.compare.distances import wasserstein as wasserstein
    from cuppers._impl.compare.stability import Comparison as Comparison
    from cuppers._impl.compare.stability import compare as compare
    from cuppers._impl.filtrations.cech import Cech as Cech
    from cuppers._impl.filtrations.cubical import Cubical as Cubical
    from cuppers._impl.filtrations.explicit import Filtration as Filtration
    from cuppers._impl.filtrations.rips import Rips as Rips
    from cuppers._impl.filtrations.weights import dtm as dtm
    from cuppers._impl.formats.export import export as export
    from cuppers._impl.formats.load import load as load
    from cuppers._impl.formats.read import read as read
    from cuppers._impl.support.errors import InputError as InputError
    from cuppers._impl.support.errors import NotComputedError as NotComputedError
    from cuppers._impl.support.errors import TooLargeError as TooLargeError
else:
    __all__ = list(_PUBLIC)
    __getattr__ = _lazy.getter(__name__, _PUBLIC | _PACKAGES)


def __dir__() -> list[str]:
    return sorted([*_PUBLIC, *_PACKAGES, "__version__"])


_old_paths.register()
