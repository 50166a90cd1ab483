"""Pieces of messages, kept short and printable whatever the input holds.

A message names an option through `option`, so that a program reads of a keyword, and the command
line of a flag.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_as_flags = ContextVar("options are spelled as flags", default=False)
_FLAGS = {"n_jobs": "jobs", "client": "scheduler"}


def option(keyword: str, value: object = None) -> str:
    """`header=False` or `--no-header`; `format="off"` or `--format off`; `name` or `--name`."""
    if not _as_flags.get():
        if value is None:
            return keyword
        return f'{keyword}="{value}"' if isinstance(value, str) else f"{keyword}={value}"
    flag = _FLAGS.get(keyword, keyword).replace("_", "-")
    if value is None or value is True:
        return f"--{flag}"
    return f"--no-{flag}" if value is False else f"--{flag} {value}"


def speaks_in_flags() -> bool:
    """Whether the command line is the reader. A worker must be told."""
    return _as_flags.get()


@contextmanager
def speaking_in_flags(as_flags: bool = True) -> Iterator[None]:
    token = _as_flags.set(as_flags)
    try:
        yield
    finally:
        _as_flags.reset(token)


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
