"""What a report holds, and how the commands write it. test_browser.py opens one."""

import json
import pickle
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import cuppers
from cuppers import Cech, Cubical, Filtration, InputError, Rips, persistence, spaces
from cuppers._impl.drawing import meshes
from cuppers.cli import main

pytest.importorskip("plotly")

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
TORUS = Path(__file__).resolve().parents[2] / "examples" / "torus.csv"


class Page:
    def __init__(self, path):
        text = path.read_text("utf-8")
        self.words = re.search(r'(?s)<ul id="words">(.*?)</ul>', text)[1]
        self.content = json.loads(re.search(r'application/json">(.*?)</script>', text)[1])
        self.notes = " ".join([self.content["note"], *self.content["scene"]["notes"]])

    def item(self, name):
        return next(item for item in self.content["items"] if item["name"].startswith(name))

    def corners(self, name):
        """Of the last part that a click on the first such bar draws."""
        part = self.content["parts"][self.item(name)["parts"][-1]]
        points = np.transpose(part["points"])
        return points[np.transpose(part["cells"])] if part["cells"] else points


@pytest.fixture
def page(tmp_path):
    def written(result, *points, **options):
        cuppers.report(result, tmp_path / "a.html", *points, **options)
        return Page(tmp_path / "a.html")

    return written


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def test_the_words_tell_a_torus_from_noise(page):
    words = page(persistence(spaces.sample_flat_torus(600, seed=0))).words
    assert "2 bars stand out" in words and "There is 1 product of 2 loops" in words
    words = page(persistence(np.random.default_rng(0).random((600, 2)))).words
    assert "stand out:" not in words and "There are no products" in words


def test_a_void_has_its_cage_in_the_world_however_far_from_the_origin(page):
    affine = [[0, 0, 2, 1e9], [0, 3, 0, 0], [-4, 0, 0, 0], [0, 0, 0, 1]]
    found = page(persistence(Cubical(np.pad([[[9]]], 1), affine=affine)))
    cage = found.corners("void")
    assert found.content["scene"]["axes"] == ["x -999999999.0", "y", "z"] and len(cage) == 12
    assert cage.min(axis=(0, 1)).tolist() == [2, 1.5, -6]
    assert cage.max(axis=(0, 1)).tolist() == [4, 4.5, -2]


@pytest.mark.parametrize(
    "affine", [None, [[0, 2, 100], [3, 0, 10], [0, 0, 1]], [[3, -1, 0], [1, 3, 0], [0, 0, 1]]]
)
def test_a_loop_surrounds_its_bright_pixel(page, affine):
    image = np.zeros((4, 7))
    image[1, 5] = 7
    found = page(persistence(Cubical(image, affine=affine)))
    shown = found.content["scene"]["parts"][0]
    bright = np.argwhere(np.array(shown["image"]) == 7)[:, ::-1].mean(axis=0)
    centre = shown["start"] + bright * shown["step"]
    assert centre == pytest.approx(found.corners("loop").mean(axis=(0, 1)), abs=0.01)


@pytest.mark.parametrize("kind", [Cech, Rips])
def test_a_loop_across_the_walls_of_a_cell_is_in_one_piece(page, kind):
    square = kind(np.array(SQUARE) - 0.5, period=10, threshold=1.5)
    loop = page(persistence(square)).corners("loop")
    assert loop.shape == (4, 2, 2) and np.ptp(loop, axis=(0, 1)).tolist() == [1, 1]


def test_the_loops_of_one_atom_are_the_vectors_of_its_cell(page):
    found = page(persistence(Cech([[0, 0, 0]], period=[2, 3, 4]), maxdim=3))
    assert abs(np.diff(found.corners("loop [1,"), axis=1)).tolist() == [[[2, 0, 0]]]
    assert "no loop or surface of its own" in found.item("product of 3 loops")["text"]


def test_it_says_where_there_is_nothing_to_draw_on(page, tmp_path):
    distances = persistence(np.linalg.norm(np.array(SQUARE)[:, None] - SQUARE, axis=2))
    persistence(SQUARE).save(tmp_path / "a.json")
    for result, why in [
        (distances, "no coordinates"),
        (cuppers.load(tmp_path / "a.json"), "loaded from a file"),
        (persistence(Cubical(np.zeros((2, 2, 2, 2)))), "neither two axes nor three"),
    ]:
        assert re.search(f"nothing to draw on: .*{why}", page(result).notes)
    assert page(distances, SQUARE).corners("loop").shape == (4, 2, 2)


@pytest.mark.parametrize(
    "make",
    [
        lambda: persistence([[0.0]]),
        lambda: persistence([[0.0], [1.0]], products=False, maxdim=0),
        lambda: persistence(Rips(spaces.sample_circle(9, seed=0), threshold=1.7), relative=True),
        lambda: persistence(Rips(spaces.sample_torus(200, seed=0), landmarks=40), min_length=0.2),
        lambda: persistence(np.random.default_rng(0).random((40, 9)) * 1e-120, coeff=3, maxdim=2),
        lambda: persistence(Rips(np.random.default_rng(0).random((30, 5)), period=1)),
        lambda: persistence(Rips(np.random.default_rng(0).random((9, 1)), period=1)),
        lambda: persistence(Cubical(np.zeros((3, 3, 3)), periodic=True, cells="vertices")),
        lambda: persistence(Cubical(np.ma.masked_less(np.arange(9).reshape(3, 3), 2))),
        lambda: pickle.loads(pickle.dumps(persistence(SQUARE))),
    ],
)
def test_every_bar_of_an_unusual_result_is_on_the_page(page, make):
    result = make()
    frame = result.to_frame()
    assert len(page(result).content["items"]) == (~frame.module.str.startswith("partition")).sum()


