"""Saved results that say what they were made from, so that a batch can skip what is done.

A result counts as done only if it is whole, and its input, options and version are the same.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

import cuppers
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.restore import restore
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.load import document_of
from cuppers._impl.formats.source import open_source
from cuppers.errors import InputError


def fingerprint(*parts: object) -> str:
    """A digest of this version and of the content of options, bytes, arrays and filtrations."""
    digest = hashlib.sha256()
    for piece in _pieces((cuppers.__version__, *parts)):
        digest.update(piece)
    return digest.hexdigest()


def _pieces(part: object) -> Iterator[Any]:
    if isinstance(part, Filtered):
        yield from _pieces((type(part).__name__, part._plain()))
    elif isinstance(part, dict):
        yield from _pieces(sorted(part.items()))
    elif isinstance(part, tuple | list):
        yield f"{len(part)} parts".encode()
        for each in part:
            yield from _pieces(each)
    elif isinstance(part, np.ndarray):
        yield f"{part.dtype.str}{part.shape}".encode()
        yield ascii(part.tolist()).encode() if part.dtype == object else np.ascontiguousarray(part)
    elif isinstance(part, bytes):
        yield f"{len(part)} bytes".encode()
        yield part
    else:
        yield f"{part!a};".encode()


def recall(path: str, made_from: str) -> tuple[Record, list[str]] | None:
    """What was saved under this fingerprint, with the warnings that came with it, or `None`."""
    try:
        document = document_of(open_source(path))
        record = restore(document)
    except InputError:
        return None
    warnings = document.get("warnings", [])
    if document.get("fingerprint") != made_from or not isinstance(warnings, list):
        return None
    return record, list(map(str, warnings))
