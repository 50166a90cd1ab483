"""Lists of simplices."""

from cuppers._impl.formats.complexes import nested, printed
from cuppers._impl.formats.options import NAME, OF_ARRAYS, Format

FORMATS = (
    Format("simplices in brackets", printed.printed, words=printed.is_printed),
    Format("lists in brackets", nested.nested, (NAME, *OF_ARRAYS), words=nested.is_nested),
)
