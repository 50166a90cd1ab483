"""Persistent cup products."""

from cuppers._errors import InputError, NotComputedError, TooLargeError

__all__ = ["InputError", "NotComputedError", "TooLargeError"]
