"""The three errors that cuppers raises, and the one way in which it warns."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType


class InputError(ValueError):
    """The input or an argument is not valid. The message says where, and what to do."""

    __module__ = "cuppers"


class TooLargeError(MemoryError):
    """The job cannot fit in the memory that is free. The message says what would help."""

    __module__ = "cuppers"


class NotComputedError(LookupError):
    """The answer lies beyond `maxdim`, or is not part of a saved result."""

    __module__ = "cuppers"


def warn(message: str) -> None:
    """Issue a `UserWarning` that points at the first caller outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
