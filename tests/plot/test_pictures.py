"""The pictures hold what the result holds."""

import subprocess
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import cuppers
from cuppers import plot, spaces
from cuppers.cli import main

matplotlib.use("Agg")

TORUS = Path(__file__).resolve().parents[2] / "examples" / "torus.csv"
OF_RESULTS = [plot.barcodes, plot.diagram, plot.cup_length]


@pytest.fixture(scope="module")
def points():
    return np.loadtxt(TORUS, delimiter=",", skiprows=1)


@pytest.fixture(scope="module")
def torus(points):
    return cuppers.persistence(points)


def axes(projection=None):
    return Figure().add_subplot(projection=projection)


def words(ax):
    return {text.get_text(): text for text in ax.texts}


def extents(ax):
    paths = [path for shapes in ax.collections for path in shapes.get_paths()]
    return [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in paths]


def test_a_product_and_its_factors_share_a_scale_and_letters(torus):
    ax = axes()
    assert torus.plot(ax) is ax
    product = torus.cup()[0]
    assert {tuple(product), *map(tuple, product.factors)} <= set(extents(ax))
    assert words(ax)["a·b"].xy[0] == product.death
    assert {words(ax)[letter].xy[0] for letter in "ab"} == {bar.death for bar in product.factors}


def test_the_powers_of_a_projective_space_are_labelled():
    ax = cuppers.persistence(spaces.real_projective_space(3)).plot(axes())
    assert {"a", "a²", "a³"} <= set(words(ax))


def test_factors_are_shown_when_longer_bars_crowd_them_out(points):
    far = 5 * spaces.sample_circle(60, seed=0) + 20
    result = cuppers.persistence(np.vstack([points, np.pad(far, [(0, 0), (0, 1)])]))
    ax = plot.barcodes(result, axes(), max_bars=1)
    assert set(map(tuple, result.cup()[0].factors)) <= set(extents(ax))
    assert f"$H^{{1}}$\n3 of {len(result.ordinary(1))}" in map(
        matplotlib.text.Text.get_text, ax.get_yticklabels()
    )


def test_a_loaded_result_draws_the_same_bars(torus, tmp_path, points):
    torus.save(tmp_path / "torus.json")
    loaded = cuppers.load(tmp_path / "torus.json")
    assert extents(loaded.plot(axes())) == extents(torus.plot(axes()))
    with pytest.raises(cuppers.NotComputedError):
        plot.cocycles(loaded.cup()[0], points, axes())


@pytest.mark.parametrize("draw", OF_RESULTS)
@pytest.mark.parametrize(
    "make",
    [
        lambda: cuppers.persistence([[0.0, 0.0]]),
        lambda: cuppers.persistence([[0.0], [1.0]], maxdim=0),
        lambda: cuppers.persistence(spaces.torus(), relative=True),
        lambda: cuppers.persistence(cuppers.Rips(spaces.sample_torus(300, seed=0), threshold=1)),
        lambda: cuppers.persistence(np.random.default_rng(0).normal(size=(1000, 16))),
    ],
    ids=["one point", "no loops", "relative", "threshold", "thousands of bars"],
)
def test_every_end_is_inside_the_picture(draw, make):
    result = make()
    ax = draw(result, axes())
    ax.figure.draw_without_rendering()
    ends = np.asarray(result.ordinary())
    low, high = ax.get_xlim()
    assert -np.inf < low < high < np.inf
    assert ((low <= ends) & (ends <= high))[np.isfinite(ends)].all()
    assert len(ax.get_children()) < 40


def test_the_diagram_has_a_point_for_every_finite_bar(torus):
    drawn = {
        tuple(xy) for dots in plot.diagram(torus, axes()).collections for xy in dots.get_offsets()
    }
    assert {*map(tuple, torus.ordinary(1)), *map(tuple, torus.cup())} <= drawn


