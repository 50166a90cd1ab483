"""The questions that users bring, each answered by one call.

The names are listed in `__init__.pyi`, and each is loaded at its first use.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
