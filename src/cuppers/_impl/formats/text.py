"""From bytes to the lines that matter: encodings, line ends and comments."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cuppers._impl.formats.options import as_format
from cuppers._impl.support.memory import require
from cuppers._impl.support.wording import option
from cuppers._impl.tabular.cells import SPREADSHEET_ERROR
from cuppers.errors import InputError

_LOOK_ALIKES = str.maketrans("\u2212．－，", "-.-,", "\ufeff\u200b")
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")
# A line that starts with a spreadsheet's error, or with a colour, is a row and no comment.
_MARKED_CELL = rf"(?:{SPREADSHEET_ERROR}|#(?=\d*[a-fA-F])[\da-fA-F]{{6}}(?=[,;\s]+[-\d.]))"
_COMMENT = re.compile(rf"(?!{_MARKED_CELL}(?:[,;\t|]|\s+[-+.\d#]|$))(?:#|%|//|```)")
_TRAILING_COMMENT = re.compile(rf"(?<=[\d.])\s+(?!{SPREADSHEET_ERROR})#|\s#\s")
# No comment starts in these cells: `1 #ff0000 0.5`, `1<tab>#7<tab>0.5`, `well 1 #2,0.5`.
_CELL_WITH_MARK = re.compile(
    r"\s#[\da-f]{6}\s+[-+.\d]|\t#[^\t]*\t[-+.\d]|[a-df-z][^,;\t#]{0,40}#[^,;\t#]*[,;\t][-+.\d]",
    re.I,
)
# A row whose quotes all enclose cells. A quote that stands alone is a ditto mark, and opens none.
_QUOTED_ROW = re.compile(r'[^"]*+(?:(?<![^,;|\s])"(?![,;|\t ])(?:[^"]|"")*+"(?![^,;|\s])[^"]*+)++')
_MOST_LINES_IN_A_CELL = 100


@dataclass(frozen=True)
class Lines:
    """The lines that are neither blank nor comments, and their numbers in the file."""

    texts: list[str]
    numbers: Sequence[int]
    comments: dict[int, str]
    whole: str  # the text that they are from

    @cached_property
    def has_marked_cells(self) -> bool:
        return any(re.search(r"(?:^|[,;|\s])#\w", text) for text in self.texts if "#" in text)

    def with_rows(self, rows: dict[int, str]) -> Lines:
        """With these of the comments as lines that matter."""
        if not rows:
            return self
        texts = dict(sorted([*zip(self.numbers, self.texts, strict=True), *rows.items()]))
        comments = {number: text for number, text in self.comments.items() if number not in rows}
        return replace(self, texts=[*texts.values()], numbers=[*texts], comments=comments)


def decode(data: bytes, encoding: str) -> str:
    """The text of a file, with "\\n" for every kind of line end."""
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        raise _no_text(encoding, f"byte {getattr(error, 'start', 0):,} does not fit") from None
    if _CONTROL.search(text, 0, 1 << 16) or "\0" in text:
        raise _no_text(encoding, "it has control characters")
    if not text.isascii():
        text = text.translate(_LOOK_ALIKES)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.rstrip("\x1a")


def decoded_lines(file: Any, encoding: str) -> Iterator[str]:
    """The same text a line at a time, each with its end, for a file that is too long to hold."""
    try:
        for line in io.TextIOWrapper(file, encoding):
            if "\0" in line:
                raise _no_text(encoding, "it has control characters")
            yield (line if line.isascii() else line.translate(_LOOK_ALIKES)).rstrip("\x1a")
    except UnicodeError:
        raise _no_text(encoding, "a byte does not fit") from None


def _no_text(encoding: str, why: str) -> InputError:
    return InputError(
        f"it is no {encoding.removesuffix('-sig').upper()} text ({why}), and no binary format that "
        f"cuppers knows. For other text, pass {option('encoding', 'cp1252')} (Western Windows), "
        f"{option('encoding', 'utf-16')} (Excel's Unicode text) or another encoding. For Ripser's "
        f"raw float32 distances, pass {as_format('binary')}"
    )


def significant_lines(text: str, marks: str = "#%/`") -> Lines:
    """Split `text`. Comments start with `marks`. Lines keep their tabs, for any empty cells."""
    require(len(text) + 160 * text.count("\n"), "its lines", "use a smaller file")
    raw = text.split("\n")
    while raw and not raw[-1].strip():
        raw.pop()
    # A large table is plain below its first lines, and those after `marked` need no closer look.
    marked = text.count("\n", 0, max(0, *map(text.rfind, marks + '"'))) + 1
    if not all(map(str.strip, raw)):
        marked = len(raw)
    texts, numbers, comments = [], [], {}
    for index in range(min(marked, len(raw))):
        line = raw[index]
        if not (start := line.lstrip()[:40]):
            continue
        if start[0] in marks and _COMMENT.match(start):
            comments[index + 1] = line
            continue
        if '"' in line:
            line = _whole_row(raw, index) if line.count('"') % 2 else line
        elif marks and "#" in line and not _CELL_WITH_MARK.search(line):
            line = _TRAILING_COMMENT.split(line, maxsplit=1)[0]
        texts.append(line)
        numbers.append(index + 1)
    if not texts and len(raw) <= marked:
        raise InputError("the file holds nothing but blank lines and comments")
    end, raw[:marked] = len(raw) + 1, texts
    if not numbers or numbers[0] + len(raw) == end:  # only lines at the top were left out
        return Lines(raw, range(end - len(raw), end), comments, text)
    return Lines(raw, [*numbers, *range(marked + 1, end)], comments, text)


def _whole_row(raw: list[str], index: int) -> str:
    """The row that starts at this line, if a cell in quotes runs on. It empties the others."""
    for end in range(index + 1, min(index + _MOST_LINES_IN_A_CELL, len(raw))):
        if raw[end].count('"') % 2:
            if not _QUOTED_ROW.fullmatch("\n".join(parts := raw[index : end + 1])):
                break
            raw[index + 1 : end + 1] = [""] * (end - index)
            return " ".join(parts)
    return raw[index]
