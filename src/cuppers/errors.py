"""The three errors that cuppers raises."""

from __future__ import annotations

from cuppers._impl.support import wording


class _Error(Exception):
    """`message` has the options that it names as data, and `str` spells them as keywords."""

    def __init__(self, message: str = "") -> None:
        super().__init__(wording.spelled(message))
        self.message = message

    @property
    def options(self) -> list[wording.Option]:
        """The options that the message names, each with its `keyword` and any `value`."""
        return wording.options_in(self.message)


class InputError(_Error, ValueError):
    """The input or an argument is not valid. The message says where, and what to do."""


class TooLargeError(_Error, MemoryError):
    """The job cannot fit in the memory that is free. The message says what would help."""


class NotComputedError(_Error, LookupError):
    """The answer lies beyond `maxdim`, or is not part of a saved result."""


def message_of(error: BaseException) -> str:
    """Its text, to be part of another message. Any options in it stay data."""
    return error.message if isinstance(error, _Error) else str(error)
