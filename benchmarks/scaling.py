"""Times cuppers against itself: as inputs grow, and with each thing that is asked of a result.

Every line is the ratio of two times from one run, after both answers have been checked.
"""

from __future__ import annotations

import json
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rows
from runs import parser_of, table

import cuppers
from cuppers import Cubical, Filtration, Rips, persistence, spaces

# What is compared, and the two times.
Line = tuple[str, float, float]


def timed(work: Callable[[], Any], fresh: Callable[[], Any] | None = None) -> tuple[float, Any]:
    """The least time of up to five runs, and the answer. `work` gets what `fresh` makes."""
    times: list[float] = []
    while sum(times) < 2 and len(times) < 5:
        given = () if fresh is None else (fresh(),)
        start = time.perf_counter()
        answer = work(*given)
        times.append(time.perf_counter() - start)
    return min(times), answer


def random() -> np.random.Generator:
    return np.random.default_rng(0)


def shaken_torus(n: int, rng: np.random.Generator) -> tuple[np.ndarray]:
    return (rows.torus(n, rng)[0] + rng.normal(0, 0.05, (n, 3)),)


def growth() -> Iterator[Line]:
    def sparse_torus(n: int) -> float:
        (points,), threshold = rows.torus(n, random()), rows.radius_for(30, n)
        seconds, result = timed(lambda: persistence(Rips(points, threshold=threshold)))
        assert result.ordinary(0).rank(threshold) == 1
        return seconds

    def repeats(n: int) -> float:
        points = random().integers(0, 10, (n, 2))
        seconds, result = timed(lambda: persistence(Rips(points, threshold=0.5)))
        assert len(result.ordinary()) == 100
        return seconds

    def surface(genus: int) -> float:
        seconds, space = timed(lambda: spaces.surface(genus))
        assert len(persistence(space, products=False).ordinary(1)) == 2 * genus
        return seconds

    def on_a_line(n: int) -> float:
        a, b = (np.column_stack([np.zeros(n), deaths]) for deaths in random().random((2, n)))
        seconds, distance = timed(lambda: cuppers.wasserstein(a, b))
        assert 0 < distance <= np.abs(np.sort(a[:, 1]) - np.sort(b[:, 1])).sum() * (1 + 1e-9)
        return seconds

    yield (
        "torus with 30 neighbours: 100,000 points, to 10,000",
        sparse_torus(10**5),
        sparse_torus(10**4),
    )
    yield "repeated points: 100,000, to 10,000", repeats(10**5), repeats(10**4)
    yield "`spaces.surface`: genus 3,000, to 300", surface(3000), surface(300)
    yield "`wasserstein` in degree 0: 10,000 bars, to 2,000", on_a_line(10_000), on_a_line(2000)


def threads() -> Iterator[Line]:
    (points,) = rows.torus(2000, random())
    (two, both), (one, alone) = (timed(partial(persistence, points, threads=n)) for n in (2, 1))
    assert both.ordinary() == alone.ordinary()
    yield "torus 2,000: two threads, to one", two, one


def periods() -> Iterator[Line]:
    (points,), threshold = rows.cube(10**5, random()), (30 / 10**5 * 3 / 4 / np.pi) ** (1 / 3)
    for kind, limit in (Rips, threshold), (cuppers.Cech, threshold / 2):
        boxed, free = (
            timed(lambda: persistence(kind(points, threshold=limit, period=period)))  # noqa: B023
            for period in (1, None)
        )
        assert boxed[1].ordinary(0).rank(limit) <= free[1].ordinary(0).rank(limit)
        yield f"{kind.__name__} of 100,000 particles: with a period, to without", boxed[0], free[0]


def cycles() -> Iterator[Line]:
    (points,) = rows.torus(2000, random())
    barcode, _ = timed(lambda: persistence(points))

    def longest(result: cuppers.Persistence) -> list[np.ndarray]:
        return [bar.cycle() for bar in (*result.cup()[:1], *result.ordinary(1)[:9])]

    seconds, found = timed(longest, lambda: persistence(points))
    assert all((np.bincount(cycle[:, :2].ravel()) % 2 == 0).all() for cycle in found[1:])
    yield "torus 2,000: the cycles of ten bars, to the barcode", seconds, barcode


