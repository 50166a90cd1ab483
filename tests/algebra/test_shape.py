"""Homology over the integers, and what it says of a manifold."""

import json
import pickle

import numpy as np
import oracle
import pytest
import samples

from cuppers import Cech, Cubical, Filtration, InputError, Rips, persistence, shape, spaces
from cuppers._impl.algebra import integers


def relabelled(facets, seed):
    labels = np.random.default_rng(seed).permutation(1 + max(map(max, facets)))
    return Filtration.from_facets([labels[list(facet)].tolist() for facet in facets])


def facets_of(filtration):
    return samples.relabel([s for s, _ in filtration if len(s) == filtration.dimension + 1])


@pytest.mark.parametrize("name", ["CP2", "CP2_sum_CP2", "K3", "RP3", "S2xS2", "moore6"])
@pytest.mark.parametrize("seed", range(4))
def test_sages_manifolds_on_any_labelling(data, name, seed):
    known = json.loads((data / "manifolds" / f"{name}.json").read_text())
    found = shape(relabelled(known["facets"], seed))
    for key in known.keys() - {"facets", "source"}:
        assert json.loads(json.dumps(getattr(found, key))) == known[key], key
    assert found.name is None
    if (form := found.intersection_form) is not None:
        assert (form == form.T).all() and abs(np.linalg.det(form)) == pytest.approx(1)
        assert np.sign(np.linalg.eigvalsh(form)).sum() == found.signature
        assert (form.diagonal() % 2).any() == found.stiefel_whitney[2]


@pytest.mark.parametrize(
    ("space", "name", "classes"),
    [
        (spaces.sphere(2), "sphere", (True, False, False)),
        (spaces.torus(), "torus", (True, False, False)),
        (spaces.surface(12), "genus 12", (True, False, False)),
        (spaces.klein_bottle(), "klein bottle", (True, True, False)),
        (spaces.real_projective_space(2), "projective plane", (True, True, True)),
        (
            spaces.connected_sum(spaces.torus(), spaces.real_projective_space(2)),
            "non-orientable genus 3",
            (True, True, True),
        ),
        (spaces.real_projective_space(4), None, (True, True, False, False, True)),
        (spaces.moore_space(6), None, (True, True, True)),
    ],
)
def test_names_and_stiefel_whitney_classes(space, name, classes):
    found = shape(space)
    assert (found.name, found.stiefel_whitney) == (name, classes)
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("p", [2, 3, 4, 6, 7])
def test_lens_spaces(p):
    found = shape(spaces.lens_space(p, 1))
    assert (found.betti, found.torsion) == ((1, 0, 0, 1), ((), (p,), (), ()))
    assert (found.dimension, found.orientable) == (3, True)


def test_torsion_is_given_as_invariant_factors():
    found = shape(spaces.wedge(*map(spaces.moore_space, (4, 6, 9))))
    assert found.torsion[1] == (6, 36) and found.dimension is None
    assert "Z/6 + Z/36" in repr(found)


def test_products_follow_kunneth():
    plane = spaces.real_projective_space(2)
    found = shape(spaces.product(plane, plane))
    assert found.torsion == ((), (2, 2), (2,), (2,), ()) and found.orientable is False
    assert found.signature is None
    found = shape(spaces.product(spaces.lens_space(3, 1), spaces.sphere(1)))
    assert (found.signature, found.intersection_form.shape) == (0, (0, 0))
    found = shape(spaces.product(spaces.torus(), spaces.sphere(2)))
    assert found.signature == 0 and round(np.linalg.det(found.intersection_form)) == -1


@pytest.mark.parametrize("seed", range(5))
def test_the_signature_is_the_same_on_every_labelling(seed):
    plane = spaces.complex_projective_space(2)
    space = spaces.connected_sum(plane, spaces.product(spaces.sphere(2), spaces.sphere(2)))
    found = shape(relabelled(facets_of(space), seed))
    assert (found.betti, found.signature) == ((1, 0, 3, 0, 1), 1)
    assert "odd, rank 3, signature 1" in repr(found)


def test_the_signature_is_the_same_on_hundreds_of_labellings():
    plane = spaces.complex_projective_space(2)
    facets = facets_of(spaces.connected_sum(plane, plane, plane, signs=(1, 1, -1)))
    assert {shape(relabelled(facets, seed)).signature for seed in range(200)} == {1}


def test_the_signature_of_k3_is_16(data):
    facets = json.loads((data / "manifolds" / "K3.json").read_text())["facets"]
    assert {shape(relabelled(facets, seed)).signature for seed in range(4, 24)} == {16}


def test_the_signature_of_a_form_counts_the_signs_of_its_eigenvalues():
    """They are all real, so Descartes' rule of signs counts them exactly."""
    sympy = pytest.importorskip("sympy")
    rng = np.random.default_rng(0)
    forms = [[[0, 1, 1, 1], [1, -1, -1, 0], [1, -1, 0, 0], [1, 0, 0, 0]]]
    for trial in range(200):
        n, size = rng.integers(1, 9), (1, 1, 3, 10**12)[trial % 4]
        half = np.triu(rng.integers(-size, size + 1, (n, n)), trial % 3 == 0)
        forms.append((half + np.triu(half, 1).T).tolist())
    for form in forms:
        terms = sympy.Matrix(form).charpoly().all_coeffs()
        positive, negative = (
            np.count_nonzero(np.diff([bool(c * sign**k > 0) for k, c in enumerate(terms) if c]))
            for sign in (1, -1)
        )
        assert integers.signature(form) == positive - negative
        assert integers.is_unimodular(form) == (abs(terms[-1]) == 1)


