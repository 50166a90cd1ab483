"""A sheet of an Excel workbook, as the table that saving it as text would give."""

from __future__ import annotations

import io
import zipfile
from dataclasses import replace
from typing import Any

from cuppers._impl.formats.layouts import written_table
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source, check_unpacked
from cuppers._impl.formats.tables.grid import Grid
from cuppers._impl.formats.text import decode, significant_lines
from cuppers._impl.support.extras import need
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import quoted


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
        text = "\n".join("\t".join(map(_text, row)) for row in sheets[name].values)
    lines = replace(significant_lines(decode(text.encode(), "utf-8")), separator="\t")
    return written_table(lines, reading).noting(f"the sheet {quoted(name)}")


def _filled(sheets: dict[str, Any]) -> list[str]:
    """The sheets that have numbers or, if none has, those that have anything."""
    for kind in (int | float, str):
        cells = {
            name: (cell for row in sheet.values for cell in row) for name, sheet in sheets.items()
        }
        if names := [name for name in sheets if any(isinstance(c, kind) for c in cells[name])]:
            return names
    return []


def _text(cell: object) -> str:
    text = "" if cell is None else " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text or " #" in text else text
