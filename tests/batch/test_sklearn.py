"""`CupPersistence` keeps scikit-learn's contract, and feeds the vectorisers of other libraries."""

import inspect
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from gudhi import representations
from persim import PersistenceImager
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import cuppers
from cuppers import spaces
from cuppers.sklearn import CupPersistence

# The product of two regular hexagons of side 1. It is a torus from √2 until √3.
HEXAGON = [(math.cos(k * math.pi / 3), math.sin(k * math.pi / 3)) for k in range(6)]
TORUS = np.array([(*a, *b) for a in HEXAGON for b in HEXAGON])
BAR = [[math.sqrt(2), math.sqrt(3)]]
CIRCLE = np.array(HEXAGON)


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_each_cloud_becomes_its_cup_barcode(n_jobs):
    inputs = [TORUS, CIRCLE, TORUS.tolist()]  # a list goes to a worker, and an array to a block
    torus, circle, listed = CupPersistence(n_jobs=n_jobs).fit_transform(inputs)
    np.testing.assert_allclose([torus, listed], [BAR, BAR])
    assert circle.shape == (0, 2)


def test_one_factor_gives_the_ordinary_loops():
    np.testing.assert_allclose(CupPersistence(1).transform([CIRCLE])[0], [[1, math.sqrt(3)]])


def test_maxdim_follows_the_number_of_factors():
    (bars,) = CupPersistence(3).transform([spaces.torus(3)])
    assert bars[:, 0].tolist() == [3]


def test_inputs_may_be_stacked_or_be_distances_or_have_radii():
    np.testing.assert_allclose(CupPersistence().transform(np.stack([TORUS] * 2)), [BAR] * 2)
    distances = squareform(pdist(TORUS))
    np.testing.assert_allclose(CupPersistence(metric="precomputed").transform([distances]), [BAR])
    np.testing.assert_allclose(
        CupPersistence(1, filtration="cech").transform([CIRCLE])[0][0], [0.5, 1]
    )


@pytest.mark.parametrize(("clip", "death"), [(True, 1.6), (1.5, 1.5), (False, math.inf)])
def test_an_infinite_death_is_clipped(clip, death):
    (bars,) = CupPersistence(threshold=1.6, clip=clip).transform([TORUS])
    np.testing.assert_allclose(bars, [[math.sqrt(2), death]])


def test_a_product_that_arrives_last_survives_clipping():
    assert CupPersistence().transform([spaces.torus()])[0].tolist() == [[2, 4]]


def test_clones_and_pickles_keep_the_parameters_and_need_no_fit():
    original = CupPersistence(coeff=3, threshold=1.6, pad=True)
    for copy in (clone(original), pickle.loads(pickle.dumps(original))):
        assert copy.get_params() == original.get_params()
        assert make_pipeline(copy).transform([TORUS])[0][0, 1] == 1.6


@pytest.mark.parametrize(
    "name", ["Landscape", "Silhouette", "BettiCurve", "PersistenceImage", "TopologicalVector"]
)
def test_gudhi_vectorises_cut_off_and_empty_barcodes(name):
    pipeline = make_pipeline(CupPersistence(threshold=1.6), getattr(representations, name)())
    vectors = pipeline.fit_transform([TORUS, 0.9 * TORUS, CIRCLE])
    assert np.isfinite(vectors).all()
    assert not vectors[2].any()


def test_persim_images_a_padded_barcode_as_nothing():
    pipeline = make_pipeline(CupPersistence(pad=True), PersistenceImager(pixel_size=0.1))
    torus, circle = pipeline.fit_transform([TORUS, CIRCLE])
    assert torus.any()
    assert not circle.any()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"k": 0}, "k must"),
        ({"k": 3, "maxdim": 1}, "2 or more"),
        ({"degree": 1}, "degree must"),
        ({"coeff": 4}, "prime"),
        ({"modules": [("loops", 1)]}, "a module is"),
        ({"modules": ("ordinary", 1)}, "a module is"),
        ({"modules": [("ordinary", 1)], "k": 1}, "one or the other"),
        ({"modules": [("steenrod", 1)], "coeff": 3}, "coeff"),
        ({"clip": "yes"}, "clip"),
        ({"filtration": "alpha"}, "cech"),
        ({"filtration": "cech", "landmarks": 5}, "does not apply to"),
    ],
)
def test_a_bad_parameter_is_refused_by_fit(parameters, message):
    with pytest.raises(cuppers.InputError, match=message):
        CupPersistence(**parameters).fit([TORUS])


