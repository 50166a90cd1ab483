"""Checks of the numbers that name a space or size a sample."""

from __future__ import annotations

import math
from numbers import Integral, Real

from cuppers._errors import InputError


def integer(name: str, value: object, least: int | None = None) -> int:
    """`value` as an int, which must be at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be an integer, not {value!r}")
    if least is not None and int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    return int(value)


def finite(name: str, value: object) -> float:
    """`value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return float(value)
