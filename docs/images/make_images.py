"""Draws the manual's pictures: python docs/images/make_images.py [NAME ...]

A name is a page such as tutorial.md, a script of the gallery, or a function here.
"""

import contextlib
import itertools
import runpy
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from PIL import Image

import cuppers
from cuppers import analysis, plot, spaces

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.append(str(ROOT / "tests"))

import manual  # noqa: E402

BLUE, ORANGE = "#0072b2", "#d55e00"
SCRIPTS = ["classify_digits.py", "grow_torus.py", "keep_a_torus.py"]


def in_space(figure, place, points, zoom, elevation=42):
    ax = figure.add_subplot(place, projection="3d", computed_zorder=False)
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
        ax = in_space(figure, grid[0, column], points, zoom)
        ax.scatter(*points.T, s=2, c=points[:, 2], cmap="cividis", linewidths=0, clip_on=False)
        ax.set_title(title)
        result = cuppers.persistence(cuppers.Rips(points, landmarks=400), maxdim=2)
        plot.barcodes(result, figure.add_subplot(grid[1, column]), max_bars=8).set_xlabel("scale")


def three_results():
    """Those of the README's code."""
    figure = plt.figure(figsize=(10, 3.1), layout="constrained")
    cloud = spaces.sample_torus(3000, noise=0.15, seed=0)
    found = analysis.identify(cloud)
    left = in_space(figure, 131, cloud, 1.25, elevation=55)
    left.scatter(*cloud.T, s=5, c=found.coordinates()[:, 0], cmap="twilight", linewidths=0)
    middle, right = (figure.add_subplot(place, projection="3d") for place in (132, 133))
    links = analysis.links(~spaces.link_complement("hopf"))
    links.plot(middle)
    pores = analysis.pores("examples/AFI.cif")
    pores.plot(right)
    for ax in (middle, right):
        ax.set_axis_off()
        ax.get_legend().remove()
    left.set_title(f"This noisy cloud is a {found.name}", y=1, pad=16)
    middle.set_title(f"These rings have linking number {links.pairs[1, 2]}", y=1, pad=16)
    right.set_title(f"This channel is {pores.limiting_diameter:.2f} Å wide", y=1, pad=16)


def ring_of_points():
    rng = np.random.default_rng(3)
    angles = (np.arange(20) + rng.uniform(-0.35, 0.35, 20)) * np.pi / 10
    return np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(0.88, 1.12, (20, 1))


def simplices(points, size, scale):
    def is_joined(corners):
        return np.linalg.norm(corners[:, None] - corners, axis=2).max() <= scale

    return [each for each in map(np.array, itertools.combinations(points, size)) if is_joined(each)]


def draw_complex(ax, points, scale, title):
    ax.add_collection(PolyCollection(simplices(points, 3, scale), color="#dbe7f0"))
    ax.add_collection(LineCollection(simplices(points, 2, scale), color="0.55", linewidth=0.6))
    ax.scatter(*points.T, s=12, color="black", zorder=3)
    ax.set(aspect="equal", title=title)
    ax.set_axis_off()


def filtration():
    _, axes = plt.subplot_mosaic("abcd;eeee", figsize=(9, 5), layout="constrained")
    points = ring_of_points()
    plot.barcodes(cuppers.persistence(points, products=False), axes["e"]).set_xlabel("scale t")
    scales = {0.3: "many pieces", 0.6: "a loop", 1.2: "the same loop", 1.85: "filled in"}
    for name, (scale, words) in zip("abcd", scales.items(), strict=True):
        draw_complex(axes[name], points, scale, f"t = {scale}: {words}")
        axes["e"].axvline(scale, color=ORANGE, linestyle=":")


def cut():
    _, (left, right) = plt.subplots(1, 2, figsize=(7, 3.4), layout="constrained")
    points = ring_of_points()
    draw_complex(left, points, 1, "A cycle goes round the hole")
    draw_complex(right, points, 1, "A cocycle is the edges that a cut severs")
    loop = cuppers.persistence(points).ordinary(1)[0].loop(at=1)
    left.plot(*points[[*loop, loop[0]]].T, color=BLUE, linewidth=3)
    edges = simplices(points - [0, 0.15], 2, 1)
    severed = [ends + np.array([0, 0.15]) for ends in edges if ends[0, 0] > 0 > ends[:, 1].prod()]
    right.add_collection(LineCollection(severed, color=ORANGE, linewidth=2.5))
    right.plot([0.5, 1.35], [0.15, 0.15], "k--")


def crossing():
    figure = plt.figure(figsize=(9, 3), layout="constrained")
    turn = np.linspace(0, 2 * np.pi, 61)
    u, v = np.meshgrid(turn, turn)
    skin = {"color": "0.92", "linewidth": 0, "rcount": 61, "ccount": 61, "clip_on": False}

    def torus(u, v):
        return np.array([(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)])

    ax = in_space(figure, 121, torus(u, v).reshape(3, -1).T, 1.45, elevation=50)
    ax.plot_surface(*torus(u, v), **skin)
    ax.plot(*torus(turn, 0 * turn + np.pi / 2), color=BLUE, linewidth=3)
    seen = np.linspace(-0.7, 2.45, 40)
    ax.plot(*torus(0 * seen - 1.2, seen), color=ORANGE, linewidth=3)
    ax.plot(*torus(0 * turn - 1.2, turn), color=ORANGE, linestyle=":")
    ax.plot(*torus(-1.2, np.pi / 2), "ko", markersize=8)
    ax.set_title("The cuts cross: the product is not zero", y=1, pad=6)

    ax = in_space(figure, 122, np.array([[-3, -1, -1], [3, 1, 1]]), 1.6, elevation=15)
    ax.plot_surface(np.cos(u) * np.sin(v / 2), np.sin(u) * np.sin(v / 2), -np.cos(v / 2), **skin)
    for side, colour in ((-1, BLUE), (1, ORANGE)):
        ax.plot(2 * side + np.cos(turn), 0 * turn, np.sin(turn), color="0.45", clip_on=False)
        ax.plot([2 * side] * 2, [0, 0], [0.7, 1.3], color=colour, linewidth=4)
    ax.set_title("The cuts never meet: the product is zero", y=1, pad=6)


DRAWINGS = {f.__name__: f for f in (torus_or_not, three_results, filtration, cut, crossing)}
PAGES = {page.name: page for page in manual.PAGES}


def draw(name):
    if name in PAGES:
        names = {"__name__": "__main__"}
        for step in manual.steps(PAGES[name]):
            if step.is_python:
                exec(step.code, names)
        return
    if name in DRAWINGS:
        DRAWINGS[name]()
    else:
        runpy.run_path(f"examples/{name}", run_name="__main__")
    plt.savefig(Path(name).with_suffix(".png"))


def main():
    plt.switch_backend("agg")
    for name in sys.argv[1:] or [*DRAWINGS, *SCRIPTS, *PAGES]:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            manual.furnish(Path(folder))
            draw(name)
            plt.close("all")
            for path in Path(folder).glob("*.png"):  # with a palette, it takes a third of the room
                palette = Image.open(path).convert("RGB").quantize(192, Image.Quantize.MAXCOVERAGE)
                palette.save(HERE / path.name, optimize=True)


if __name__ == "__main__":
    main()
