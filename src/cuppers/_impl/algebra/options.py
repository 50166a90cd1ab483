"""The arguments of `persistence`, checked once."""

from __future__ import annotations

from dataclasses import dataclass, field

from cuppers._impl.support import arguments

# A simplex of dimension MAX_MAXDIM + 2 has more faces than the engine can number.
MAX_MAXDIM = 30


@dataclass(frozen=True)
class Options:
    """Each is as in `persistence`. Those that change no answer are left out of `==` and `repr`."""

    maxdim: int | None = None
    coeff: int = 2
    relative: bool = False
    min_length: float = 0.0
    products: bool = True
    threads: int | None = field(default=None, compare=False, repr=False)
    progress: bool | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "coeff": arguments.prime(self.coeff),
            "relative": arguments.flag(self.relative, "relative"),
            "min_length": arguments.length(self.min_length, "min_length"),
            "products": arguments.flag(self.products, "products"),
        }
        if self.maxdim is not None:
            checked["maxdim"] = arguments.whole(self.maxdim, "maxdim")
        if self.threads is not None:
            checked["threads"] = arguments.whole(self.threads, "threads", 1)
        if self.progress is not None:
            checked["progress"] = arguments.flag(self.progress, "progress")
        vars(self).update(checked)  # as plain Python values
