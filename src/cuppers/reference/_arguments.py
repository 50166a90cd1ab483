"""Checks of what the paper's algorithms are called with."""

from __future__ import annotations

from collections.abc import Iterable

from cuppers._impl.support.arguments import whole
from cuppers.errors import InputError
from cuppers.reference._filtration import SimplexwiseFiltration


def check_filtration(K: object) -> None:
    if not isinstance(K, SimplexwiseFiltration):
        raise InputError(
            f"K must be a SimplexwiseFiltration, not a {type(K).__name__}; "
            "make one with cuppers.reference.SimplexwiseFiltration(filtration)"
        )


def partition(parts: Iterable[int]) -> tuple[int, ...]:
    """The parts in ascending order."""
    listed = list(parts) if isinstance(parts, Iterable) else []
    if len(listed) < 2:
        raise InputError(f"a partition is two or more positive integers, as (1, 2), not {parts!r}")
    return tuple(sorted(whole(part, "each part", 1) for part in listed))
