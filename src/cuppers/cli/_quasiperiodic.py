"""`cuppers quasiperiodic`: the score of a series in a file, whole or block by block."""

from __future__ import annotations

import json
from typing import Any

import click

from cuppers._impl.algebra.barcode import interval
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.series import read_series
from cuppers._impl.formats.source import blaming, display_name
from cuppers.analysis.signals.channels import Clock, signal_of
from cuppers.analysis.signals.dates import ORDERS
from cuppers.analysis.signals.quasiperiodicity import (
    LANDMARKS,
    TORUS,
    Quasiperiodicity,
    quasiperiodicity,
    quasiperiodicity_blocks,
)
from cuppers.cli._reading import say_how_read, table_options
from cuppers.cli._workers import connect, worker_options
from cuppers.errors import InputError

_COUNT: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N"}


@click.command()
@click.argument("file")
@click.option("--block", **_COUNT, help="Score each stretch of N samples on its own.")
@click.option("--step", **_COUNT, help="Start a block every N samples; by default, --block.")
@click.option("--window", **_COUNT, help="The samples in a window; by default from the spectrum.")
@click.option("--delay", **_COUNT, help="How far apart they lie; by default from the spectrum.")
@click.option(
    "--components", **_COUNT, help="The principal components kept; by default from the spectrum."
)
@click.option(
    "--landmarks", **_COUNT, default=LANDMARKS, help=f"The windows used; by default {LANDMARKS}."
)
@click.option("--detrend/--no-detrend", default=True, help="Whether to remove slow changes.")
@click.option(
    "--time",
    metavar="COLUMNS",
    help="The column of times, where it does not show; or those of year,month,day,hour,…",
)
@click.option(
    "--date-order",
    type=click.Choice(ORDERS),
    help="The order of day, month and year, in dates that do not show it.",
)
@click.option("--no-time", is_flag=True, help="Take every column as a channel.")
@click.option("--missing", type=float, metavar="VALUE", help="The value that marks a gap.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@worker_options
@table_options
def quasiperiodic(
    file: str,
    reading: Reading,
    block: int | None,
    step: int | None,
    time: str | None,
    date_order: str | None,
    no_time: bool,
    missing: float | None,
    as_json: bool,
    jobs: int | None,
    scheduler: str | None,
    **settings: Any,
) -> None:
    """Score how quasi-periodic the series in FILE is, from 0 to 1.

    FILE has a row for each sample, and a column for each channel. Columns of times, dates and flags
    are recognised, and empty and NA cells are gaps. The score is the length of the longest 2-cup
    bar of the sliding windows, which fill a torus if two incommensurate oscillations go on at once.
    From 0.1 on, the series counts as quasi-periodic.
    """
    if time is not None and no_time:
        raise InputError("--time names a column of times, and --no-time says that there is none")
    if block is None and (step, jobs, scheduler) != (None, None, None):
        raise InputError("--step, --jobs and --scheduler apply to blocks; pass --block too")
    table = read_series(file, reading)
    say_how_read(file, table)
    with blaming(file):
        read = signal_of(table, False if no_time else time, missing, date_order)
    if read.how:
        say_how_read(file, read.how)
    signal, clock = read.channels, read.clock
    with connect(jobs, scheduler) as client, blaming(file):
        if block is None:
            found = [quasiperiodicity(signal, time=False, **settings)]
        else:
            found = quasiperiodicity_blocks(
                signal, block, step=step, time=False, n_jobs=jobs, client=client, **settings
            )
    name = display_name(file)
    if as_json:
        document = {"input": name, "samples": len(signal), "channels": signal.shape[1]}
        document["time"] = clock and {"start": clock.start, "step": clock.step}
        entries = [_entry(result) for result in found]
        click.echo(json.dumps(document | (entries[0] if block is None else {"blocks": entries})))
    elif block is None:
        click.echo(_summary(name, found[0], clock))
    else:
        click.echo(_table(name, found, clock, len(signal)))


def _entry(result: Quasiperiodicity) -> dict[str, object]:
    return {
        "start": result.start,
        "stop": result.stop,
        "score": result.score,
        "quasiperiodic": result.is_quasiperiodic,
        "bar": None if result.bar is None else list(result.bar),
        "window": result.window,
        "delay": result.delay,
        "components": result.components,
        "periods": result.periods,
    }


def _product(result: Quasiperiodicity) -> str:
    return "none" if result.bar is None else interval(*result.bar)


def _periods(result: Quasiperiodicity, step: float = 1.0) -> str:
    return " and ".join(f"{period * step:.4g}" for period in result.periods) or "none"


def _summary(name: str, result: Quasiperiodicity, clock: Clock | None) -> str:
    periods = f"{_periods(result)} samples" if result.periods else "none stands out of the noise"
    if clock and result.periods:
        unit = clock.unit or "in the time column's unit"
        periods += f", or {_periods(result, clock.step)} {unit}"
    if result.is_quasiperiodic:
        verdict = f"quasi-periodic: the score reaches {TORUS}, so the windows fill a torus"
    else:
        verdict = f"not quasi-periodic: the score is below {TORUS}"
    return (
        f"{name}: quasi-periodicity {result.score:.3f}, on a scale from 0 to 1\n"
        f"  verdict            {verdict}\n"
        f"  longest 2-cup bar  {_product(result)}\n"
        f"  periods            {periods}\n"
        f"  windows            {result.window} samples with delay {result.delay}, "
        f"on {result.components} principal components"
    )


def _table(name: str, found: list[Quasiperiodicity], clock: Clock | None, samples: int) -> str:
    rows = [
        ["from sample", "from time", "score", "longest 2-cup bar", "window", "delay", "periods"]
    ]
    for result in found:
        time = f"{clock.start + result.start * clock.step:.10g}" if clock else ""
        numbers = (result.start, time, f"{result.score:.3f}", _product(result))
        rows.append([*map(str, (*numbers, result.window, result.delay)), _periods(result)])
    columns = [column for column in zip(*rows, strict=True) if column[1]]
    aligned = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    products = sum(result.bar is not None for result in found)
    tori = sum(result.is_quasiperiodic for result in found)
    lines = [
        f"{name}: a product in {products} of {len(found)} blocks; the score reaches {TORUS}, "
        f"which is quasi-periodic, in {tori or 'none'}"
    ]
    lines += ["  " + "  ".join(row).rstrip() for row in zip(*aligned, strict=True)]
    if rest := samples - found[-1].stop:
        lines.append(f"  No block has the samples from {samples - rest} on.")
    return "\n".join(lines)
