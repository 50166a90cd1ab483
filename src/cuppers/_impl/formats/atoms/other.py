"""Whatever else ASE reads. It is imported only for a file whose name or words suggest atoms."""

from __future__ import annotations

import importlib.util
import os
import re
from collections.abc import Iterator
from functools import partial

from cuppers._impl.filtrations.atoms import from_ase
from cuppers._impl.formats.atoms.splitting import check_end
from cuppers._impl.formats.atoms.structure import Frame, Structure
from cuppers._impl.formats.libraries import reading_as
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.extras import need
from cuppers.errors import InputError

_NAMES = re.compile(
    r"\.(arc|axsf|car|castep|cell|cfg|cjson|con|dcd|g96|gen|geom|gjf|magres|nwi|nwo|pwi|pwo|res"
    r"|rmc6f|shelx|struct|traj|xsd|xsf|xtd|xtl|xv)$|^(outcar|xdatcar|vasprun.*xml$|geometry\.in$)"
)
# Programs give these to their input and output, and so do people to their tables.
_COMMON_SUFFIXES = ("", ".in", ".out", ".log", ".xml", ".com")
_WORDY = re.compile(rb"(?m)^[^#\n]*?[A-Za-z]{4}")
# ASE reads these to their last line, whatever that is.
_CLOSED_BY_END = ("dmol-car", "res")
_HEAD = 50_000  # in which ASE looks for a program's name


def is_for_ase(source: Source) -> bool:
    if _NAMES.search(source.name):
        return True
    if source.suffix not in _COMMON_SUFFIXES or len(_WORDY.findall(source.head)) < 4:
        return False
    return importlib.util.find_spec("ase") is not None and _by_content(source) is not None


def _by_content(source: Source) -> str | None:
    formats = need("ase.io.formats", "molecules").ioformats
    with source.open() as file:
        head = file.read(_HEAD)
    return next((name for name, each in formats.items() if each.match_magic(head)), None)


def _by_name(source: Source) -> str | None:
    """One of the format's usual names, or its own name as the suffix."""
    library, suffix = need("ase.io.formats", "molecules"), source.suffix[1:]
    base = os.path.basename(source.path or "").removesuffix(".gz")
    for name, format in library.ioformats.items():
        if format.match_name(base) or suffix == name:
            return str(name)
    format = library.extension2format.get(suffix)
    return None if format is None else str(format.name)


def other_frames(source: Source, reading: Reading) -> Iterator[Frame]:
    format = _by_content(source) or _by_name(source)
    # ASE would take the file for the address of a database.
    if format in (None, "mysql", "postgresql"):
        raise InputError(
            "ASE cannot tell its format; end its name with ASE's name for that, as in a.turbomole"
        )
    if format in _CLOSED_BY_END and not re.search(rb"(?im)^end\b", source.data):
        raise InputError("it is cut short: no line END follows its atoms")
    with source.on_disk() as path:
        with open(path, "rb") as file:
            file.seek(max(0, os.path.getsize(path) - 1000))
            if not (tail := file.read()).endswith(b"\n"):
                check_end(tail.decode("latin-1").split("\n"))
        read = need("ase.io", "molecules").iread
        every = map(from_ase, read(path, ":", format, parallel=False, do_not_split_by_at_sign=True))
        while True:
            with reading_as(f"{format} file"):
                atoms = next(every, None)
            if atoms is None:
                return
            yield partial(Structure, atoms)
