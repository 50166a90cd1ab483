"""Saved results that say what they were made from, so that a batch can skip what is done.

A result counts as done only if it is whole, and its input, options and version are the same.
"""

from __future__ import annotations

import hashlib

import cuppers
from cuppers._impl.algebra.record import Record
from cuppers._impl.algebra.restore import restore
from cuppers._impl.algebra.saved import save
from cuppers._impl.formats.load import document_of
from cuppers._impl.formats.source import open_source
from cuppers._impl.support.errors import InputError


def fingerprint(options: object, *contents: bytes) -> str:
    """A digest of this version, the `repr` of the options, and the input."""
    digest = hashlib.sha256(ascii((cuppers.__version__, options, *map(len, contents))).encode())
    for content in contents:
        digest.update(content)
    return digest.hexdigest()


def keep(path: str, record: Record, made_from: str) -> None:
    """Save `record` with the fingerprint of what it was made from."""
    save(record, path, fingerprint=made_from)


def recall(path: str, made_from: str) -> Record | None:
    """What `keep` saved under this fingerprint, or `None` if there is anything else, or nothing."""
    try:
        document = document_of(open_source(path))
        record = restore(document)
    except InputError:
        return None
    return record if document.get("fingerprint") == made_from else None
