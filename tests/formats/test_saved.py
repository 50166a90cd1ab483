"""Saved results. The files `version_*.json` must never change: every later release opens them."""

import gc
import json
import random
from math import inf
from pathlib import Path

import numpy as np
import pytest
import samples

import cuppers
from cuppers import InputError, NotComputedError

VERSION_1 = Path(__file__).with_name("version_1.json")
TEXT = VERSION_1.read_text()


def contents(result):
    """Every bar, bit for bit, with the ends of its factors."""
    cups = [result.cup(k) for k in range(2, result.maxdim + 2)]
    products = [
        [
            (bar.birth, bar.death, [(f.degree, f.birth, f.death) for f in bar.factors])
            for bar in bars
        ]
        for bars in (*cups, *result.partitions().values())
    ]
    ordinary = [(bar.degree, bar.birth, bar.death) for bar in result.ordinary()]
    settings = result.coeff, result.maxdim, result.relative, result.threshold
    return ordinary, products, settings, result.cup_length_diagram().tolist()


def test_version_1_opens():
    result = cuppers.load(VERSION_1)
    assert np.asarray(result.ordinary(0)).tolist() == [[0, inf], [0, 0.1]]
    (bar,) = result.cup()
    assert (bar.birth, bar.death, bar.degree) == (1, 1.75, 2)
    assert [(factor.birth, factor.death) for factor in bar.factors] == [(0.5, 2), (0.75, 1.75)]
    assert [result.cup_length(t) for t in (0.2, 0.6, 1.5)] == [0, 1, 2]
    assert (result.threshold, result.covering_radius) == (2.5, 0.25)
    assert result.landmarks.tolist() == [0, 17, 5]
    assert len(result.steenrod(1)) == 0


def test_version_1_is_what_is_written(tmp_path):
    cuppers.load(VERSION_1).save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(TEXT)


@pytest.mark.filterwarnings("ignore:the relative products")
@pytest.mark.parametrize(("coeff", "relative"), [(2, False), (2, True), (3, False)])
def test_a_result_survives_saving(tmp_path, coeff, relative):
    rng, path, products = random.Random(0), tmp_path / "result.json", 0
    for facets in (samples.TORUS, samples.projective_space(3), samples.LARGE_SPACES["T3"]):
        values = {vertex: rng.random() for facet in facets for vertex in facet}
        filtration = cuppers.Filtration.from_facets(facets, values)
        result = cuppers.persistence(filtration, coeff=coeff, relative=relative)
        result.save(path, steenrod=coeff == 2)
        assert "Infinity" not in path.read_text()
        loaded = cuppers.load(path)
        assert contents(loaded) == contents(result)
        if coeff == 2:
            assert np.array_equal(loaded.steenrod(1), result.steenrod(1))
        products += len(loaded.cup())
    assert products


def test_a_loaded_result_says_what_it_lacks(tmp_path):
    cuppers.persistence(cuppers.Filtration.from_facets(samples.TORUS)).save(tmp_path / "a.json")
    loaded = cuppers.load(tmp_path / "a.json")
    for ask in (loaded.cup()[0].cocycle, lambda: loaded.ring(0), lambda: loaded.steenrod(1)):
        with pytest.raises(NotComputedError, match="saved"):
            ask()


def test_unknown_keys_and_encodings_do_not_matter(file):
    text = TEXT.replace('"degree"', '"colour": [1], "degree"').replace("{", '{"new": {}, ', 2)
    assert contents(cuppers.load(file(text.encode("utf-16")))) == contents(cuppers.load(VERSION_1))


def test_a_file_cut_anywhere_is_refused(file):
    for length in range(0, len(TEXT.strip()), 7):
        with pytest.raises(InputError):
            cuppers.load(file(TEXT[:length]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "version 4.*upgrade"),
        ('"cuppers"', '"other"', "not a saved result"),
        ('"coeff": 2', '"coeff": 4', "coeff must be a prime"),
        ('"coeff": 2', '"coeff": 2, "coeff": 3', "repeats a key"),
        ('"maxdim": 1', '"maxdim": true', "maxdim must be an integer"),
        ('"maxdim": 1', '"maxdim": 1000000000000', "maxdim must be an integer"),
        ('"maxdim": 1', '"maxdim": 2', r"\(ordinary, degree 2\) is missing"),
        ('"relative": false,', "", "relative is missing"),
        ("[0, 17, 5]", "[0, 1000]", "landmarks"),
        ("[0.5, 2.0]", "[2.0, 0.5]", r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", '[0.5, "2"]', r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", "[0.5, 1e999]", r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", f"[0.5, {10**400}]", r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", "[0.5, true]", r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", "[0.5, 2.0, 3.0]", r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", '"ab"', r"barcodes\[1\].bars\[0\]"),
        ("[0.5, 2.0]", "[0.5, NaN]", "NaN"),
        ("[1, 1]]]", "[1, 1.0]]]", "degree, position"),
        ("[1, 1]]]", "1]]", "degree, position"),
        ("[0.5, 2.0]", "[0.5, 0.6]", "no longer than"),
        ("[1, 1]]]", "[1, 2]]]", "not there"),
        ("[1, 1]]]", "[1, -1]]]", "not there"),
        ("[1, 1]]]", "[0, 1]]]", "does not multiply"),
        ('"parts": [1, 1]', '"parts": [1, 2]', "partition"),
        ('"degree": 1', '"degree": 0', "repeats a module"),
        ("[]}]}", "[]}]}\n{}", "more follows"),
    ],
)
def test_a_damaged_result_is_refused_with_the_place(file, old, new, message):
    with pytest.raises(InputError, match=message):
        cuppers.load(file(TEXT.replace(old, new, 1)))


@pytest.mark.parametrize(
    "cell",
    [None, [], 0, "0", [-1, 0], [0, 3], [0, 2**63], [0, 10**30], [0, 1.0], [0, True], [0] * 40],
)
@pytest.mark.parametrize("kind", [cuppers.Rips, cuppers.Cubical])
def test_a_cell_that_is_not_one_is_refused_with_its_bar(tmp_path, kind, cell):
    cuppers.persistence(kind([[0, 5], [7, 9], [1, 8]])).save(path := tmp_path / "a.json")
    document = json.loads(path.read_text())
    document["barcodes"][0]["cells"][1][1] = cell
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"barcodes\[0\].cells\[1\] does not name"):
        cuppers.load(path)
    assert gc.isenabled()


def test_version_2_opens_whole():
    result = cuppers.load(VERSION_1.with_name("version_2.json"))
    assert "3 × 3 top cells, periodic" in repr(result)
    assert samples.bars(result) == [[(0, inf)], [(0, inf), (1, inf)], [(3, inf)]]
    (product,) = result.cup()
    assert product.birth_cell == (2, 2) and {each.birth for each in product.factors} == {0, 1}
    assert len(result.massey()) == len(result.steenrod(1)) == 0
