import pytest

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import source_of
from cuppers._impl.support.wording import speaking_in_flags


@pytest.fixture
def content():
    """Parse text or bytes as the command line would a file of this name."""

    def parsed(data, file="input.txt", **options):
        data = data.encode() if isinstance(data, str) else data
        with speaking_in_flags():
            return parse(source_of(data, file), Reading(**options))

    return parsed


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def written(data, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return written
