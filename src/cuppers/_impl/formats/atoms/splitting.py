"""Cuts the lines of a trajectory into frames, each of which is a whole file of its format.

It holds one frame at a time. It checks every count, since ASE would take a frame that is cut short
for a smaller one, and would search a damaged file for as many lines as it claims.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

from cuppers._impl.support.wording import counted, quoted
from cuppers.errors import InputError

_NUMBER = re.compile(r"-?\d*\.?(\d*)")


def check_end(lines: list[str]) -> None:
    """Refuses the last four lines of a file, if that stops within a column of long numbers."""
    *before, last = (line.split() for line in lines[-4:])
    if len(before) < 2 or not last or any(len(row) != len(before[0]) or not row for row in before):
        return
    numbers = [_NUMBER.fullmatch(row[-1]) for row in (*before, last)]
    if not all(numbers) or len(last) not in (1, len(before[0])):
        return
    *decimals, own = [len(number[1]) for number in numbers if number]
    # A program gives them all as many decimals, or all as many digits as a float holds.
    fewest = decimals[0] if len(set(decimals)) == 1 else 9 * (min(decimals) > 12)
    if fewest > 3 and (own < fewest or len(last) < len(before[0])):
        raise InputError(
            "its last line seems cut short; if the file is whole, end it with a line break"
        )


class Lines:
    """Lines with their ends, numbered as they are taken."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines, self.number = iter(lines), 0
        self._last: deque[str] = deque(maxlen=4)

    def __iter__(self) -> Lines:
        return self

    def __next__(self) -> str:
        line = next(self._lines).replace("\N{NO-BREAK SPACE}", " ")
        self.number += 1
        self._last.append(line)
        if not line.endswith("\n"):
            check_end(list(self._last))
        return line

    def count(self, line: str) -> int:
        """The number of atoms that the line just taken states."""
        if not re.fullmatch(r"\s*\d{1,12}\s*", line, re.ASCII):
            raise InputError(
                f"line {self.number} should give a frame's number of atoms, but is "
                f"{quoted(line.strip())}; is the count before it right?"
            )
        return int(line)

    def atoms(self, count: int) -> list[str]:
        """The next lines that are not blank, one for each atom."""
        rows = list(islice(filter(str.strip, self), count))
        if len(rows) < count:
            raise InputError(
                f"it is cut short: a frame claims {counted(count, 'atom')}, and ends after "
                f"{len(rows):,}"
            )
        return rows


def whole(lines: Lines) -> Iterator[str]:
    yield "".join(lines)


def poscar(lines: Lines) -> Iterator[str]:
    """One frame, whose sixth or seventh line counts the atoms of each element."""
    rows = list(lines)
    counts = next((row for row in rows[5:7] if re.match(r"\s*\d", row)), "")
    claimed = sum(map(int, re.findall(r"\d{1,12}", re.split("[!#]", counts)[0])))
    if not 0 < claimed <= len(rows) - 7:
        raise InputError(f"it is damaged or cut short: it claims {counted(claimed, 'atom')}")
    start = rows.index(counts, 5) + 2
    start += rows[start - 1].lstrip()[:1] in "Ss"  # "Selective dynamics"
    for number, row in enumerate([*rows, ""][start : start + claimed], start + 1):
        if len(row.split()) < 3:
            raise InputError(f"line {number} lacks an atom's three coordinates; is it cut short?")
    yield "".join(rows)


def xyz(lines: Lines) -> Iterator[str]:
    """A count, a comment, a line an atom, and perhaps lines for the vectors of a cell."""
    frame: list[str] = []
    for line in filter(str.strip, lines):
        if frame and line.lstrip().startswith("VEC"):
            frame.append(line)
            continue
        count = lines.count(line)
        if frame:
            yield "".join(frame)
        frame = [line, next(lines, ""), *lines.atoms(count)]
    if frame:
        yield "".join(frame)


def gro(lines: Lines) -> Iterator[str]:
    """A title, a count, a line an atom, and the box."""
    for title in lines:
        line = next(lines, "")
        if title.strip() or line.strip():
            rows, box = lines.atoms(lines.count(line)), next(lines, "")
            # ASE leaves the line blank for atoms that have no box.
            if not box or len(box.split()) not in (0, 3, 9) or re.search(r"[^-+.\deE\s]", box):
                raise InputError(f"line {lines.number} should be the box; is the file cut short?")
            yield "".join([title, line, *rows, box])


def lammps_dump(lines: Lines) -> Iterator[str]:
    """Items, of which the last has a line an atom. Only the first frame states the units."""
    head: list[str] = []
    units, count = "", 0
    for line in filter(str.strip, lines):
        if not head and not line.startswith("ITEM:"):
            raise InputError(f"line {lines.number} should start an ITEM; is the count right?")
        if line.startswith("ITEM: UNITS"):
            units = line + next(lines, "")
            continue
        if head and head[-1].startswith("ITEM: NUMBER OF ATOMS"):
            count = lines.count(line)
        head.append(line)
        if line.startswith("ITEM: ATOMS"):
            yield "".join([units, *head, *lines.atoms(count)])
            head, count = [], 0
    if head:
        raise InputError("it is cut short: its last frame has no atoms")


def pdb(lines: Lines) -> Iterator[str]:
    """Models end at ENDMDL or END, or where the next starts. A cell holds until the next."""
    cell, atoms, needs_end = "", [], False
    for line in lines:
        if line.startswith(("ATOM", "HETATM")):
            atoms.append(line)
        elif re.match(r"(?i).{0,6}(ATOM|HETATM) *\d", line):
            raise InputError(f"line {lines.number} must start with ATOM or HETATM, in capitals")
        elif atoms and re.match(r"(END|ENDMDL|MODEL)\b", line):
            yield "".join([cell, *atoms])
            atoms, needs_end = [], not line.startswith("MODEL")
        elif line.startswith("CRYST1"):
            cell = line
        elif line.startswith(("HEADER", "MODEL")):
            needs_end = True
    if atoms and needs_end:
        raise InputError("it is cut short: no END or ENDMDL follows its last atoms")
    if atoms:
        yield "".join([cell, *atoms])


def sdf(lines: Lines) -> Iterator[str]:
    """Molecules, each with three lines of titles, its counts, its atoms, and a line M  END."""
    record: list[str] = []
    for line in lines:
        record.append(line)
        if line.startswith("M  END"):
            yield "".join(record)
            record = []
            next((each for each in lines if each.startswith("$$$$")), None)
    if "".join(record).strip():
        raise InputError("it is cut short: its last molecule has no line M  END")
