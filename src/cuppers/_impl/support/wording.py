"""Pieces of messages, kept short and printable whatever the input holds.

A message names an option through `option`. The option stays data in the message until that is
shown, so that a program reads of a keyword, and the command line of a flag.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

# Characters of no script set an option apart. `quoted` and `printable` escape them in users' text.
_OPTION = re.compile("\ue000(\\w+)(?:=([^\ue001]*))?\ue001")
# Controls, line breaks, changes of direction, bytes that were no text, and what XML forbids.
_UNPRINTABLE = re.compile(r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\ue001\ufffe\uffff]")


class Option(NamedTuple):
    """A keyword, and perhaps a value for it as Python writes that."""

    keyword: str
    value: str | None = None

    def __str__(self) -> str:
        return self.keyword if self.value is None else f"{self.keyword}={self.value}"


def option(keyword: str, value: object = None) -> str:
    """A piece of a message, which is shown as `header=False` or as `--no-header`."""
    written = f'"{printable(value)}"' if isinstance(value, str) else str(value)
    return f"\ue000{Option(keyword, None if value is None else written)}\ue001"


def options_in(message: str) -> list[Option]:
    return [Option(*match.groups()) for match in _OPTION.finditer(message)]


def spelled(message: str, spell: Callable[[Option], str] = str) -> str:
    """A message as it is shown, by default to a program."""
    return _OPTION.sub(lambda match: spell(Option(*match.groups())), message)


def printable(text: str) -> str:
    """A user's text with escapes for whatever a terminal or XML would not take as text."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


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
