"""Opens a saved result. That runs no code."""

from __future__ import annotations

import json
import re
from typing import Any

from cuppers._impl.algebra.restore import restore
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.formats.source import Path, Source, blaming, open_source
from cuppers._impl.support.memory import require, without_collecting
from cuppers.errors import InputError


def load(path: Path) -> Persistence:
    """Open a result that `Persistence.save` or `cuppers run` wrote.

    Opening a file runs no code. To open data rather than a result, use `cuppers.read`.

    Parameters
    ----------
    path : str or path-like
        The JSON file.

    Returns
    -------
    Persistence
        It has every barcode, factor, cell and cup-length. A saved file does not hold the data, so
        asking for a cycle, a cocycle or a ring raises `NotComputedError`.

    Examples
    --------
    >>> import cuppers
    >>> import tempfile
    >>> result = cuppers.persistence(cuppers.spaces.torus())
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result.save(f"{folder}/torus.json")
    ...     cuppers.load(f"{folder}/torus.json").cup()
    <Barcode: [2, inf) in degree 2>
    """
    with blaming(path), without_collecting():
        return Persistence(restore(document_of(open_source(path))))


def is_saved(source: Source) -> bool:
    # The nulls and the mark are there if a shell has made UTF-16 of it.
    opening = b"" if source.is_folder else source.head.lstrip(b"\0\xef\xbb\xbf\xfe\xff \t\r\n")
    return opening.startswith(b"{") and bool(
        re.search(rb'"format"\s*:\s*"cuppers"', source.data.replace(b"\0", b""))
    )


def document_of(source: Source) -> Any:
    """Strict JSON: no NaN, and no key twice."""
    require(40 * len(source.data), "its bars", "use a smaller file")
    try:
        return json.loads(source.data, parse_constant=_no_constant, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        if b'"cuppers"' not in source.data[:200].replace(b"\0", b""):
            raise InputError("it is not a saved result; data is opened with cuppers.read") from None
        if isinstance(error, json.JSONDecodeError) and error.msg == "Extra data":
            raise InputError(f"more follows the result, on line {error.lineno}") from None
        raise InputError(f"the saved result is damaged or cut short: {error}") from None


def _no_constant(name: str) -> None:
    raise ValueError(f"{name} is not JSON")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError("an object repeats a key")
    return members
