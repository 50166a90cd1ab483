import warnings

import pytest

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import source_of
from cuppers._impl.support.warning import warnings_to
from cuppers.cli._flags import in_flags
from cuppers.errors import InputError


@pytest.fixture
def content():
    """Parse text or bytes as the command line would a file of this name."""

    def parsed(data, file="input.txt", **options):
        data = data.encode() if isinstance(data, str) else data
        try:
            with warnings_to(lambda message: warnings.warn(in_flags(message), stacklevel=1)):
                return parse(source_of(data, file), Reading(**options))
        except InputError as error:
            raise InputError(in_flags(error.message)) from None

    return parsed


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def written(data, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return written
