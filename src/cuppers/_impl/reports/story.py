"""What a report tells, before anything is thinned to fit the page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from cuppers._impl.algebra.barcode import Bar
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.support.arrays import Values


class Part(NamedTuple):
    """Something to draw, as the corners of its cells. Cells of one corner are dots."""

    corners: Values
    colour: str
    label: str = ""


class Sight(NamedTuple):
    """Something that a reader can click on, and that is no bar."""

    name: str
    text: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Story:
    title: str
    words: Sequence[str]  # its paragraphs
    result: Persistence
    operations: Sequence[str] = ()
    points: Any = None  # a row for each vertex, in place of the filtration's own
    data: Sequence[Part] = ()  # what is drawn in place of the vertices
    confirmed: Sequence[Bar] = ()
    sights: Sequence[Sight] = ()
    names_cells: bool = True  # whether the vertices are the rows of the user's data
