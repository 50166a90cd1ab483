"""Loops and surfaces, drawn and exported."""

import matplotlib
import meshio
import numpy as np
import pytest
import samples
from matplotlib import pyplot
from matplotlib.figure import Figure

import cuppers
from cuppers import Cubical, Filtration, InputError, Rips, persistence, plot, spaces
from cuppers._impl.algebra import placing

matplotlib.use("Agg")


@pytest.fixture(scope="module")
def torus():
    return persistence(spaces.sample_torus(400, seed=0))


def axes(projection=None):
    return Figure().add_subplot(projection=projection)


def segments(ax):
    return [each for each in ax.collections if hasattr(each, "get_segments")]


def test_a_product_brings_its_loops_each_in_its_own_colour():
    points = samples.torus_points(200, np.random.default_rng(0))
    bar = persistence(points).cup()[0]
    ax = plot.cycles(bar, points[:, :2], axes())
    drawn = [
        {tuple(end) for edge in lines.get_segments() for end in edge} for lines in segments(ax)
    ]
    assert (
        set(map(tuple, points[max(bar.factors, key=lambda b: b.death).loop(bar.birth), :2]))
        in drawn
    )
    assert len(drawn) == 2 and drawn[0] != drawn[1]
    assert len(ax.collections[-1].get_paths()) == len(bar.cycle())
    assert len({line.get_color() for line in ax.lines}) == 3


def test_later_calls_add_colours_and_do_not_draw_the_data_again(torus):
    ax = axes("3d")
    for bar in torus.ordinary(1)[:8]:
        plot.cycles(bar, ax=ax)
    assert len({line.get_color() for line in ax.lines}) == 8
    assert len(ax.collections) == 9


@pytest.mark.parametrize("p", [2, 3])
def test_the_loops_of_one_mesh_are_independent(p):
    surface = Filtration.from_facets([s for s, _ in spaces.surface(4) if len(s) == 3])
    bars = persistence(surface, coeff=p).ordinary(1)
    loops = placing._independent_loops(list(bars), 0)
    cocycles = [placing._as_dict(bar.cocycle()) for bar in bars]
    values = [
        [sum(row[-1] * x.get(tuple(row[:-1]), 0) for row in loop.tolist()) for x in cocycles]
        for loop in loops.values()
    ]
    assert round(np.linalg.det(values)) % p


def test_a_bar_of_an_image_is_drawn_on_its_pixels():
    image = np.zeros((4, 7))
    image[1, 5] = 7
    ax = plot.cycles(persistence(Cubical(image)).ordinary(1), ax=axes())
    corners = {tuple(end) for edge in segments(ax)[0].get_segments() for end in edge}
    assert corners == {(4.5, 0.5), (5.5, 0.5), (5.5, 1.5), (4.5, 1.5)}
    assert ax.collections[-1].get_offsets().tolist() == [[5, 1]]
    assert ax.images[0].get_array().tolist() == image.tolist()


def test_no_edge_is_drawn_across_a_periodic_box():
    points = np.random.default_rng(0).random((400, 2))
    result = persistence(Rips(points, period=1, threshold=0.2))
    for draw in plot.cycles, plot.cocycles:
        for lines in segments(draw(result.cup()[0], ax=axes())):
            assert np.linalg.norm(np.diff(lines.get_segments(), axis=1), axis=2).max() <= 0.2


def test_a_volume_is_drawn_in_space():
    result = persistence(Cubical.from_mask(spaces.link_complement("hopf", 32)))
    for draw in plot.cycles, plot.cocycles:
        ax = draw(result.cup()[0], ax=axes("3d"))
        ax.figure.draw_without_rendering()
        assert len(segments(ax)) == 2 and ax.get_xlim() == pytest.approx((-0.5, 31.5), abs=1)


@pytest.mark.parametrize("normal", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 2, 0), (1, -1, 1)])
def test_a_loop_in_space_is_seen_from_its_open_side_with_equal_axes(normal):
    plane = np.linalg.svd([normal])[2][1:]
    ax = plot.cycles(persistence(spaces.sample_circle(30, seed=0) @ plane))
    up, around = np.radians([ax.elev, ax.azim])
    eye = [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
    assert abs(np.dot(eye, normal)) / np.linalg.norm(normal) > 0.7
    scales = np.ptp([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()], axis=1) / ax.get_box_aspect()
    assert scales == pytest.approx(scales[0])
    pyplot.close(ax.figure)


def test_what_cannot_be_drawn_says_why(torus):
    for bars, message in (
        (persistence(spaces.torus()), "no coordinates"),
        (persistence([[0, 0], [1, 1]]), "no loop or surface"),
        ([torus.cup()[0], persistence(samples.U).ordinary(1)[0]], "one result"),
    ):
        with pytest.raises(InputError, match=message):
            plot.cycles(bars, ax=axes())


def test_an_exported_product_is_the_surface_of_its_cycle(torus, tmp_path):
    bar = torus.cup()[0]
    points = placing.Space(bar).points
    expected = {frozenset(map(tuple, each)) for each in points[bar.cycle()[:, :-1]].tolist()}
    cuppers.export(bar, path := tmp_path / "a.vtk")
    mesh = cuppers.read(path)
    found = [mesh.points[np.searchsorted(mesh.vertices, s)] for s, _ in mesh if len(s) == 3]
    assert {frozenset(map(tuple, each.tolist())) for each in found} == expected
    assert cuppers.shape(mesh).betti[0] == 3

    cuppers.export(bar, path := tmp_path / "a.ply")
    cells = meshio.read(path).cells_dict
    assert len(cells["triangle"]) == len(expected)
    assert len(cells["quad"]) == 4 * sum(len(placing.cycles([bar])[each]) for each in bar.factors)


def test_an_image_and_its_loop_are_drawn_in_the_world():
    image = np.zeros((4, 7))
    image[1, 5] = 7
    grid = Cubical(image, affine=[[0, 2, 100], [3, 0, 10], [0, 0, 1]])
    ax = plot.cycles(persistence(grid), ax=axes())
    corners = {tuple(end.round(9)) for edge in segments(ax)[0].get_segments() for end in edge}
    assert corners == {(109, 11.5), (111, 11.5), (111, 14.5), (109, 14.5)}
    pixel = (ax.images[0].get_transform() - ax.transData).transform([5, 1])
    assert pixel == pytest.approx([110, 13])
    assert ax.collections[-1].get_offsets()[0].tolist() == pytest.approx([110, 13])
    assert (ax.get_xlim(), ax.get_ylim()) == ((99, 113), (20.5, 8.5))


def test_a_void_is_exported_as_its_cage_in_the_world(tmp_path):
    volume = np.pad([[[9, 1, 1]]], 1)  # at its birth, the void is three voxels long
    affine = [[0, 0, 2, 1e8], [0, 3, 0, 0], [-4, 0, 0, 0], [0, 0, 0, 1]]
    result = persistence(Cubical(volume, affine=affine))
    cuppers.export(result, path := tmp_path / "a.ply")
    mesh = meshio.read(path)
    assert len(mesh.cells_dict["quad"]) == 6
    assert mesh.points.min(axis=0).tolist() == [1e8 + 1, 1.5, -6]
    assert mesh.points.max(axis=0).tolist() == [1e8 + 3, 4.5, -2]


def test_loops_that_a_threshold_cuts_off_are_marked_and_ranked_by_what_is_known():
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    points = np.vstack([square, 1.19 * square + 10, 0.7 * square + 20])
    ax = plot.cycles(persistence(Rips(points, threshold=1.2)), ax=axes())
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == ["loop [0.7, 0.9899)", "loop from 1, cut off at 1.2"]
