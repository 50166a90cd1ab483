"""`cuppers.read`: a file as a filtration."""

from __future__ import annotations

import inspect
import os
import textwrap
from collections.abc import Callable
from typing import Any

from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.content import Facets
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import Path, Source, blaming, open_source
from cuppers._impl.formats.vertex_values import read_vertex_values
from cuppers._impl.support.options import Building
from cuppers._impl.support.wording import spelled


def read(path: Path, format: str | None = None, **options: Any) -> Any:
    """Read a file as a filtration, ready for `persistence`.

    Points and distances become a `Rips` filtration, an image a `Cubical`, and a complex or a mesh a
    `Filtration`. The format is told from the file's content and name. Where that leaves a doubt, or
    where an option does not apply to what the file holds, an `InputError` says so.

    An option takes the text that its flag takes on the command line. Where that text is a list, it
    also takes a Python list, and an option of `Rips`, `Cech` or `Cubical` takes all that they do.
    `vertex_values` also takes the values themselves, as `Filtration.from_facets` does.

    Parameters
    ----------
    path : str or path-like
        The file, which may be gzipped. "-" is standard input.
    {options}

    Returns
    -------
    Rips, Cech, Cubical or Filtration

    Examples
    --------
    >>> import pathlib, tempfile, cuppers
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "square.csv")
    ...     _ = path.write_text("id,x,y\\n1,0,0\\n2,1,0\\n3,1,1\\n4,0,1\\n")
    ...     cuppers.read(path, threshold=2).points.shape
    (4, 2)
    """
    reading, building = split(format=format, **options)
    with blaming(path):
        return filtration_in(open_source(path), reading, building)


def split(**options: Any) -> tuple[Reading, Building]:
    """The keywords of `read`, checked, and sorted by the step that takes them."""
    for name in sorted(options.keys() - Reading.declared.keys() - Building.declared.keys()):
        raise TypeError(f"read() got an unexpected keyword argument {name!r}")
    reading = {name: options.pop(name) for name in Reading.declared if name in options}
    return Reading(**reading), Building(**options)


def filtration_in(
    source: Source, reading: Reading, building: Building, tell: Callable[[str], None] | None = None
) -> Filtered:
    """`tell` hears how the file was read, before anything is made of it."""
    content = parse(source, reading, building.filtration == "cubical" or building.from_mask)
    if tell is not None:
        tell(content.describe(building))
    if isinstance(content, Facets) and isinstance(building.vertex_values, str | os.PathLike):
        values = read_vertex_values(building.vertex_values, content, reading.encoding)
        building = building.but(vertex_values=values)
    return content.build(building)


def _list_the_options(function: Any) -> None:
    """Shows `help` a keyword and a paragraph for each option that has been declared."""
    path, format, _ = inspect.signature(function).parameters.values()
    keywords, paragraphs = [], []
    for name, declared in (Reading.declared | Building.declared).items():
        if name != "format":
            keywords.append(inspect.Parameter(name, path.KEYWORD_ONLY, default=declared.default))
        paragraphs += [name, *("    " + line for line in textwrap.wrap(spelled(declared.help), 88))]
    function.__signature__ = inspect.Signature([path, format, *keywords])
    function.__doc__ = (inspect.getdoc(function) or "").format(options="\n".join(paragraphs))


_list_the_options(read)
