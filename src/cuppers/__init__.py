"""Persistent cup products.

    >>> result = cuppers.persistence(points)
    >>> result.cup()  # is there a torus?

The names are listed in `__init__.pyi`, and each is loaded at its first use.
"""

import lazy_loader as _lazy_loader

from cuppers._impl import old_pickles as _old_pickles

__version__ = "0.3.0"

__getattr__, __dir__, _names = _lazy_loader.attach_stub(__name__, __file__)
# `import *` leaves out the packages, as some of them need extras.
_UNLISTED = {"_restored", "analysis", "plot", "reference", "sklearn", "spaces"}
__all__ = [name for name in _names if name not in _UNLISTED]

_old_pickles.register()
