"""What the readers that call a library share: its errors become ours, and no claim is believed."""

from __future__ import annotations

import logging
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from cuppers._impl.support.memory import require
from cuppers.errors import InputError

# An entry as it is read and as a float64, and the least that any filtration adds to those.
_BYTES_AN_ENTRY = 24


@contextmanager
def reading_as(what: str) -> Iterator[None]:
    """Whatever a library raises means a damaged file; it passes on the errors of its own tools."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"the {what} is damaged or cut short ({cause})") from None


@contextmanager
def complaints(logger: str) -> Iterator[None]:
    """Some libraries log the damage that they meet, and go on with what is left."""

    def stop(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR or (
            logger == "tifffile" and "missing" in record.getMessage()
        ):
            found.append(record.getMessage())
        return False

    found: list[str] = []
    logging.getLogger(logger).addFilter(stop)
    try:
        yield
    finally:
        logging.getLogger(logger).removeFilter(stop)
    if found:
        raise ValueError(found[0])


def foresee(shape: Sequence[int]) -> None:
    """Refuse, from its header, an array that cannot fit."""
    sides = [int(side) for side in shape]
    what = f"an array of {' × '.join(f'{side:,}' for side in sides)}"
    require(_BYTES_AN_ENTRY * min(math.prod(sides), 10**30), what, "crop it, or downsample it")
