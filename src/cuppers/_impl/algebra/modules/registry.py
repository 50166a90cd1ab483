"""The registry of the kinds of module, and the name of one module."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cuppers._impl.algebra.modules.kind import Key, Kind
from cuppers._impl.algebra.modules.massey import MASSEY
from cuppers._impl.algebra.modules.products import CUP, ORDINARY, PARTITION
from cuppers._impl.algebra.modules.steenrod import STEENROD
from cuppers._impl.algebra.options import Options

KINDS = {kind.name: kind for kind in (ORDINARY, CUP, PARTITION, STEENROD, MASSEY)}
OPERATIONS = {name: kind.operation for name, kind in KINDS.items() if kind.operation is not None}


class Module(NamedTuple):
    """A persistence module in one degree."""

    name: str
    key: Key
    degree: int

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]

    def as_saved(self) -> dict[str, object]:
        members: dict[str, object] = {"module": self.name}
        if self.kind.key_name is not None:
            members[self.kind.key_name] = self.key if self.kind.key_is_list else self.key[0]
        return members | {"degree": self.degree}

    def __str__(self) -> str:
        return self.kind.title(self.key, self.degree)


@functools.cache
def ordinary(degree: int) -> Module:
    return Module(ORDINARY.name, (), degree)


def cup(k: int, degree: int) -> Module:
    return Module(CUP.name, (k,), degree)


def product(key: Sequence[int], degree: int) -> Module:
    """A partition's module by its parts, or a k-cup module by k alone."""
    return Module((PARTITION if key[1:] else CUP).name, tuple(key), degree)


def asked(**operations: object) -> list[str]:
    """The operations whose keywords are true."""
    for name in operations:
        if name not in OPERATIONS:
            raise TypeError(f"unexpected keyword {name!r}; there are {', '.join(OPERATIONS)}")
    return [name for name in OPERATIONS if operations.get(name)]


def check_operations(names: Iterable[str], options: Options) -> None:
    """Raises unless a result with these options can have these operations."""
    for name in names:
        OPERATIONS[name].check(options)
