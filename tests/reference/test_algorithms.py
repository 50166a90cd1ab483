"""The paper's algorithms agree with the oracle, and the engine agrees with them."""

from functools import cache
from itertools import combinations
from math import inf

import numpy as np
import oracle
import pytest
from samples import answers

import cuppers
from cuppers import reference, spaces

SMALL = [
    spaces.torus,
    spaces.klein_bottle,
    lambda: spaces.wedge(spaces.real_projective_space(), spaces.surface(2)),
    lambda: spaces.real_projective_space(3),
    lambda: spaces.product(spaces.sphere(1), spaces.sphere(2)),
]
# Beyond the oracle's reach.
LARGE = [
    lambda: spaces.torus(3),
    lambda: spaces.product(spaces.real_projective_space(), spaces.sphere(1)),
    spaces.complex_projective_space,
]
SEEDS = range(45)


def filtered(space, seed, levels):
    """`space` at random values with many ties, and altered so that products end.

    Absolute products die in a late cone on part of it. Relative ones are born where the rim of a
    hole arrives, if that is before the loops do.
    """
    rng = np.random.default_rng(seed)
    simplices, apex = [s for s, _ in space], len(space.vertices)
    value, rim = {}, set()
    if seed % 3 == 1:
        rim = set(simplices.pop())
    elif seed % 3 == 2:
        coned = set(rng.permutation(apex)[: rng.integers(apex // 2, apex + 1)].tolist())
        simplices += [(*s, apex) for s in simplices if coned.issuperset(s)]
        value[apex,] = levels - 1
    for s in sorted(simplices, key=len):
        own = rng.integers(levels) + (levels - 1) * (apex in s) if rng.random() < 0.5 else 0
        own = -1 if rim.issuperset(s) else int(own)
        value[s] = max(own, *(value.get(face, -1) for face in combinations(s, len(s) - 1)))
    return cuppers.Filtration(value.items())


@cache
def small(seed):
    return filtered(SMALL[seed % len(SMALL)](), seed, 4)


def by_the_paper(filtration, relative):
    """Every barcode that the paper's algorithms give, in the oracle's form."""
    K = reference.SimplexwiseFiltration(filtration)
    order_k = reference.rel_order_k_cup_pers if relative else reference.order_k_cup_pers
    found = {
        "ordinary": K.barcode(K.cohomology(relative=relative)),
        "cup": {
            (k, q): bars
            for k in range(2, K.dimension + 1)
            for q, bars in K.barcode(order_k(K, k)).items()
        },
    }
    if not relative:
        found["partition"] = {
            parts: bars
            for parts, intervals in reference.compute_partition_barcodes(K).items()
            for bars in K.barcode(intervals).values()
        }
    return found


@cache
def small_by_the_paper(seed, relative):
    return by_the_paper(small(seed), relative)


def by_the_engine(filtration, relative):
    found = answers(cuppers.persistence(filtration, relative=relative), steenrod=False)
    modules = ["ordinary", "cup"] if relative else ["ordinary", "cup", "partition"]
    return {module: found[module] for module in modules}


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_papers_algorithms_agree_with_the_oracle(seed, relative):
    found = small_by_the_paper(seed, relative)
    expected = oracle.answers(list(small(seed)), relative=relative)
    assert found == {module: expected[module] for module in found}


@pytest.mark.parametrize("relative", [False, True])
def test_the_sample_has_finite_and_infinite_products_of_two_and_three_factors(relative):
    kinds = {
        (k, q, death - birth < inf)
        for seed in SEEDS
        for (k, q), bars in small_by_the_paper(seed, relative)["cup"].items()
        for birth, death in bars
    }
    assert kinds >= {(2, 2, True), (2, 2, False), (2, 3, True), (3, 3, True), (3, 3, False)}


@pytest.mark.filterwarnings("ignore:.*relative.*:UserWarning")
@pytest.mark.parametrize("relative", [False, True])
def test_the_engine_agrees_with_the_papers_algorithms(relative):
    for seed in SEEDS:
        assert by_the_engine(small(seed), relative) == small_by_the_paper(seed, relative), seed
    finite = set()
    for seed, space in enumerate(LARGE):
        filtration = filtered(space(), 3 * seed + (1 if relative else 2), 50)
        found = by_the_paper(filtration, relative)
        assert by_the_engine(filtration, relative) == found, seed
        finite |= {key for key, bars in found["cup"].items() if any(d - b < inf for b, d in bars)}
    assert {(2, 3), (2, 4)} <= finite


def test_products_are_born_and_die_only_where_ordinary_classes_do_and_die_one_at_a_time():
    for seed in SEEDS:
        K = reference.SimplexwiseFiltration(small(seed))
        classes, products = K.cohomology(), reference.cup_pers(K)
        assert {x.b for x in products} <= {x.b for x in classes}
        assert {x.d for x in products} <= {x.d for x in classes}
        assert len({x.d for x in products}) == len(products)


def test_the_product_of_a_torus_arrives_with_its_last_triangle_and_is_odd_on_it():
    K = reference.SimplexwiseFiltration(spaces.torus())
    (bar,) = reference.cup_pers(K)
    assert (bar.d, bar.b, bar.degree) == (K.n - 1, K.n, 2)
    assert bar.rep_at_birth.bit_count() % 2 == 1
    assert reference.cup_pers_2_parts(K, (1, 1)) == [bar]


def test_the_papers_counts_of_partition_modules_leave_out_those_of_one_part():
    for dimension, count in [(2, 1), (3, 3), (4, 7)]:
        K = reference.SimplexwiseFiltration(spaces.sphere(dimension))
        assert len(reference.compute_partition_barcodes(K)) == count


def test_labels_and_the_order_of_pairs_and_parts_do_not_matter():
    pairs = [([f"v{v}" for v in s[::-1]], t) for s, t in spaces.real_projective_space(3)][::-1]
    K = reference.SimplexwiseFiltration(pairs)
    assert K.barcode(reference.extend_cup_pers_k_parts(K, [2, 1])) == {3: [(3, inf)]}
    assert reference.order_k_cup_pers(K, 10**6) == []


def test_the_papers_algorithms_run_without_the_engine(monkeypatch):
    torus = spaces.torus()
    for name in dir(cuppers._impl.native):
        if not name.startswith("__"):
            monkeypatch.delattr(cuppers._impl.native, name)
    assert by_the_paper(torus, False)["cup"] == {(2, 2): [(2, inf)]}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda K: reference.cup_pers(spaces.torus()), "make one with"),
        (lambda K: reference.order_k_cup_pers(K, 1), "2 or more, not 1"),
        (lambda K: reference.rel_order_k_cup_pers(K, 2.0), "2 or more, not 2.0"),
        (lambda K: reference.extend_cup_pers_k_parts(K, (2,)), "two or more positive"),
        (lambda K: reference.extend_cup_pers_k_parts(K, (0, 2)), "each part must be"),
        (lambda K: reference.cup_pers_2_parts(K, (1, 1, 1)), "use extend_cup_pers_k_parts"),
        (lambda K: reference.SimplexwiseFiltration([((0, 1), 0)]), "face"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(cuppers.InputError, match=cause):
        call(reference.SimplexwiseFiltration(spaces.sphere(1)))
