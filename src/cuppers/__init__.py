"""Persistent cup products: the loops and voids of data, and how they fit together.

Start with `persistence`, which takes points or distances, or what `read` finds in a file.
`cuppers.analysis` answers whole questions, such as what shape a noisy recording has.

>>> import cuppers
>>> points = cuppers.spaces.sample_flat_torus(300, seed=0)
>>> cuppers.persistence(points).cup()[0].length > 0.5  # a torus has a long product
True
"""

import lazy_loader as _lazy_loader

from cuppers._impl import old_pickles as _old_pickles

__version__ = "0.3.0"

# The names are listed in `__init__.pyi`, and each is loaded at its first use.
__getattr__, __dir__, _names = _lazy_loader.attach_stub(__name__, __file__)
# `import *` leaves out the packages, as some of them need extras.
_UNLISTED = {"_restored", "analysis", "plot", "reference", "sklearn", "spaces"}
__all__ = [name for name in _names if name not in _UNLISTED]

_old_pickles.register()
