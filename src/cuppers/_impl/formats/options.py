"""What a format declares, and what the user has said about how to read a file."""

from __future__ import annotations

import codecs
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from cuppers._impl.filtrations.matrices import DIAGONALS, ZEROS
from cuppers._impl.support.options import Declared, Given
from cuppers._impl.support.wording import listed, option, quoted
from cuppers.errors import InputError

if TYPE_CHECKING:
    from cuppers._impl.formats.source import Source


class Reading(Given):
    """How to parse a file."""

    declared: ClassVar[dict[str, Declared]] = {}
    _general = ("format", "encoding")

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


class Format(NamedTuple):
    """A kind of file. Its reader returns some `Content`, or an array or rows for `layouts`."""

    noun: str  # as in "the option does not apply to a NumPy array"
    read: Callable[[Source, Reading], Any]
    options: tuple[str, ...] = ()  # those of `Reading` that it takes
    name: str | None = None  # by which the option `format` asks for it
    # How it is told, the surest first.
    magic: bytes | Callable[[Source], bool] | None = None  # a pattern of its first bytes, or a test
    words: Callable[[Source, Reading], bool] | None = None  # a test of its text
    files: str | Callable[[Source], bool] | None = None  # a pattern in its name, or a test
    folder: Callable[[Source], bool] | None = None  # a test of a folder


def _check_encoding(name: object) -> None:
    try:
        "".encode(codecs.lookup(str(name)).name)
    except (LookupError, ValueError):
        raise InputError(f"{option('encoding')}: no text encoding is called {name!r}") from None


Reading.declare(
    "format", "What the file holds, where neither its content nor its name shows that.", metavar="F"
)
Reading.declare(
    "encoding",
    "The encoding of text that is not UTF-8, such as cp1252 or utf-16.",
    metavar="NAME",
    default="utf-8-sig",
    check=_check_encoding,
)
NAME = Reading.declare("name", "Which complex, array or sheet to use, in a file of several.")
FRAME = Reading.declare(
    "frame", "Which frame of a trajectory or a time series to use, counting from 0.", int, "N"
)
COLUMNS = Reading.declare(
    "columns", "The columns to use, by name or by number from 1: x,y,z or 2-4 or 2-.", str, "LIST"
)
HEADER = Reading.declare(
    "header", "Whether the first row names the columns, where that does not show.", bool
)
DECIMAL = Reading.declare("decimal", "The decimal mark, where it does not show.", (".", ","))
TRANSPOSE = Reading.declare(
    "transpose", "Take the columns of a table for its rows.", bool, default=False
)
CORRELATION = Reading.declare(
    "correlation", "The file holds correlations C; take 1 - C as distances.", bool, default=False
)
OF_MATRICES = (
    CORRELATION,
    Reading.declare("zeros", "Whether 0 in a matrix is an edge of length 0, or no edge.", ZEROS),
    Reading.declare(
        "diagonal", "Whether a matrix's diagonal is the vertices' values, or zero.", DIAGONALS
    ),
)
# The options that say what numbers mean, whichever kind of file holds them.
OF_ARRAYS = (COLUMNS, TRANSPOSE, *OF_MATRICES)


def refuse(what: str, **options: object) -> None:
    """Raise if any of `options`, none of which applies to `what`, was given."""
    for keyword, value in options.items():
        # Of the switches, only `header` says something by being off.
        if value is not None and (value is not False or keyword == "header"):
            raise InputError(f"{option(keyword)} does not apply to {what}")


def as_format(name: str) -> str:
    """How the user asks for a format."""
    return option("format", name)
