"""Seeded trials of `quasiperiodicity` with its defaults, beside scores from ordinary bars alone.

    python benchmarks/quasiperiodic_trials.py --trials 200 --seed 2024

Every signal draws its own length, periods, amplitudes, noise, trend and gaps.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from scipy.signal import lfilter

import cuppers
from cuppers.analysis import quasiperiodicity

Signal = NDArray[np.float64]


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def tone(rng: Generator, n: int, period: float) -> Signal:
    return np.sin(2 * np.pi * (np.arange(n) / period + rng.random()))


def two_periods(rng: Generator, n: int) -> tuple[float, float]:
    """Periods in a ratio from 1.05 to 12, in either order, with ten slow cycles or more.

    No finite record can tell a ratio from a fraction very near it. So the two must slip by two
    cycles or more against every ratio p : q with p + q ≤ 7.
    """
    while True:
        fast = log_uniform(rng, 5, 80)
        fast = round(fast) if rng.random() < 0.3 else fast
        slow = fast * log_uniform(rng, 1.05, 12)
        slips = (abs(p / slow - q / fast) * n for p in range(1, 7) for q in range(1, 8 - p))
        if n / slow >= 10 and min(slips) >= 2:
            return (fast, slow) if rng.random() < 0.5 else (slow, fast)


def two_tones(rng: Generator, n: int) -> Signal:
    first, second = two_periods(rng, n)
    return tone(rng, n, first) + rng.uniform(0.25, 1) * tone(rng, n, second)


def one_tone(rng: Generator, n: int) -> Signal:
    return tone(rng, n, two_periods(rng, n)[0])


def harmonics(rng: Generator, n: int) -> Signal:
    """A tone and one to three of its overtones, up to the fifth harmonic."""
    period = log_uniform(rng, 15, n / 10)
    orders = rng.choice([2, 3, 4, 5], rng.integers(1, 4), replace=False)
    overtones = (rng.uniform(0.2, 1) * tone(rng, n, period / order) for order in orders)
    return sum(overtones, tone(rng, n, period))


def switching(rng: Generator, n: int) -> Signal:
    """Two tones that take turns, 2 to 10 in all, of equal or of random lengths."""
    first, second = two_periods(rng, n)
    turns = int(rng.integers(2, 11))
    lengths = np.ones(turns) if rng.random() < 0.5 else rng.uniform(0.5, 1.5, turns)
    turn = np.searchsorted(np.cumsum(lengths) / lengths.sum() * n, np.arange(n))
    return np.where(turn % 2, tone(rng, n, first), rng.uniform(0.25, 1) * tone(rng, n, second))


def red_noise(rng: Generator, n: int) -> Signal:
    memory = 1 - log_uniform(rng, 0.002, 0.3)
    noise = lfilter([1.0], [1.0, -memory], rng.standard_normal(n))
    return np.asarray(noise / noise.std())


def white_noise(rng: Generator, n: int) -> Signal:
    return rng.standard_normal(n)


KINDS: dict[str, Callable[[Generator, int], Signal]] = {
    "two tones": two_tones,
    "one tone": one_tone,
    "harmonics": harmonics,
    "switching": switching,
    "red noise": red_noise,
    "white noise": white_noise,
}


def draw(kind: str, seed: int, trial: int) -> Signal:
    """One signal: 400 to 6,000 samples, with noise, and perhaps a trend and gaps."""
    rng = np.random.default_rng([seed, list(KINDS).index(kind), trial])
    n = round(log_uniform(rng, 400, 6000))
    signal = KINDS[kind](rng, n) + rng.uniform(0, 0.5) * rng.standard_normal(n)
    x = np.linspace(0, 1, n)
    walk = np.cumsum(rng.standard_normal(n)) / (4 * math.sqrt(n))
    trends = [0 * x, 0 * x, x, (2 * x - 1) ** 2, np.exp(4 * (x - 1)), walk]
    signal += rng.uniform(-10, 10) * trends[rng.integers(len(trends))]
    if rng.random() < 0.25:
        signal[rng.random(n) < rng.uniform(0, 0.1)] = np.nan
        start = rng.integers(n)
        signal[start : start + rng.integers(n // 15)] = np.nan
    return signal


def auc(positives: ArrayLike, negatives: ArrayLike) -> float:
    """The chance that a positive scores above a negative. A tie counts half."""
    return float(np.sign(np.subtract.outer(positives, negatives)).mean() + 1) / 2


def scores(signal: Signal) -> tuple[float, float, float]:
    """The cup score; the second longest loop; and its geometric mean with the longest void."""
    found = quasiperiodicity(signal)
    ordinary = cuppers.persistence(found.points[found.persistence.landmarks], maxdim=2)
    loops, voids = ordinary.ordinary(1), ordinary.ordinary(2)
    loop = loops[1].length if len(loops) > 1 else 0.0
    return found.score, loop, math.sqrt(loop * voids[0].length) if voids else 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=200, help="signals of each kind")
    parser.add_argument("--seed", type=int, default=2024)
    options = parser.parse_args()
    found = {
        kind: np.array([scores(draw(kind, options.seed, i)) for i in range(options.trials)])
        for kind in KINDS
    }
    positives = found.pop("two tones")
    found["all five"] = np.concatenate(list(found.values()))
    print("| two tones against | 2-cup bar | second loop | second loop and void |")
    print("|---|---|---|---|")
    for kind, negatives in found.items():
        areas = (auc(*pair) for pair in zip(positives.T, negatives.T, strict=True))
        print(f"| {kind} | {' | '.join(f'{area:.3f}' for area in areas)} |")
    print("\n| signal | median score | with a product | scoring 0.1 or more |\n|---|---|---|---|")
    for kind, rows in {"two tones": positives, **found}.items():
        cup = rows[:, 0]
        shares = f"{(cup > 0).mean():.1%} | {(cup >= 0.1).mean():.1%}"
        print(f"| {kind} | {np.median(cup):.2f} | {shares} |")


if __name__ == "__main__":
    main()