def test_operations_are_added_when_asked_for(page):
    plane = persistence(spaces.real_projective_space(2))
    points = np.random.default_rng(0).random((len(plane.vertices), 3))
    assert "1 bar of Sq^1" in page(plane, points, steenrod=True, massey=True).words


def test_a_large_image_is_thinned_but_every_bar_is_counted(page, tmp_path):
    result = persistence(Cubical(np.random.default_rng(0).random((700, 700))))
    found = page(result)
    assert (tmp_path / "a.html").stat().st_size < 10e6
    assert "diagram is thinned" in found.notes and "image is thinned" in found.notes
    shaded = sum(np.sum(module["density"]) for module in found.content["modules"])
    assert shaded + len(found.content["items"]) == len(result.ordinary())
    assert all(item["parts"] for item in found.content["items"])


def test_no_shortest_loop_is_sought_through_a_wide_cocycle_of_a_large_complex(page, monkeypatch):
    """It takes a search of all the edges from each vertex of the cocycle."""
    ring = np.ones((70, 70, 70))
    ring[35, 35] = 2
    monkeypatch.delattr("cuppers._impl.native.shortest_loop")
    loop = page(persistence(Cubical(ring))).corners("loop")
    assert (loop.min(axis=(0, 1))[:2] < 35).all() and (loop.max(axis=(0, 1))[:2] > 35).all()


def test_a_coarse_surface_keeps_its_place_and_its_area():
    x, y = np.indices((200, 200)).reshape(2, -1)
    squares = np.stack([x, y, 0 * x], axis=1)[:, None] + np.pad(SQUARE, [(0, 0), (0, 1)])
    coarse = meshes.coarsened(meshes.mesh_of(squares.astype(float)), 5000)
    a, b, c = coarse.corners.transpose(1, 0, 2)
    assert 1000 < coarse.size <= 5000
    assert abs(np.cross(b - a, c - a)).sum() / 2 == pytest.approx(200**2, rel=0.07)


def test_bad_arguments_are_named(page, tmp_path, monkeypatch):
    square = persistence(SQUARE)
    for call, message in [
        (lambda: page(square.ordinary()), "not of a Barcode"),
        (lambda: page(square, SQUARE[:3]), "each of the 4 vertices"),
        (lambda: cuppers.report(square, tmp_path / "a.pdf"), "end in .html"),
        (lambda: cuppers.report("a.html", square), "path of a report"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    monkeypatch.setitem(sys.modules, "plotly", None)
    assert 'pip install ".[report]"' in run("run", TORUS, "--report", tmp_path / "a.html").stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["run", "identify"])
def test_a_command_replaces_only_its_own_page(tmp_path, command):
    np.savetxt(circle := tmp_path / "circle.txt", spaces.sample_circle(80, seed=0))
    (path := tmp_path / "a.html").write_text("<!DOCTYPE html>mine")
    assert run(command, circle, "--report", path).exit_code == 2
    assert path.read_text() == "<!DOCTYPE html>mine"
    assert run(command, circle, "--report", path, "--force").exit_code == 0
    assert run(command, circle, "--report", path).exit_code == 0
    assert np.linalg.norm(Page(path).corners("loop"), axis=2) == pytest.approx(1, abs=0.1)


def test_the_page_of_a_crystal_has_its_cavity_and_its_channel(tmp_path):
    pytest.importorskip("ase")
    (file := tmp_path / "a.xyz").write_text('1\nLattice="6 0 0 0 6 0 0 0 6" pbc="T T T"\nC 0 0 0\n')
    assert run("pores", file, "--radii", "C=1", "--report", tmp_path / "a.html").exit_code == 0
    found, radius = Page(tmp_path / "a.html"), 3 * 3**0.5 - 1
    assert f"{2 * radius:.3f} Å" in found.words and "1 channel: a network" in found.words
    assert np.linalg.norm(found.corners("largest cavity") - 3, axis=2) == pytest.approx(
        radius, 1e-5
    )
    channel = found.corners("3-D channel")
    assert np.linalg.norm((channel + 3) % 6 - 3, axis=2).min() == pytest.approx(2.2, abs=0.1)


def test_several_files_have_a_page_each_even_if_their_bars_were_saved(tmp_path):
    files = [tmp_path / "a.txt", tmp_path / "b.txt"]
    for size, file in enumerate(files, 2):
        np.savetxt(file, size * np.array(SQUARE) + 0.5)
    for more in [], ["--report", tmp_path / "pages"]:
        assert run("run", *files, "-o", tmp_path / "bars", *more).exit_code == 0
    for size, file in enumerate(files, 2):
        assert np.ptp(Page(tmp_path / "pages" / f"{file.name}.html").corners("loop")) == size


def test_a_mesh_is_drawn_as_its_triangles(page):
    sphere = Filtration.from_facets([(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)])
    found = page(persistence(sphere), np.eye(4, 3))
    assert np.shape(found.content["scene"]["parts"][0]["cells"]) == (3, 4)
    assert found.corners("void").shape == (4, 3, 3)
