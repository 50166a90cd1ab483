"""The question that is put to the user when a file could be in several formats."""

from __future__ import annotations

from collections.abc import Sequence

from cuppers._impl.support.errors import InputError

_MEANINGS = {
    "point-cloud": "one point a row",
    "distance": "a full distance matrix",
    "lower-distance": "a lower triangle, Ripser's order",
    "upper-distance": "an upper triangle, the order of pdist",
    "sparse": "i, j and their distance",
    "simplices": "vertices, then a value",
    "facets": "the vertices of one facet a row",
}


def ambiguous(why: str, formats: Sequence[str]) -> InputError:
    """The error for a file that could be any of `formats`."""
    choices = " or ".join(f"--format {name} ({_MEANINGS[name]})" for name in formats)
    return InputError(f"{why}; say what the file holds with {choices}")
