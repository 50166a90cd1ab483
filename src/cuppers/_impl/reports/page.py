"""Writes a report. Users' text reaches it escaped, or as JSON that the script shows as text."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from cuppers._impl.algebra.modules import registry
from cuppers._impl.algebra.result import Persistence, record_of
from cuppers._impl.reports import diagram, words
from cuppers._impl.reports.story import Story
from cuppers._impl.support.atomic import write_atomically
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import printable, spelled
from cuppers.errors import InputError


def report(
    result: Any,
    path: str | os.PathLike[str],
    points: Any = None,
    *,
    title: str | None = None,
    **operations: bool,
) -> None:
    """Writes one interactive page, which opens in a browser and needs no network.

    The page says in words what was found, and shows the diagram and the data. A click on a bar
    draws its loop, surface or cage on the data. It stays under 10 MB by thinning what it draws, and
    says where it did so. It needs Plotly, which is the extra `report`.

    Parameters
    ----------
    result : Persistence, Identification or Pores
        What `persistence`, `load`, `analysis.identify` or `analysis.pores` returned.
    path : str or path-like
        The file to write. Its name ends in .html.
    points : array_like, optional
        For a `Persistence`, a row for each vertex, in place of the filtration's own coordinates.
        It gives distances and complexes something to be drawn on.
    title : str, optional
        The heading of the page, such as the name of the data.
    **operations : bool
        For a `Persistence`, `steenrod=True` and `massey=True` add those barcodes.

    Examples
    --------
    >>> import tempfile
    >>> import cuppers
    >>> square = cuppers.persistence([[0, 0], [1, 0], [1, 1], [0, 1]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cuppers.report(square, f"{folder}/square.html", title="A square")
    """
    check_report(path)
    write_atomically(path, page_of(result, title, points, registry.asked(**operations)))


def check_report(path: object) -> None:
    """Raises if the name is not that of a page, or if no page could be made."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a report, not {type(path).__name__}")
    name = os.fsdecode(path)
    if os.path.splitext(name)[1].lower() not in ("", ".html", ".htm"):
        raise InputError(f"cannot write a report in {printable(name)}: the name must end in .html")
    need("plotly", "report")


def page_of(
    result: Any, title: str | None, points: Any = None, operations: Sequence[str] = ()
) -> bytes:
    story = _story(result, points, operations)
    if title is not None:
        story = replace(story, title=str(title))
    content = json.dumps(diagram.content(story), separators=(",", ":"), allow_nan=False)
    own = files("cuppers._impl.reports")
    page = Template((own / "page.html").read_text("utf-8")).substitute(
        title=_as_text(story.title),
        words="\n".join(f"<li>{_as_text(spelled(paragraph))}</li>" for paragraph in story.words),
        content=content.replace("<", "\\u003c"),  # so that no label can end the script
        style=(own / "page.css").read_text("utf-8"),
        script=(own / "page.js").read_text("utf-8"),
        plotly=need("plotly.offline", "report").get_plotlyjs(),
    )
    return page.encode()


def _story(result: Any, points: Any, operations: Sequence[str]) -> Story:
    if isinstance(result, Persistence):
        said = words.of_record(record_of(result, operations))
        return Story("Persistent cup products", said, result, operations, points)
    if not hasattr(result, "_story"):
        raise InputError(
            "a report is of the result of persistence, load, identify or pores, not of a "
            f"{type(result).__name__}"
        )
    if points is not None or operations:
        raise InputError("only the report of a Persistence takes points or operations")
    story: Story = result._story()
    return story


def _as_text(text: str) -> str:
    return escape(printable(text))
