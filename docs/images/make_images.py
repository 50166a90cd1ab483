"""Draws the manual's pictures, by running its code: python docs/images/make_images.py [PAGE ...]"""

import os
import runpy
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import cuppers
from cuppers import plot, spaces

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.append(str(ROOT / "tests"))

import manual  # noqa: E402


def in_space(figure, place, points, elevation, zoom):
    ax = figure.add_subplot(place, projection="3d")
    ax.view_init(elev=elevation, azim=-80)
    ax.set_box_aspect(np.ptp(points, axis=0), zoom=zoom)
    ax.set_axis_off()
    return ax


def torus_or_not():
    figure = plt.figure(figsize=(9, 5.4), layout="constrained")
    grid = figure.add_gridspec(2, 2, height_ratios=(2, 3))
    shapes = (
        ("A torus: its two loops have a product", spaces.sample_torus, 1.6),
        ("A sphere with two loops: no product", spaces.sample_sphere_with_loops, 2.0),
    )
    for column, (title, sample, zoom) in enumerate(shapes):
        points = sample(2500, noise=0.01, seed=0)
        ax = in_space(figure, grid[0, column], points, 42, zoom)
        ax.scatter(*points.T, s=2, c=points[:, 2], cmap="cividis", linewidths=0, clip_on=False)
        ax.set_title(title)
        result = cuppers.persistence(cuppers.Rips(points, landmarks=400), maxdim=2)
        plot.barcodes(result, figure.add_subplot(grid[1, column]), max_bars=8).set_xlabel("scale")
    figure.savefig("torus_or_not.png")


def main():
    names = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        manual.furnish(Path(folder))
        if not names or "README.md" in names:
            torus_or_not()
        if not names or "grow_torus.py" in names:
            runpy.run_path("examples/grow_torus.py")
        for page in manual.PAGES:
            if not names or page.name in names:
                manual.run(page)
                plt.close("all")
        for path in Path(folder).glob("*.png"):  # with a palette, one takes a third of the room
            palette = Image.open(path).convert("RGB").quantize(192, Image.Quantize.MAXCOVERAGE)
            palette.save(HERE / path.name, optimize=True)


if __name__ == "__main__":
    main()
