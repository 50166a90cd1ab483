"""What version 0.1.0 pickled opens, whole. `version_1.zip` must never change."""

import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from released import version_1

import cuppers
from cuppers import persistence, reference

with zipfile.ZipFile(Path(__file__).with_name("version_1.zip")) as archive:
    RELEASED = {name: archive.read(name) for name in archive.namelist()}
MAKERS = version_1.makers()
RESULTS = [name for name in RELEASED if name.startswith("result")]


def opened(name):
    return pickle.loads(RELEASED[name])


def barcodes(result):
    squares = [result.steenrod(1)] if result.coeff == 2 else []
    return result.ordinary(), result.cup(), result.partitions(), squares


@pytest.mark.parametrize("name", version_1.filtrations())
def test_a_filtration_gives_the_same_bars(name):
    old, new = opened(name), MAKERS[name]()
    assert (type(old), repr(old)) == (type(new), repr(new))
    assert np.array_equal(old.vertices, new.vertices)
    assert barcodes(persistence(old)) == barcodes(persistence(new))


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_keeps_its_bars_cocycles_and_ring(name, tmp_path):
    old, new = opened(name), MAKERS[name]()
    assert barcodes(old) == barcodes(new)
    assert (old.threshold, old.covering_radius) == (new.threshold, new.covering_radius)
    assert np.array_equal(old.landmarks, new.landmarks)
    assert np.array_equal(old.vertices, new.vertices)
    bar = old.cup()[0]
    t = bar.birth if bar.birth > -np.inf else bar.death - 0.01
    assert bar.cocycle(t).shape[1] == bar.degree + 2
    assert old.ring(t).multiply(*bar.factors)
    old.save(tmp_path / "again.json")
    assert cuppers.load(tmp_path / "again.json").cup() == new.cup()


def test_a_loaded_result_keeps_its_squares():
    assert barcodes(opened("loaded")) == barcodes(MAKERS["loaded"]())


def test_bars_keep_their_result():
    assert opened("barcode") == MAKERS["barcode"]()
    for name in ("bar", "square"):
        old, new = opened(name), MAKERS[name]()
        assert (old, old.factors) == (new, new.factors)
        assert len(old.cocycle()) > 0


def test_a_torus_test_still_gives_coordinates():
    test = opened("torus test")
    assert (test.surface, test.pvalue, len(test.null_scores)) == ("torus", 1 / 3, 2)
    assert "torus" in repr(test) and test.bar == test.persistence.cup()[0]
    assert test.coordinates().shape == (300, 2)


def test_a_quasiperiodicity_keeps_its_windows():
    found = opened("quasiperiodicity")
    assert found.score == found.persistence.cup()[0].length > 0.1
    assert len(found.points) == len(found.times) == len(found.persistence.vertices)
    assert sorted(found.periods) == pytest.approx([6 * np.pi, 6 * np.pi * 5**0.5], rel=0.02)
    assert len(found.bar.factors[0].cocycle()) > 0


def test_a_transformer_still_transforms():
    clouds = [cuppers.spaces.sample_torus(200, seed=0)]
    old, new = opened("transformer"), MAKERS["transformer"]()
    assert old.get_params() == new.get_params() | {"metric": "euclidean"}  # its default then
    assert np.array_equal(old.transform(clouds), new.transform(clouds))


def test_the_papers_objects_open():
    assert reference.cup_pers(opened("simplexwise")) == opened("intervals") == MAKERS["intervals"]()


def test_an_error_keeps_its_message():
    error = opened("error")
    assert (type(error), str(error)) == (cuppers.InputError, "row 3 is short")
