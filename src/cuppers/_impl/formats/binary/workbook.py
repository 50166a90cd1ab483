"""A sheet of an Excel workbook, as the table that saving it as text would give."""

from __future__ import annotations

import io
import re
import zipfile
from typing import Any

from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source, check_unpacked
from cuppers._impl.formats.tables.dialects import NAME_THE_MARK, Dialect
from cuppers._impl.formats.tables.rows import written_table
from cuppers._impl.formats.text import decode, significant_lines
from cuppers._impl.support.extras import need
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted
from cuppers._impl.tabular.cells import decimal_of
from cuppers._impl.tabular.grid import Grid
from cuppers.errors import InputError

_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^<]*</f>(<v ?/>|<v></v>)?</c>')


def is_workbook(source: Source) -> bool:
    return source.head.startswith(b"PK\3\4") and b"xl/workbook.xml" in source.data


def workbook(source: Source, reading: Reading) -> Grid:
    """The one sheet that has numbers, or that is named. A formula gives its stored value."""
    openpyxl = need("openpyxl", "tables")
    with reading_as("workbook"), zipfile.ZipFile(file := io.BytesIO(source.data)) as archive:
        check_unpacked(size := sum(each.file_size for each in archive.infolist()), len(source.data))
        require(4 * size, "its sheets", "save the one that is needed as CSV")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # some programs write them wrongly
        name = reading.choose(sheets if reading.name else _filled(sheets), "sheets")
        rows = list(sheets[name].values)
        parts = (part for part in archive.namelist() if part.startswith("xl/worksheets/"))
        if any(_FORMULA_WITHOUT_VALUE.search(archive.read(part)) for part in parts):
            raise InputError(
                "its formulas were never computed; open it in a spreadsheet, and save it"
            )
    # Only the numbers that were stored as text have a spelling.
    texts = (cell for row in reversed(rows) for cell in row if isinstance(cell, str))
    dialect = Dialect("\t", reading.decimal or decimal_of(texts, NAME_THE_MARK))
    text = "\n".join("\t".join(_text(cell, dialect.decimal) for cell in row) for row in rows)
    lines = significant_lines(
        decode(text.encode(), "utf-8"), "" if reading.comments is False else "#"
    )
    return written_table(lines, reading, dialect).noting(f"the sheet {quoted(name)}")


def _filled(sheets: dict[str, Any]) -> list[str]:
    """The sheets that have numbers or, if none has, those that have anything."""
    for kind in (int | float, str):
        cells = {
            name: (cell for row in sheet.values for cell in row) for name, sheet in sheets.items()
        }
        if names := [name for name in sheets if any(isinstance(c, kind) for c in cells[name])]:
            return names
    return []


def _text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).replace(".", decimal)
    text = "" if cell is None else " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text or " #" in text else text
