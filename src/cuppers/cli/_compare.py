"""`cuppers compare`: the distances between the barcodes of two files, and what they prove."""

from __future__ import annotations

import json
import math
import re
from dataclasses import asdict
from decimal import ROUND_FLOOR, Context
from typing import Any

import click

from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.record import Module, empty_table
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.algebra.saved import _entry, record_of
from cuppers._impl.compare.stability import Bound, Comparison, compare_results
from cuppers._impl.filtrations.base import Filtered
from cuppers._impl.formats.building import Building, build, describe
from cuppers._impl.formats.options import Reading, refuse
from cuppers._impl.formats.registry import parse
from cuppers._impl.formats.source import Source, blaming, display_name, open_source
from cuppers._impl.support.errors import InputError, NotComputedError
from cuppers.cli._job import Job
from cuppers.cli._reading import reading_options, say_how_read
from cuppers.cli._run import run

_AS_IN_RUN = (
    *("maxdim", "threshold", "landmarks", "coeff", "filtration", "metric"),
    *("coordinate", "vertex_values", "relative", "steenrod", "threads"),
)
_DISTANCES = {
    "gromov-hausdorff": "The Gromov-Hausdorff distance",
    "hausdorff": "The Hausdorff distance",
    "supremum": "The largest difference of values",
}


@click.command(params=[option for option in run.params if option.name in _AS_IN_RUN])
@click.argument("files", metavar="A B", nargs=2)
@click.option("--json", "as_json", is_flag=True, help="Print the distances and the bound as JSON.")
@reading_options
def compare(files: tuple[str, str], reading: Reading, **options: Any) -> None:
    """Measure how far apart the barcodes of A and B are.

    Each is a file of data, as for `run`, or a saved result. The options apply to data; a saved
    result is taken as it is. Prints the bottleneck distance of every module, and the lower bound
    that stability puts on the distance between the two data sets.
    """
    job = Job.from_options(reading, options)
    building, steenrod = job.building, job.steenrod
    if [*files, building.vertex_values].count("-") > 1:
        raise InputError("standard input can be read only once")
    opened = [_open(path, reading, building, steenrod) for path in files]
    if all(isinstance(each, Persistence) for each in opened):
        flags = {"coeff": None if job.coeff == 2 else job.coeff, "relative": job.relative or None}
        refuse(
            "two saved results", maxdim=job.maxdim, **flags, **asdict(building), **asdict(reading)
        )

    results = []
    for path, each in zip(files, opened, strict=True):
        if isinstance(each, Filtered):
            with blaming(path):
                each = persistence(
                    each,
                    maxdim=job.maxdim,
                    coeff=job.coeff,
                    relative=job.relative,
                    threads=job.threads,
                )
        results.append(each)
    comparison = compare_results(results[0], results[1], steenrod)
    names = [display_name(path) for path in files]
    click.echo(_json(names, comparison) if job.as_json else _text(names, results, comparison))


def _open(
    path: str, reading: Reading, building: Building, steenrod: bool
) -> Persistence | Filtered:
    with blaming(path):
        source = open_source(path)
        if not _is_saved(source):
            content = parse(source, reading)
            say_how_read(path, describe(content, building))
            return build(content, building)
        result = Persistence(record_of(source))
        say_how_read(path, "a saved result")
        try:
            list(result._tables(steenrod))  # so that a lack of them shows before any work is done
        except NotComputedError as error:
            raise InputError(str(error)) from None
        return result


def _is_saved(source: Source) -> bool:
    # The nulls and the mark are there if a shell has made UTF-16 of it.
    opening = source.data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return opening.startswith(b"{") and bool(re.search(r'"format"\s*:\s*"cuppers"', source.text))


def _text(names: list[str], results: list[Persistence], comparison: Comparison) -> str:
    lines = []
    for name, result in zip(names, results, strict=True):
        record = result._record
        field = f"{'relative cohomology ' * record.relative}over Z/{record.coeff}"
        lines.append(f"{name}: {record.filtration}, {field}")
    limit = comparison.clipped_at
    lines.append(
        "Bottleneck distances" + ("" if limit is None else f", cut off at {limit:g}") + ":"
    )
    rows = {
        str(module): f"{distance:.4g}"
        for module, distance in comparison.distances.items()
        if module.kind == "ordinary" or module == Module("cup", (2,), 2) or distance > 0
    }
    if len(rows) < len(comparison.distances):
        rows["every other module"] = "0"
    margin = max(map(len, rows)) + 2
    lines += [f"  {label:{margin}}{distance}" for label, distance in rows.items()]
    bound = comparison.bound
    if isinstance(bound, str):
        return "\n".join([*lines, f"No bound on the distance between the data: {bound}."])
    proviso = f",\nprovided that {bound.assumes}" if bound.assumes else ""
    least = _rounded_down(bound.value)
    return "\n".join([*lines, f"{_DISTANCES[bound.distance]} is at least {least}{proviso}."])


def _rounded_down(value: float) -> str:
    """In four digits, which are still a lower bound."""
    return f"{float(Context(prec=4, rounding=ROUND_FLOOR).create_decimal(repr(value))):.4g}"


def _naming(module: Module) -> dict[str, object]:
    """The keys that name the module in a saved result."""
    entry = _entry(module, empty_table(module))
    return {key: value for key, value in entry.items() if key not in ("bars", "factors")}


def _json(names: list[str], comparison: Comparison) -> str:
    bound = comparison.bound
    document = {
        "format": "cuppers-comparison",
        "version": 1,
        "inputs": names,
        "clipped_at": comparison.clipped_at,
        "distances": [
            {**_naming(module), "bottleneck": distance if distance < math.inf else None}
            for module, distance in comparison.distances.items()
        ],
        "bound": asdict(bound) if isinstance(bound, Bound) else None,
        "no_bound_because": bound if isinstance(bound, str) else None,
    }
    return json.dumps(document, allow_nan=False)
