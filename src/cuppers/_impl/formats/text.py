"""From bytes to the lines that matter: encodings, line ends and comments."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from cuppers._impl.support.errors import InputError
from cuppers._impl.support.memory import require

# UTF-32's marks start with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOK_ALIKES = str.maketrans("\u2212．－，", "-.-,", "\ufeff\u200b")
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")
# A line that starts with one of these is a row with a hole in it, and no comment.
SPREADSHEET_ERROR = r"#(?:[A-ZÀ-Ý¡¿/0]+[!?]|N/[AD]|NV\b|#+(?=[,;\t]\s*[-\d]))"
_COMMENT = re.compile(rf"(?!{SPREADSHEET_ERROR}(?:[,;\t|]|\s+[-+.\d#]|$))(?:#|%|//|```)")
_TRAILING_COMMENT = re.compile(rf"(?<=[\d.])\s+(?!{SPREADSHEET_ERROR})#|\s#\s")


@dataclass(frozen=True)
class Lines:
    """The lines that are neither blank nor comments, and their numbers in the file."""

    texts: list[str]
    numbers: list[int]
    comments: dict[int, str]


def decode(data: bytes) -> str:
    """The text of a file, with "\\n" for every kind of line end."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(head := data[:400]) >= 4:
        for name, low, high in (("utf-16-le", 0, 1), ("utf-16-be", 1, 0)):
            if 0 not in head[low::2] and head[high::2].count(0) > len(head) * 0.4:
                encoding = name
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise InputError(f"its {encoding} text is damaged at byte {error.start}") from None
        # Old encodings differ only in letters, which stand in names and comments.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if _CONTROL.search(text, 0, 1 << 16) or "\0" in text:
        raise InputError(
            "it is neither text nor a binary format that cuppers can recognise; "
            "for Ripser's raw float32 distances, pass --format binary"
        )
    if not text.isascii():
        text = text.translate(_LOOK_ALIKES)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def significant_lines(text: str) -> Lines:
    """Split `text`. Lines keep their tabs, since those may stand for empty cells."""
    require(len(text) + 160 * text.count("\n"), "its lines", "use a smaller file")
    lines = Lines([], [], {})
    for number, line in enumerate(text.split("\n"), 1):
        start = line.lstrip()[:40]
        if not start:
            continue
        if start[0] in "#%/`" and _COMMENT.match(start):
            lines.comments[number] = line
            continue
        if "#" in line and '"' not in line and (comment := _TRAILING_COMMENT.search(line)):
            line = line[: comment.start()]
        lines.texts.append(line)
        lines.numbers.append(number)
    if not lines.texts:
        raise InputError("the file holds nothing but blank lines and comments")
    return lines
