"""The three errors that cuppers raises."""

from __future__ import annotations

from cuppers._impl.support import wording


class _Error:
    """`message` has the options that it names as data, and `str` spells them as keywords.

    It is no `Exception` itself, since Dask could then not make a `TooLargeError` again.
    """

    def __init__(self, message: str = "") -> None:
        self.args = (wording.spelled(message),)
        self.message = message

    @property
    def options(self) -> list[wording.Option]:
        """The options that the message names, each with its `keyword` and any `value`."""
        return wording.options_in(self.message)


class InputError(_Error, ValueError):
    """The data or an argument is not valid. It is also a `ValueError`.

    The message says where the fault is, and what to do about it. Warnings from cuppers, in
    contrast, are plain `UserWarning` instances.

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> try:
    ...     cuppers.persistence([[0, 0], [1, np.nan]])
    ... except cuppers.InputError as error:
    ...     print("NaN" in str(error))
    True
    """


class TooLargeError(_Error, MemoryError):
    """The job cannot fit in the memory that is free. It is also a `MemoryError`.

    The message says what would help, such as a threshold or fewer points.

    Examples
    --------
    >>> import cuppers
    >>> try:
    ...     cuppers.spaces.sample_torus(10**14)
    ... except cuppers.TooLargeError:
    ...     print("That is too many points.")
    That is too many points.
    """


class NotComputedError(_Error, LookupError):
    """The result does not hold what was asked for. It is also a `LookupError`.

    The answer may need a higher `maxdim`, which the message then names. It may have been left out
    by `min_length` or `products=False`, or it may be something that a saved file does not keep.
    Above the dimension of a `Filtration` nothing is missing, so barcodes there are empty instead.

    Examples
    --------
    >>> import cuppers
    >>> result = cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
    >>> try:
    ...     result.ordinary(2)
    ... except cuppers.NotComputedError as error:
    ...     print("maxdim=2" in str(error))
    True
    """


def message_of(error: BaseException) -> str:
    """Its text, to be part of another message. Any options in it stay data."""
    return error.message if isinstance(error, _Error) else str(error)
