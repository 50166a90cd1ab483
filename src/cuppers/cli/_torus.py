"""`cuppers torus`: whether the points or distances in a file lie on a torus."""

from __future__ import annotations

import json
import math
from typing import Any

import click

from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import blaming
from cuppers.analysis import TorusTest, torus_test
from cuppers.cli._clouds import cloud_from, coordinates_option, order_option, write_angles
from cuppers.cli._outputs import check_outputs, force_option
from cuppers.cli._reading import reading_options
from cuppers.cli._workers import connect, worker_options


@click.command()
@click.argument("file")
@click.option(
    "--null",
    type=click.Choice(["shuffle", "shift"]),
    default="shuffle",
    help="Permute each column (the default), or roll each in time, as for recordings of neurons.",
)
@click.option(
    "--n-null",
    type=click.IntRange(min=0),
    default=99,
    metavar="N",
    help="The number of nulls; by default 99. With 0 there is no p-value.",
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    help="The seed of the nulls. By default one is drawn, and the answer has it.",
)
@order_option
@coordinates_option
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
@force_option
@worker_options
@reading_options
def torus(
    file: str,
    reading: Reading,
    coordinates: str | None,
    as_json: bool,
    force: bool,
    jobs: int | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Test whether the points or distances in FILE lie on a torus.

    The data may be noisy and have outliers. The answer has the scales at which the longest product
    lives, its two loops, a p-value, and the closed surface that fits.
    """
    check_outputs(coordinates, inputs=[file], force=force)
    cloud = cloud_from(file, reading)
    with connect(jobs, scheduler) as client, blaming(file):
        test = torus_test(cloud, n_jobs=jobs, client=client, **options)
    click.echo(_as_json(test, options["null"]) if as_json else test)
    if coordinates is not None:
        with blaming(file):
            angles = test.coordinates()
        write_angles(coordinates, angles)


def _as_json(test: TorusTest, null: str) -> str:
    answer = {
        "surface": test.surface,
        "pvalue": None if math.isnan(test.pvalue) else test.pvalue,
        "score": test.score,
        "bar": None if test.bar is None else list(test.bar),
        "loops": [] if test.bar is None else [list(loop) for loop in test.bar.factors],
        "null": null,
        "seed": test.seed,
        "null_scores": test.null_scores.tolist(),
    }
    return json.dumps(answer, allow_nan=False)
