"""The table of `cuppers pores`, a row for each file. A batch resumes from its saved copy."""

from __future__ import annotations

import csv
import io
import os
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.wording import printable

_SECONDS_BETWEEN_SAVES = 5
_FORMULA = re.compile(r"\s*[-=+@]")


class Row(NamedTuple):
    file: str
    atoms: int | None = None
    largest_cavity: float | None = None
    limiting_diameter: float | None = None
    channels: list[int] | None = None
    nets: int | None = None
    error: str | None = None

    def cells(self) -> list[object]:
        """A spreadsheet takes none of them for a formula, and the file's is still its path."""
        file, error = printable(self.file), printable(self.error or "")
        file = os.path.join(".", file) if _FORMULA.match(file) else file
        error = f"'{error}" if _FORMULA.match(error) else error
        channels = " ".join(map(str, self.channels or ()))
        return [file, *self[1:4], channels, self.nets, error]


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


class Table:
    """The batch driver's shelf. A row's last cell is the fingerprint of its input and options."""

    def __init__(self, path: str | None) -> None:
        self._path, self._saved_at = path, time.monotonic()
        self._earlier: dict[str, Row] = {}  # by their fingerprints
        self._fingerprints: dict[str, str] = {}  # of the files that are done
        self._rows: list[Row] = []
        if path is not None and os.path.isfile(path):
            with (
                open(path, encoding="utf-8", errors="replace", newline="") as file,
                suppress(csv.Error),
            ):
                for cells in csv.reader(file):
                    with suppress(ValueError):  # the header, an error, or a row that was edited
                        made_from, row = _parsed(cells)
                        self._earlier[made_from] = row

    def recall(self, output: str, made_from: str) -> tuple[Row, list[str]] | None:
        if (row := self._earlier.get(made_from)) is None:
            return None
        self._fingerprints[output] = made_from
        return row._replace(file=output), []

    def keep(self, made: Row, output: str, made_from: str | None, warnings: list[str]) -> None:
        """A file that warns is done again the next time, so that its warning is repeated."""
        if made_from is not None and not warnings:
            self._fingerprints[output] = made_from

    def add(self, row: Row) -> None:
        self._rows.append(row)
        if time.monotonic() > self._saved_at + _SECONDS_BETWEEN_SAVES:
            self.save(is_whole=False)

    def save(self, is_whole: bool) -> None:
        """Until it is whole, it keeps the earlier rows of the files that have not been reached."""
        if self._path is None:
            return
        rows = [(row, self._fingerprints.get(row.file, "")) for row in self._rows]
        if not is_whole:
            reached = {row.cells()[0] for row in self._rows}
            rows += [(row, mark) for mark, row in self._earlier.items() if row.file not in reached]
        text = as_csv([[*Row._fields, "fingerprint"]])
        text += as_csv([*row.cells(), mark] for row, mark in rows)
        write_atomically(self._path, text.encode())
        self._saved_at = time.monotonic()


def _parsed(cells: list[str]) -> tuple[str, Row]:
    file, atoms, cavity, limiting, channels, nets, _, made_from = cells
    dimensions = list(map(int, channels.split()))
    return made_from, Row(
        file, int(atoms), float(cavity), float(limiting), dimensions, int(nets) if nets else None
    )
