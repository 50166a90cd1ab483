"""Draw the pictures in this folder: python docs/images/make_images.py"""

import io
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import cuppers
from cuppers import analysis, plot, spaces

HERE = Path(__file__).parent


def save(figure, name):
    """With a palette, a picture takes a third of the room."""
    figure.savefig(file := io.BytesIO(), format="png", dpi=110)
    palette = Image.open(file).convert("RGB").quantize(192, Image.Quantize.MAXCOVERAGE)
    palette.save(HERE / f"{name}.png", optimize=True)


def example(name):
    return np.loadtxt(HERE.parents[1] / "examples" / f"{name}.csv", delimiter=",", skiprows=1)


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
    save(figure, "torus_or_not")


def tutorial():
    points = example("torus")
    result = cuppers.persistence(points)
    save(result.plot().figure, "barcodes")

    figure, (left, right) = plt.subplots(1, 2, figsize=(8.4, 4), layout="constrained")
    plot.diagram(result, left)
    plot.cup_length(result, right)
    save(figure, "diagrams")

    save(plot.cocycles(result.cup()[0], points).figure, "cocycles")


def coordinates():
    points = spaces.sample_torus(3000, noise=0.1, seed=0)
    angles = analysis.torus_test(points, n_null=0).coordinates()
    figure = plt.figure(figsize=(8, 2.8), layout="constrained")
    for place, angle in zip((121, 122), angles.T, strict=True):
        ax = in_space(figure, place, points, 55, 1.45)
        ax.scatter(
            *points.T, s=10, c=angle, cmap="twilight", linewidths=0, depthshade=False, clip_on=False
        )
    save(figure, "coordinates")


if __name__ == "__main__":
    torus_or_not()
    tutorial()
    coordinates()
