"""Each example of the gallery draws one picture, and finds what its text says that it finds.

keep_a_torus.py is slow, so only the build of the site runs it.
"""

import runpy
from pathlib import Path

import numpy as np
import pytest

import cuppers

plt = pytest.importorskip("matplotlib.pyplot")

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


@pytest.fixture
def run(monkeypatch):
    """Runs a script that needs these libraries, and returns its variables."""

    def variables(name, *libraries):
        for library in libraries:
            pytest.importorskip(library)
        names = runpy.run_path(str(EXAMPLES / f"{name}.py"))
        assert len(plt.get_fignums()) == 1
        return names

    plt.switch_backend("agg")
    plt.close("all")
    monkeypatch.setattr(plt, "show", lambda: plt.gcf().canvas.draw())
    yield variables
    plt.close("all")


def test_only_the_torus_has_a_product(run, capsys):
    run("torus_or_sphere")
    torus, sphere = capsys.readouterr().out.splitlines()
    assert "in degree 2" in torus and "no bars" in sphere


def test_grid_cells_lie_on_a_torus_whose_angles_follow_the_lattice(run):
    names = run("name_a_recording")
    assert names["found"].name == "torus"
    phases = names["position"] @ names["waves"]
    for angle in names["found"].coordinates().T:
        differences = angle[:, None] - np.hstack([phases, -phases])
        assert abs(np.exp(1j * differences).mean(axis=0)).max() > 0.9


def test_only_the_irrational_ratio_has_a_product(run, capsys):
    assert run("two_frequencies")["found"].is_quasiperiodic
    assert "no product" in capsys.readouterr().out.splitlines()[0]


def test_each_cavity_holds_one_long_void(run):
    names = run("voids_of_a_volume")
    assert len(names["voids"]) == 3
    for cavity in ("ring", "large", "small"):
        assert sum(names[cavity][void.death_cell] for void in names["voids"]) == 1


def test_the_three_kinds_of_rings_are_told_apart(run):
    assert [ax.get_title().splitlines()[1] for ax in run("linked_rings")["axes"]] == [
        "linked pairs: 0, Massey products: 0",
        "linked pairs: 1, Massey products: 0",
        "linked pairs: 0, Massey products: 2",
    ]


def test_the_zeolite_has_one_straight_channel(run):
    found = run("pores_of_a_crystal", "ase")["found"]
    assert found.channels == [1]
    assert found.limiting_diameter == pytest.approx(7.3, abs=0.3)  # in the atlas of zeolites


def test_the_mesh_has_two_loops_for_each_handle(run):
    names = run("loops_of_a_mesh")
    assert names["shape"].name == "genus 3" and len(names["loops"]) == 6


def test_a_classifier_tells_tori_from_spheres_with_loops(run):
    names = run("classify_tori", "sklearn", "gudhi")
    assert names["search"].score(names["test"], names["test_labels"]) == 1


def test_digits_are_classified_from_their_bars(run):
    assert run("classify_digits", "sklearn", "gudhi")["accuracy"] > 0.9


def test_a_loss_grows_a_torus(run):
    names = run("grow_torus", "torch")
    assert not cuppers.persistence(names["start"]).cup()
    assert names["result"].cup()[0].length > 0.8
