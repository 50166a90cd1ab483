"""Matchings, and the gradients of distances and bars in PyTorch and JAX."""

import math

import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from cuppers import Cubical, InputError, bottleneck, persistence, spaces, wasserstein

inf = math.inf
NORMS = [(1, inf), (2, 2), (1, 1), (3.5, 1.5), (inf, inf), (inf, 2)]


def cost(a, b, pairs, order, p):
    """Of a matching, from the definition."""
    moves = [0]
    for i, j in pairs:
        if min(i, j) < 0:
            birth, death = a[i] if j < 0 else b[j]
            moves.append(np.linalg.norm([(death - birth) / 2] * 2, p))
        else:
            steps = [0 if x == y else x - y for x, y in zip(a[i], b[j], strict=True)]
            moves.append(np.linalg.norm(steps, p))
    return np.linalg.norm(moves, order)


def check_matching(a, b, order, p):
    distance, pairs = wasserstein(a, b, order=order, internal_p=p, matching=True)
    assert distance == wasserstein(a, b, order=order, internal_p=p)
    for rows, bars in zip(pairs.T, (a, b), strict=True):
        assert sorted(rows[rows >= 0]) == list(range(len(bars)))
    assert cost(a, b, pairs, order, p) == pytest.approx(distance, rel=1e-12)


tied = st.lists(st.tuples(st.integers(0, 3), st.integers(0, 6)).map(np.cumsum), max_size=9)


@given(tied, tied, st.sampled_from(NORMS))
def test_a_matching_of_tied_bars_takes_each_once_and_costs_the_distance(a, b, norms):
    endless = [[1, inf], [-inf, 2], [0, inf], [-inf, inf]]
    check_matching([*a, *endless], [*(np.add(endless[::-1], 1)), *b], *norms)


@pytest.mark.parametrize("norms", NORMS)
@pytest.mark.parametrize("births", [0, 1], ids=["on a line", "in the plane"])
def test_a_matching_of_many_bars_costs_the_distance(norms, births):
    rng = np.random.default_rng(0)
    for size in 1, 2, 70, 150:
        a, b = ((rng.random((n, 2)) * (births, 1)).cumsum(axis=1) for n in (size, 90))
        check_matching(a, b, *norms)


def test_barcodes_are_matched_within_degrees_and_never_at_an_infinite_distance():
    a, b = (persistence(spaces.sample_torus(60, seed=seed)).ordinary() for seed in (0, 1))
    i, j = (pairs := bottleneck(a, b, matching=True)[1])[pairs.min(axis=1) >= 0].T
    assert np.array_equal(a.degrees[i], b.degrees[j]) and set(a.degrees[i]) == {0, 1}
    assert wasserstein([[0, inf]], [], matching=True) == (inf, None)
    assert wasserstein([], [], matching=True)[1].shape == (0, 2)


@pytest.fixture(params=["torch", "jax"])
def differentiate(request):
    """The value and the gradient of a function at an array."""
    library = pytest.importorskip(request.param)

    def by_torch(function, data, dtype="float64"):
        tensor = library.tensor(data, dtype=getattr(library, dtype), requires_grad=True)
        (value := function(tensor)).backward()
        return value.item(), tensor.grad.double().numpy()

    def by_jax(function, data, dtype="float64"):
        with library.enable_x64(dtype == "float64"):
            value, gradient = library.value_and_grad(function)(library.numpy.array(data, dtype))
        return float(value), np.array(gradient, float)

    return by_torch if request.param == "torch" else by_jax


def check_gradient(differentiate, loss, data):
    value, gradient = differentiate(loss, data)
    step = 1e-7 * np.random.default_rng(1).normal(size=data.shape)
    difference = (loss(data + step) - loss(data - step)) / 2
    assert value == pytest.approx(loss(data), rel=1e-12) and difference != 0
    assert (gradient * step).sum() == pytest.approx(difference, rel=1e-5)


def test_the_gradient_of_a_distance_worked_by_hand(differentiate):
    value, gradient = differentiate(lambda a: wasserstein(a, [[0, 6]]), [[0, 4], [1, 2]])
    assert (value, gradient.tolist()) == (2.5, [[0, -1], [-0.5, 0.5]])
    value, gradient = differentiate(lambda a: bottleneck([[0, 6]], a), [[0, 4], [1, 2]])
    assert (value, gradient.tolist()) == (2, [[0, -1], [0, 0]])


@pytest.mark.parametrize(("order", "p"), NORMS)
def test_gradients_reach_both_barcodes(differentiate, order, p):
    ends = np.random.default_rng(0).random((11, 2)).cumsum(axis=1)
    ends[[0, -1], 1] = inf
    check_gradient(
        differentiate, lambda x: wasserstein(x[:4], x[4:], order=order, internal_p=p), ends
    )


@pytest.mark.parametrize(
    ("a", "b", "distance"),
    [
        ([[0, 1], [2, inf]], [[2, inf], [0, 1]], 0),
        ([[0, 1], [2, inf]], [[0, 3]], inf),
        (np.zeros((0, 2)), [], 0),
        (np.zeros((0, 2)), [[0, 2]], 2**0.5),
    ],
)
def test_where_nothing_can_move_the_gradient_is_0(differentiate, a, b, distance):
    value, gradient = differentiate(lambda a: wasserstein(a, b, order=2, internal_p=2), a)
    assert value == pytest.approx(distance) and not gradient.any()


@pytest.mark.parametrize(
    ("data", "barcode"),
    [
        (samples.torus_points(70, np.random.default_rng(0)), lambda x: persistence(x).cup()),
        (np.random.default_rng(0).random((6, 5)), lambda x: persistence(Cubical(x)).ordinary(1)),
    ],
    ids=["points", "image"],
)
def test_a_loss_on_bars_needs_no_trick(differentiate, data, barcode):
    check_gradient(differentiate, lambda x: wasserstein(barcode(x).evaluate(x), [[0.8, 1]]), data)


@pytest.mark.parametrize("dtype", ["float16", "bfloat16"])
def test_half_precision_does_not_overflow(differentiate, dtype):
    def loss(x):
        return wasserstein(persistence(x).ordinary(1).evaluate(x), [], order=2)

    value, gradient = differentiate(loss, 4096 * np.array(samples.U), dtype)
    assert value == pytest.approx(2048 * (2**0.5 - 1)) and 0 < np.abs(gradient).max() < 1


def test_a_compiled_jax_function_is_refused_with_the_reason():
    jax = pytest.importorskip("jax")
    with pytest.raises(InputError, match=r"jax\.jit"):
        jax.jit(lambda x: wasserstein(x, []))(jax.numpy.array([[0.0, 1.0]]))
