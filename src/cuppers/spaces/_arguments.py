"""Checks of the numbers that name a space or size a sample."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from cuppers._impl.support.arguments import real
from cuppers.errors import InputError


def finite(value: object, name: str) -> float:
    """`value` as a finite float."""
    if math.isinf(number := real(value, name)):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number


def integers(value: object, name: str) -> list[int]:
    """One integer or several, of either sign, as a list."""
    listed: list[Any] = list(value) if isinstance(value, Iterable) else [value]
    if any(isinstance(x, bool) or not isinstance(x, int | np.integer) for x in listed):
        raise InputError(f"{name} must consist of integers, not {value!r}")
    return list(map(int, listed))
