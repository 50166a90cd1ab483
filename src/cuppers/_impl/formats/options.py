"""What the user has said about how to read a file. An option that does not apply is an error."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from cuppers._impl.support import arguments
from cuppers._impl.support.wording import listed, option, quoted
from cuppers.errors import InputError

# The options that say what numbers mean, whichever kind of file holds them.
OF_ARRAYS = ("columns", "transpose", "correlation")


@dataclass(frozen=True)
class Reading:
    """The options of reading, each as in `cuppers.read`. None leaves the matter to the file."""

    format: str | None = None
    columns: str | Sequence[str | int] | None = None
    header: bool | None = None
    decimal: str | None = None
    name: str | None = None
    transpose: bool = False
    correlation: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{option('decimal')} is '.' or ',', not {self.decimal!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header is True, False or None, not {self.header!r}")
        arguments.flag(self.transpose, "transpose")
        arguments.flag(self.correlation, "correlation")

    def allow(self, what: str, *allowed: str) -> None:
        """Refuse every option but the format and `allowed`, because the file is `what`."""
        kept = ("format", *allowed)
        refuse(what, **{key: value for key, value in vars(self).items() if key not in kept})

    def choose(self, names: Collection[str], things: str) -> str:
        """The one that is meant of the `things` in a file: "arrays", "sheets", "lists"."""
        if self.name is None and len(names) == 1:
            return next(iter(names))
        if self.name is not None and str(self.name) in names:
            return str(self.name)
        if not names:
            raise InputError(f"it holds no {things} of numbers")
        problem = f"it holds {len(names):,} {things}"
        if self.name is not None:
            problem = f"it has no {quoted(str(self.name))}"
        raise InputError(f"{problem}; choose with {option('name')} from {listed(list(names), 30)}")


def refuse(what: str, **options: object) -> None:
    """Raise if any of `options`, none of which applies to `what`, was given."""
    for keyword, value in options.items():
        # Of the switches, only `header` says something by being off.
        if value is not None and (value is not False or keyword == "header"):
            raise InputError(f"{option(keyword)} does not apply to {what}")


def as_format(name: str) -> str:
    """How the user asks for a format."""
    return option("format", name)
