"""Lists of simplices."""

from cuppers._impl.formats.complexes import nested, printed
from cuppers._impl.formats.complexes.vertices import OF_NAMES
from cuppers._impl.formats.options import NAME, OF_ARRAYS, Format

FORMATS = (
    Format("simplices in brackets", printed.printed, words=printed.is_printed),
    Format(
        "lists in brackets", nested.nested, (NAME, *OF_ARRAYS, *OF_NAMES), words=nested.is_nested
    ),
)