def test_a_bad_cloud_is_named():
    with pytest.raises(cuppers.InputError, match=r"input 1: .*NaN at row 0"):
        CupPersistence().transform([TORUS, [[math.nan, 0], [0, 1]]])
    with pytest.raises(cuppers.InputError, match="list of point clouds"):
        CupPersistence().transform(TORUS)


def test_without_scikit_learn_the_import_names_the_extra():
    code = "import sys; sys.modules['sklearn'] = None; import cuppers.sklearn"
    failed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "[sklearn]" in failed.stderr


def test_images_in_a_pipeline_whose_output_is_set():
    image = [[0, 0, 0], [0, 5, 0], [0, 0, 0]]
    pipeline = make_pipeline(CupPersistence(1, filtration="cubical")).set_output(transform="pandas")
    assert pipeline.fit_transform([image])[0].tolist() == [[0, 5]]


def test_several_modules_come_from_one_pass_and_suit_gudhis_selector():
    modules = [("ordinary", 0), ("ordinary", 1), ("cup", 2, 2), ("partition", 1, 1)]
    step = CupPersistence(modules=[*modules, ("steenrod", 1, 2), ("massey",)], clip=False)
    result = cuppers.persistence(TORUS)
    expected = [getattr(result, name)(*numbers) for name, *numbers in step.modules]
    for each in step, clone(step).set_params(modules=modules):
        for found, barcode in zip(each.fit_transform([CIRCLE, TORUS])[1], expected, strict=False):
            assert np.array_equal(found, barcode)
    pipeline = make_pipeline(
        CupPersistence(modules=modules),
        representations.DimensionSelector(2),
        representations.Landscape(),
    )
    torus, circle = pipeline.fit_transform([TORUS, CIRCLE])
    assert torus.any() and not circle.any()


def test_each_input_ends_its_own_infinite_bars():
    step = CupPersistence(1, degree=0, filtration="cubical")
    images = [np.array([[1, 5, 2]]), np.array([[7, 7, 7]]), np.pad([[9]], 1)]
    assert [bars.tolist() for bars in step.transform(images)] == [
        [[1, 5 + 4], [2, 5]],
        [[7, 8]],
        [[0, 1]],
    ]
    several = CupPersistence(modules=[("ordinary", 0), ("ordinary", 1)], filtration="cubical")
    assert several.transform(images)[2][0].tolist() == [[0, 1]]
    assert step.set_params(maxdim=1).transform(images)[2].tolist() == [[0, 9 + 9]]
    assert step.transform([]) == []


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (cuppers.Cubical, {"superlevel": True, "cells": "vertices", "periodic": [True, False]}),
        (cuppers.Rips, {"period": 1, "weights": np.linspace(0, 0.02, 40)}),
        (cuppers.Cech, {"period": 1, "threshold": 0.2}),
    ],
)
def test_a_filtrations_options_reach_it(kind, options):
    arrays = np.random.default_rng(0).random((3, 40, 2))
    step = CupPersistence(1, degree=1, filtration=kind.__name__.lower(), clip=False, **options)
    for bars, array in zip(step.transform(arrays), arrays, strict=True):
        expected = cuppers.persistence(kind(array, **options)).ordinary(1)
        assert len(bars) and np.array_equal(bars, expected)


@pytest.mark.parametrize("kind", [cuppers.Rips, cuppers.Cech, cuppers.Cubical])
def test_it_takes_every_option_of_its_filtrations(kind):
    _, *options = inspect.signature(kind).parameters
    assert set(options) <= set(CupPersistence().get_params()) & set(kind._kind.options)


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_estimator_tags_renamed",
        "check_valid_tag_types",
        "check_mixin_order",
        "check_no_attributes_set_in_init",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
    ],
)
def test_scikit_learns_checks_that_need_no_table_of_features(check):
    getattr(estimator_checks, check)("CupPersistence", CupPersistence())
