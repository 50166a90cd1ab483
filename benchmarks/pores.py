"""Pores against Zeo++ at its default accuracy: the errors in Å, and the ratio of the times.

    python benchmarks/pores.py FOLDER [NAME ...] [--repeats 5] [--cpu]

FOLDER holds CIF files and `answers.json`, which has each one's `largest_cavity` and
`limiting_diameter`. Our answers are checked against those before anything is timed. We read the CIF
file, fill its cell, and find the channels and nets too. Zeo++, through pyzeo, reads the filled cell
from a CSSR file, and finds the two diameters. Both use one thread, and the least time counts.
"""

from __future__ import annotations

import argparse
import json
import os
import tempfile
import time
import timeit
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import ase.io
import numpy as np
from pyzeo.netstorage import AtomNetwork

from cuppers import analysis

TOLERANCE = 0.002


def write_cssr(cif: Path, cssr: Path) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        atoms = ase.io.read(cif)
    a, b, c, alpha, beta, gamma = atoms.cell.cellpar()
    lines = [
        f"{a} {b} {c}",
        f"{alpha} {beta} {gamma} SPGR = 1 P 1 OPT = 1",
        f"{len(atoms)} 0",
        "0 a",
    ]
    for k, (atom, (x, y, z)) in enumerate(zip(atoms, atoms.get_scaled_positions(), strict=True)):
        lines.append(f"{k + 1} {atom.symbol} {x:.8f} {y:.8f} {z:.8f} 0 0 0 0 0 0 0 0 0.0")
    cssr.write_text("\n".join(lines) + "\n")


@contextmanager
def silenced() -> Iterator[None]:
    """Zeo++ prints from C++."""
    kept = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)


def zeo(cssr: Path) -> list[float]:
    result = cssr.with_suffix(".res")
    AtomNetwork.read_from_CSSR(str(cssr)).calculate_free_sphere_parameters(str(result))
    return [float(number) for number in result.read_text().split()[1:3]]


def ours(cif: Path) -> list[float]:
    found = analysis.pores(cif)
    return [found.largest_cavity, found.limiting_diameter]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    options = parser.parse_args()
    clock = time.process_time if options.cpu else time.perf_counter
    seconds = partial(timeit.repeat, timer=clock, repeat=options.repeats, number=1)
    answers, ratios = json.loads((options.folder / "answers.json").read_text()), []
    print("| crystal | atoms | our error | Zeo++'s error | our time | Zeo++'s time | ratio |")
    print("|---|---|---|---|---|---|---|", flush=True)
    for name in options.names or answers:
        cif, answer = options.folder / f"{name}.cif", answers[name]
        true = np.array([answer["largest_cavity"], answer["limiting_diameter"]])
        if (error := abs(ours(cif) - true).max()) > TOLERANCE:
            raise SystemExit(f"{name}: our answer is off by {error:.4f} Å")
        mine = min(seconds(partial(ours, cif)))
        with tempfile.TemporaryDirectory() as folder, silenced():
            write_cssr(cif, cssr := Path(folder, "a.cssr"))
            its_error, theirs = abs(zeo(cssr) - true).max(), min(seconds(partial(zeo, cssr)))
        ratios.append(mine / theirs)
        print(
            f"| {name} | {answer['atoms']} | {error:.4f} | {its_error:.3f} | {mine:.3f} s "
            f"| {theirs:.3f} s | {ratios[-1]:.2f} |",
            flush=True,
        )
    print(f"\nThe geometric mean of the ratios is {np.exp(np.log(ratios).mean()):.2f}.")


if __name__ == "__main__":
    main()
