"""Pieces of messages, kept short and printable whatever the file holds."""

from __future__ import annotations

from collections.abc import Sequence

from cuppers._errors import InputError

_MEANINGS = {
    "point-cloud": "one point a row",
    "distance": "a full distance matrix",
    "lower-distance": "a lower triangle, Ripser's order",
    "upper-distance": "an upper triangle, the order of pdist",
    "sparse": "i, j and their distance",
    "simplices": "vertices, then a value",
    "facets": "the vertices of one facet a row",
}


def counted(number: int, one: str, many: str | None = None) -> str:
    """ "1 point", "1,200 points"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def quoted(text: str) -> str:
    """A piece of the file, in quotes."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: Sequence[str], most: int = 12) -> str:
    """The first of `names`, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def ambiguous(why: str, formats: Sequence[str]) -> InputError:
    """The error for a file that could be any of `formats`."""
    choices = " or ".join(f"--format {name} ({_MEANINGS[name]})" for name in formats)
    return InputError(f"{why}; say what the file holds with {choices}")