@pytest.mark.parametrize("word", ["[a,b]^3", "[a,b][c,d]^5"])
def test_a_product_that_is_a_multiple_of_the_generator_makes_no_surface(word):
    found = shape(spaces.presentation("abcd" if "c" in word else "ab", [word]))
    assert (found.dimension, found.name) == (2, None) and "no surface" in repr(found)
    assert shape(spaces.presentation("ab", ["[a,b]"])).name == "torus"


def test_a_product_in_a_higher_degree_makes_no_surface():
    rips = Rips(spaces.sample_real_projective_space(500, 3, seed=0))
    assert shape(rips, at=1).name is None
    found = shape(rips, at=1, maxdim=3)
    assert (found.dimension, found.orientable) == (3, True)
    faces = [frozenset(s) for s, _ in spaces.complex_projective_space(2)]
    subdivided = np.array([[0 if a <= b or b <= a else np.inf for a in faces] for b in faces])
    found = shape(Rips(subdivided, metric="precomputed"), at=0)
    assert (found.betti, found.name) == ((1, 0, 1), None)


@pytest.mark.parametrize(
    ("points", "name", "betti"),
    [
        (spaces.sample_flat_torus(250, seed=0), "torus", (1, 2, 1)),
        (spaces.sample_real_projective_space(200, seed=0), "projective plane", (1, 0, 0)),
        (spaces.sample_sphere(150, seed=0), "sphere", (1, 0, 1)),
        (spaces.sample_circle(100, noise=0.05, seed=0), None, (1, 1, 0)),
        (np.random.default_rng(0).random((150, 2)), None, (1, 0, 0)),
        (samples.U, None, (1, 1, 0)),
        ([[1.0]], None, (1, 0, 0)),
    ],
)
def test_a_scale_is_chosen_for_a_cloud_and_stated(points, name, betti):
    found = shape(points)
    assert (found.name, found.betti) == (name, betti)
    assert found == shape(points, at=found.at) and f"scale       {found.at};" in repr(found)
    assert found.stretch[0] <= found.at < found.stretch[1]


@pytest.mark.parametrize("options", [{}, {"min_length": 0.1}, {"coeff": 3}])
def test_a_bar_has_the_shape_of_the_space_in_which_it_lives(options):
    points = spaces.sample_flat_torus(250, seed=0)
    for filtration in Rips(points), Rips(points, threshold=1.5), Cech(points):
        bar = persistence(filtration, **options).cup()[0]
        found = shape(bar)
        assert found.name == "torus" and bar.birth <= found.at < bar.death
    with pytest.raises(InputError, match="outside the bar"):
        shape(bar, at=0)


def test_a_bar_of_a_grid_may_live_for_ever():
    result = persistence(Cubical([[0, 0], [0, 5]], periodic=True))
    assert shape(result.cup()[0]).name == "torus"
    (loop,) = persistence(Cubical([[0, 0, 0], [0, 5, 0], [0, 0, 0]])).ordinary(1)
    assert (shape(loop).betti, shape(loop).stretch) == ((1, 1, 0), (0, 5))


def test_a_sphere_with_two_loops_is_no_torus():
    found = shape(spaces.wedge(spaces.sphere(2), spaces.sphere(1), spaces.sphere(1)))
    assert (found.betti, found.dimension, found.name) == ((1, 2, 1), None, None)


def test_grids():
    found = shape(Cubical(np.random.default_rng(0).random((3, 1, 2, 4)), periodic=True))
    assert (found.betti, found.signature) == ((1, 4, 6, 4, 1), 0)
    assert round(np.linalg.det(found.intersection_form)) == -1
    assert shape(Cubical([[0, 0], [0, 5]], periodic=True)).name == "torus"
    assert shape(Cubical([[0, 0], [0, 5]], periodic=True), at=1).betti == (1, 2, 0)


def test_clouds_say_how_high_they_see():
    points = samples.torus_points(200, np.random.default_rng(0))
    for found in shape(Rips(points), at=1), shape(Cech(points), at=0.6):
        assert found.name == "torus" and "no higher than degree 2" in repr(found)
    with pytest.raises(InputError, match="beyond the threshold"):
        shape(Rips(points, threshold=0.5), at=1)
    matrix = samples.edges_of([(s, 0) for s in oracle.closure(samples.FLAG_SPACES["RP2"])])
    assert shape(Rips(matrix, metric="precomputed"), at=0).name == "projective plane"


def test_a_space_that_is_cut_short_is_not_taken_for_a_surface():
    for space in spaces.real_projective_space(3), spaces.sphere(3):
        found = shape(space, maxdim=2)
        assert found.dimension is None and "in the degrees that it sees" in repr(found)


def test_nothing_has_arrived_below_every_value():
    for filtration in Rips(samples.U), Cech(samples.U), Cubical(np.eye(2)), spaces.torus():
        assert shape(filtration, at=-1).betti == (0, 0, 0)
