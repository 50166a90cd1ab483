"""What it costs to look at a large result: times as ratios to the barcode's, and the page's size.

    python benchmarks/reports.py [NAME ...] [--scale 1]

Each row has about a million points, voxels or bars, times the scale. The last column is the time
that headless Chromium takes to open the page and draw its first bar, in seconds.
"""

from __future__ import annotations

import argparse
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas  # noqa: F401, so that its import is not timed
from playwright.sync_api import sync_playwright

import cuppers

RANDOM = np.random.default_rng(0)
ROWS = {
    "image": lambda n: cuppers.Cubical(RANDOM.random([round((3.25 * n) ** 0.5)] * 2)),
    "volume": lambda n: cuppers.Cubical(RANDOM.random([round(n ** (1 / 3))] * 3)),
    "plane": lambda n: cuppers.Cech(RANDOM.random((n, 2))),
    "torus": lambda n: cuppers.Cech(cuppers.spaces.sample_torus(n, noise=0.02, seed=0)),
}


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def opening(path: Path) -> float:
    with sync_playwright() as driver:
        chromium, flags = shutil.which("chromium"), ["--enable-unsafe-swiftshader"]
        page = driver.chromium.launch(executable_path=chromium, args=flags).new_page(offline=True)
        page.goto(path.as_uri())
        shown = page.wait_for_function("document.body.dataset.shown && performance.now()")
        return shown.json_value() / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(ROWS))
    parser.add_argument("--scale", type=float, default=1)
    given = parser.parse_args()
    print("| input | bars | barcode, s | report | to_frame | MB | opens in, s |")
    print("|---" * 7 + "|")
    for name in given.names:
        result, barcode = timed(cuppers.persistence, ROWS[name](round(1e6 * given.scale)))
        with tempfile.TemporaryDirectory() as folder:
            _, report = timed(cuppers.report, result, path := Path(folder, "report.html"))
            frame, framing = timed(result.to_frame)
            assert (frame.module == "ordinary").sum() == len(result.ordinary())
            print(
                f"| {name} | {len(frame):,} | {barcode:.2f} | {report / barcode:.2f} | "
                f"{framing / barcode:.2f} | {path.stat().st_size / 1e6:.1f} | {opening(path):.1f} |"
            )


if __name__ == "__main__":
    main()
