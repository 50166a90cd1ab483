"""The ends of bars as functions of the data, and their gradients."""

import numpy as np
import pytest
import samples
from scipy.spatial.distance import pdist, squareform

import cuppers
from cuppers import Cech, Cubical, Filtration, InputError, Rips, persistence, spaces

rng = np.random.default_rng(0)
POINTS = samples.torus_points(70, rng)
WEIGHTS = rng.random(70) / 20
RADII = np.linspace(0, 0.2, 150)
CASES = {
    "points": (POINTS, Rips),
    "landmarks": (POINTS, lambda x: Rips(x, landmarks=60, threshold=1.6)),
    "weights": (POINTS, lambda x: Rips(x, weights=WEIGHTS)),
    "period": (rng.random((90, 2)), lambda x: Rips(x, period=1)),
    "cech": (spaces.sample_torus(150, seed=0), Cech),
    "cech with radii": (spaces.sample_torus(150, seed=0), lambda x: Cech(x, radii=RADII)),
    "cech in a lattice": (
        np.random.default_rng(3).random((150, 2)) * 5,
        lambda x: Cech(x, radii=RADII, period=[[5, 0], [7, 5]]),
    ),
    "condensed": (pdist(POINTS), lambda x: Rips(x, metric="precomputed")),
    "lower star": (rng.random(7), lambda x: Filtration.from_facets(samples.TORUS, x)),
    "grid": (rng.random((5, 6)), lambda x: Cubical(x, periodic=True, superlevel=True)),
}


def total(barcode):
    ends = np.asarray(barcode)
    return (np.where(np.isinf(ends), 0, ends) * (-1, 2)).sum()


@pytest.mark.parametrize("name", CASES)
def test_a_small_move_gives_the_bars_of_the_moved_data(name, tmp_path):
    data, make = CASES[name]
    moved = data + 1e-9 * np.random.default_rng(1).normal(size=data.shape)
    persistence(make(data)).save(tmp_path / "saved.json")
    after = persistence(make(moved))
    for before in persistence(make(data)), cuppers.load(tmp_path / "saved.json"):
        assert len(before.cup())
        for one, other in (before.ordinary(), after.ordinary()), (before.cup(), after.cup()):
            assert np.allclose(one.evaluate(moved), np.asarray(other), rtol=0, atol=1e-13)


@pytest.mark.parametrize("name", CASES)
def test_gradients_agree_with_finite_differences(name):
    torch = pytest.importorskip("torch")
    data, make = CASES[name]
    for part in "ordinary", "cup":
        tensor = torch.tensor(data, requires_grad=True)
        ends = getattr(persistence(make(tensor)), part)().evaluate(tensor)
        (torch.where(ends.isinf(), 0, ends) * torch.tensor([-1, 2])).sum().backward()
        step = 1e-8 * np.random.default_rng(2).normal(size=data.shape)
        ahead, behind = (total(getattr(persistence(make(data + s)), part)()) for s in (step, -step))
        assert ahead != behind
        assert (tensor.grad.numpy() * step).sum() == pytest.approx((ahead - behind) / 2, rel=1e-4)


@pytest.mark.parametrize(("count", "library"), [(1, "torch"), (12, "torch"), (3, "jax")])
def test_a_small_crystal_has_the_gradients_of_finite_differences(count, library, tmp_path):
    module, random = pytest.importorskip(library), np.random.default_rng(count)
    points, cell = random.random((count, 3)) * 3, np.eye(3) + random.random((3, 3)) / 3
    options = {
        "radii": random.random(count) / 3,
        "period": [[1, 0, 0], [2, 1, 0], [0, 0, 1]] @ cell,
    }
    result = persistence(Cech(points, **options), maxdim=2)
    for barcode in result.ordinary(), result.cup(), result.cup(3):
        wrapped = points + random.integers(-2, 3, points.shape) @ cell
        assert np.allclose(barcode.evaluate(wrapped), barcode, rtol=0, atol=1e-12)

    barcode = result.ordinary()
    weights, finite = np.array([-1, 2]) * np.ones((len(barcode), 1)), np.isfinite(barcode)
    if library == "torch":
        tensor = module.tensor(points, requires_grad=True)
        (barcode.evaluate(tensor)[finite] @ module.tensor(weights[finite])).backward()
        gradient = tensor.grad.numpy()
    else:
        loss = module.grad(lambda x: barcode.evaluate(x)[finite] @ weights[finite])
        gradient = module.jit(loss)(module.numpy.array(points))
    step = 1e-7 * random.normal(size=points.shape)
    ahead, behind = (
        total(persistence(Cech(points + s, **options), maxdim=2).ordinary()) for s in (step, -step)
    )
    assert (gradient * step).sum() == pytest.approx((ahead - behind) / 2, rel=1e-3, abs=1e-13)

    result.save(tmp_path / "saved.json")
    with pytest.raises(cuppers.NotComputedError, match="shifts"):
        cuppers.load(tmp_path / "saved.json").cup().evaluate(points)


def test_infinite_ends_and_repeated_points_have_the_gradient_0():
    torch = pytest.importorskip("torch")
    tensor = torch.tensor([[0.0, 0], [0, 0], [3, 4]], requires_grad=True)
    ends = persistence(tensor).ordinary().evaluate(tensor)
    assert ends.dtype == torch.float32 and ends.tolist() == [[0, np.inf], [0, 5]]
    ends.sum().backward()
    assert np.allclose(tensor.grad.abs().sum(axis=0), [1.2, 1.6])


def test_a_square_matrix_serves_and_no_bars_give_no_rows():
    matrix = squareform(pdist(POINTS))
    result = persistence(Rips(matrix, metric="precomputed"))
    assert np.array_equal(result.cup().evaluate(2 * matrix), 2 * np.asarray(result.cup()))
    assert persistence(samples.U).cup().evaluate(samples.U).shape == (0, 2)


@pytest.mark.parametrize(
    ("filtration", "data", "message"),
    [
        (Rips(POINTS), POINTS[:5], "70 points"),
        (Rips(POINTS, metric="cosine"), POINTS, "precomputed"),
        (Cech(POINTS[:, :2]), POINTS[1:, :2], "points, a row each"),
        (Filtration([((0,), 1)]), [1], "values of vertices"),
        (Cubical([[1, 2]]), [[1], [2]], "shape"),
    ],
)
def test_what_cannot_be_evaluated_says_why(filtration, data, message):
    with pytest.raises(InputError, match=message):
        persistence(filtration).ordinary().evaluate(data)


def test_a_masked_entry_gives_no_value_and_half_floats_do_not_overflow():
    image = np.pad([[7.0]], 1)
    ends = persistence(Cubical(image)).ordinary(1).evaluate(np.ma.masked_equal(image, 7))
    assert np.isnan(ends[0, 1])
    torch = pytest.importorskip("torch")
    ends = persistence(samples.U).ordinary(1).evaluate(300 * torch.tensor(samples.U).half())
    assert ends.tolist() == [pytest.approx([300, 300 * 2**0.5])]