def rings() -> Iterator[Line]:
    surface = Filtration.from_facets(*rows.tubes(1000, random()))
    barcode, result = timed(lambda: persistence(surface, relative=True))

    def first_product(result: cuppers.Persistence) -> Any:
        ring = result.ring(-1)
        return ring.multiply(*result.cup()[0].factors)

    seconds, product = timed(first_product, lambda: persistence(surface, relative=True))
    assert product and len(result.cup())
    yield "1,000 tubes: the first product of a relative ring, to the barcode", seconds, barcode


def massey() -> Iterator[Line]:
    inputs = {
        "Borromean rings, 96^3": (Cubical.from_mask(spaces.link_complement("borromean", 96)), 2),
        "noisy torus 2,000": (Rips(*shaken_torus(2000, random())), 0),
    }
    for name, (filtration, count) in inputs.items():
        ordinary, _ = timed(partial(persistence, filtration, products=False))
        seconds, bars = timed(lambda: persistence(filtration).massey())  # noqa: B023
        assert bars.rank(0) == count
        yield f"{name}: with Massey bars, to the ordinary ones", seconds, ordinary


def massey_in_noise() -> Iterator[Line]:
    (voxels,), (matrix,) = rows.field((48,) * 3, 0, random()), rows.random_matrix(250, random())
    inputs = {
        "48^3 voxels of noise": (Cubical, voxels),
        "random matrix 250": (partial(Rips, metric="precomputed"), matrix),
    }
    for name, (kind, values) in inputs.items():
        filtration = kind(values)
        ordinary, _ = timed(partial(persistence, filtration, products=False))
        seconds, bars = timed(lambda: persistence(filtration).massey())  # noqa: B023
        assert np.array_equal(bars, persistence(kind(np.flip(values))).massey())
        yield f"{name}: with Massey bars, to the ordinary ones", seconds, ordinary


def saving() -> Iterator[Line]:
    image = Cubical(*rows.field((1600, 1600), 0, random()))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.json")
        save, _ = timed(lambda result: result.save(path), lambda: persistence(image))
        load, loaded = timed(lambda: cuppers.load(path))
        text = path.read_text()
    bars = loaded.ordinary()
    assert np.array_equal(bars, persistence(image).ordinary())
    loads, document = timed(lambda: json.loads(text))
    dumps, again = timed(lambda: json.dumps(document))
    assert again + "\n" == text
    yield f"{len(bars):,} bars: `save`, to `json.dumps`", save, dumps
    yield f"{len(bars):,} bars: `load`, to `json.loads`", load, loads


def shapes() -> Iterator[Line]:
    space = Filtration.from_facets(rows.lower_star(5, 4, random())[0])
    seconds, found = timed(lambda: cuppers.shape(space))
    assert (found.betti, found.signature) == ((1, 4, 6, 4, 1), 0)
    yield (
        f"4-torus of {len(space):,} simplices: `shape`, to the barcode",
        seconds,
        timed(lambda: persistence(space))[0],
    )


def tables() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(
            path := Path(folder, "a.csv"), random().normal(size=(1_300_000, 3)), delimiter=","
        )
        (ours, read), (theirs, loaded) = (
            timed(lambda: cuppers.read(path)),
            timed(lambda: np.loadtxt(path, delimiter=",")),
        )
    assert np.array_equal(read.points, loaded)
    yield "a CSV file of 100 MB: `read`, to `np.loadtxt`", ours, theirs


def main() -> None:
    options = parser_of(__doc__).parse_args()
    lines = []
    parts = growth, threads, periods, cycles, rings, massey, massey_in_noise, shapes, tables, saving
    for part in parts:
        for what, first, second in (
            part() if part.__name__ in options.names or not options.names else ()
        ):
            lines.append([what, f"{first:.3g}", f"{second:.3g}", f"{first / second:.3g}"])
            print(*lines[-1], file=sys.stderr)
    table(["what", "seconds", "against", "ratio"], lines)


if __name__ == "__main__":
    main()
