"""Checks of single arguments. Each returns a plain Python value or raises `InputError`."""

from __future__ import annotations

import math
import numbers

import numpy as np

from cuppers.errors import InputError


def whole(value: object, name: str, least: int = 0) -> int:
    """A whole number that is at least `least`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def real(value: object, name: str) -> float:
    """A number that may be infinite, but is not NaN."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            if not math.isnan(number := float(value)):
                return number
        except OverflowError:
            pass
    raise InputError(f"{name} must be a number, not {value!r}")


def length(value: object, name: str) -> float:
    """A finite number that is not negative."""
    if not 0 <= (number := real(value, name)) < math.inf:
        raise InputError(f"{name} must be a finite number, 0 or more, not {value!r}")
    return number


def flag(value: object, name: str) -> bool:
    """True or false, and nothing that merely counts as one, such as the string "no"."""
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def prime(value: object) -> int:
    """The order of a field that the core supports."""
    p = int(value) if isinstance(value, int | np.integer) else 0
    if 2 <= p < 1 << 15 and all(p % divisor for divisor in range(2, math.isqrt(p) + 1)):
        return p
    raise InputError(f"coeff must be a prime below 32768, such as 2, 3 or 47, not {value!r}")


def threshold(value: object) -> float | None:
    """A threshold, or `None` where there is none."""
    if value is None or (number := real(value, "threshold")) == math.inf:
        return None
    return number


def is_several(value: object) -> bool:
    """Whether an argument has a value for each axis, and not one for all."""
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)
