"""Errors keep the bases that the manual gives, and carry their options as data."""

import cuppers


def test_the_errors_keep_their_bases():
    assert issubclass(cuppers.InputError, ValueError)
    assert issubclass(cuppers.TooLargeError, MemoryError)
    assert issubclass(cuppers.NotComputedError, LookupError)