def test_a_crowd_is_a_density_that_counts_every_bar_but_the_longest():
    result = cuppers.persistence(cuppers.Cubical(np.random.default_rng(0).random((140, 140))))
    pieces, loops = (np.asarray(result.ordinary(degree)) for degree in (0, 1))
    assert len(pieces) < 3000 < len(loops)
    ax = plot.diagram(result, axes())
    ax.figure.draw_without_rendering()
    assert len(ax.collections[0].get_offsets()) == len(pieces)
    assert ax.collections[2].get_offsets().tolist() == loops[:100].tolist()
    (image,) = ax.images
    box = np.reshape(image.get_extent(), (2, 2))
    counts, *_ = np.histogram2d(*loops[100:].T, bins=len(image.get_array()), range=box)
    assert image.origin == "lower" and np.array_equal(image.get_array(), counts.T)


def test_the_top_colour_at_an_interval_is_its_cup_length(torus):
    layers = plot.cup_length(torus, axes()).collections
    for a, b in np.sort(np.random.default_rng(0).uniform(0, 1.9, (200, 2))):
        over = [s for s in layers if any(path.contains_point((a, b)) for path in s.get_paths())]
        assert int(over[-1].get_label()) == torus.cup_length(a, b)


def test_the_edges_drawn_are_those_of_the_two_cocycles(torus, points):
    bar = torus.cup()[0]
    ax = plot.cocycles(bar, points[:, :2], axes())
    lines = [shapes for shapes in ax.collections if hasattr(shapes, "get_segments")]
    for drawn, factor in zip(lines, bar.factors, strict=True):
        edges = points[:, :2][factor.cocycle(bar.birth)[:, :2]]
        assert sorted(np.array(drawn.get_segments()).tolist()) == sorted(edges.tolist())


@pytest.mark.parametrize("columns", [2, 3, 7])
@pytest.mark.parametrize("projection", [None, "3d"])
def test_cocycles_are_drawn_in_any_dimension(torus, points, columns, projection):
    picture = points @ np.random.default_rng(0).normal(size=(3, columns))
    for bar in (torus.cup()[0], torus.ordinary(0)[1]):
        ax = plot.cocycles(bar, picture, axes(projection))
        ax.figure.draw_without_rendering()
        assert len(ax.get_legend().get_texts()) == max(len(bar.factors), 1)


def test_without_axes_a_picture_makes_its_own(torus, points):
    from matplotlib import pyplot

    made = [torus.plot(), plot.cocycles(torus.cup()[0], points)]
    assert [ax.name for ax in made] == ["rectilinear", "3d"]
    assert made[0].figure is not made[1].figure
    pyplot.close("all")


def test_wrong_arguments_are_named(torus, points):
    for call, message in [
        (lambda: plot.barcodes(torus.cup()), "not a Barcode"),
        (lambda: plot.diagram(torus, Figure()), "one Matplotlib Axes"),
        (lambda: plot.cup_length(torus, axes("3d")), "flat"),
        (lambda: plot.barcodes(torus, max_bars=0), "max_bars"),
        (lambda: plot.cocycles(points, points), "takes bars"),
        (lambda: plot.cocycles(torus.cup()[0], points[:50]), "only 50 points"),
        (lambda: plot.cocycles(torus.cup()[0], points[:, :1]), "two columns"),
    ]:
        with pytest.raises(cuppers.InputError, match=message):
            call()


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_the_command_draws_in_the_format_of_the_name(tmp_path, name, start):
    (source := tmp_path / "$x_^$.csv").write_text("0,0\n1,0\n1,1\n0,1\n")
    done = CliRunner().invoke(main, ["run", str(source), "--plot", str(tmp_path / name)])
    assert done.exit_code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "options", [["--plot", "a.txt"], ["--plot", "no/a.png"], ["--plot", "a.png", "-o", "a.png"]]
)
def test_a_bad_path_is_reported_before_the_file_is_read(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(main, ["run", str(TORUS), *options])
    assert done.exit_code == 2
    assert done.stderr.startswith("error:")
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_error_says_how_to_install_it():
    code = (
        "import sys, cuppers; sys.modules['matplotlib'] = None; cuppers.persistence([[0]]).plot()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert 'pip install ".[plot]"' in done.stderr.splitlines()[-1]
