"""What the rest of the package needs to know of a kind of module."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from cuppers._impl import native
from cuppers._impl.algebra.options import Options
from cuppers._impl.support.watch import Watch

# Tells apart the modules of one kind and degree.
Key = tuple[int, ...]


@dataclass(frozen=True)
class Operation:
    """What makes the modules of a kind that is computed only when it is asked for."""

    compute: Callable[[native.Cohomology, Key, int, Watch], native.Module]
    # Raises, and says why, if a result with these options cannot have them.
    check: Callable[[Options], None]
    # The help of its flag.
    help: str


@dataclass(frozen=True)
class Kind:
    # As a saved file has it. For an operation, also its keyword and its flag.
    name: str
    # Its bars, in a sentence.
    plural: str
    title: Callable[[Key, int], str]
    # The key and degree of each module, through a degree.
    modules: Callable[[int], Iterable[tuple[Key, int]]]
    # The member that holds a key in a saved file: one integer, or a list of them.
    key_name: str | None = None
    key_is_list: bool = False
    # How many degrees beyond `maxdim` it reaches.
    reach: int = 1
    # Given the degrees of a bar's factors, whether they fit the key. None if it has no factors.
    fits: Callable[[Key, tuple[int, ...]], bool] | None = None
    # Whether each bar names the one ordinary bar that its leading term is made from.
    squares: bool = False
    # Whether its bars have cells and cycles.
    has_cells: bool = True
    operation: Operation | None = None
    # The first version of the saved format that has it.
    version: int = 1
