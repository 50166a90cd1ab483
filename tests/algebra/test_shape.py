"""Homology over the integers, and what it says of a manifold."""

import json
import pickle

import numpy as np
import oracle
import pytest
import samples

from cuppers import Cech, Cubical, Filtration, InputError, Rips, shape, spaces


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


def test_a_sphere_with_two_loops_is_no_torus():
    found = shape(spaces.wedge(spaces.sphere(2), spaces.sphere(1), spaces.sphere(1)))
    assert (found.betti, found.dimension, found.name) == ((1, 2, 1), None, None)


def test_grids():
    found = shape(Cubical(np.random.default_rng(0).random((3, 1, 2, 4)), periodic=True))
    assert (found.betti, found.signature) == ((1, 4, 6, 4, 1), 0)
    assert round(np.linalg.det(found.intersection_form)) == -1
    assert shape(Cubical([[0, 0], [0, 5]], periodic=True)).name == "torus"
    assert shape(Cubical([[0, 0], [0, 5]], periodic=True), at=1).betti == (1, 2, 0)


def test_clouds_need_a_scale_and_say_how_high_they_see():
    points = samples.torus_points(200, np.random.default_rng(0))
    for found in shape(Rips(points), at=1), shape(Cech(points), at=0.6):
        assert found.name == "torus" and "no higher than degree 2" in repr(found)
    with pytest.raises(InputError, match="give at"):
        shape(points)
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
