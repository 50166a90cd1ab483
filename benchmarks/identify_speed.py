"""The time that `analysis.identify` takes, and how its time and memory grow with the rows.

    python benchmarks/identify_speed.py [ROW ...]

The time of a growing row includes the coordinates of every point. Memory is the peak of what
NumPy allocates beyond the data, in a second run.
"""

from __future__ import annotations

import argparse
import time
import tracemalloc

from identify_trials import SPACES, sample

from cuppers import analysis

# Each row's space, condition and number of points.
ROWS = {
    **{
        f"{space}-200": (space, "200-columns", 10_000)
        for space in ("circle", "blob", "round-torus", "3-torus")
    },
    **{f"torus-1e{k}": ("flat-torus", "outliers", 10**k) for k in (4, 5, 6)},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")
    print("| row | shape of the data | seconds | MB |\n" + "|---" * 4 + "|")
    for row in options.rows or ROWS:
        space, condition, n = ROWS[row]
        data = sample(space, condition, 0, rows=(n, n))
        times = []
        for is_traced in (False, True):
            if is_traced:
                tracemalloc.start()
            start = time.perf_counter()
            found = analysis.identify(data)
            if row.startswith("torus"):
                found.coordinates()
            times.append(time.perf_counter() - start)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert found.name == SPACES[space][1], found
        print(f"| {row} | {data.shape} | {times[0]:.2f} | {peak / 1e6:.0f} |", flush=True)


if __name__ == "__main__":
    main()
