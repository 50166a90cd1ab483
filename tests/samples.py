"""Filtered spaces that have products, for the property tests.

Random complexes hardly ever have a product. So these start from spaces that do, filter them at
random with many ties, and attach cones that kill classes.
"""

from itertools import combinations, pairwise, permutations, product

import numpy as np
import oracle

# Four points whose one loop lives on [4, 5): their distances, their barcodes, and a unit square.
Q = np.array([[0, 1, 5, 4], [1, 0, 2, 6], [5, 2, 0, 3], [4, 6, 3, 0]], dtype=float)
B = [[(0, 1), (0, 2), (0, 3), (0, np.inf)], [(4, 5)]]
U = [[0, 0], [1, 0], [1, 1], [0, 1]]

CIRCLE = [(0, 1), (1, 2), (0, 2)]
SPHERE = list(combinations(range(4), 3))
TORUS = [(i, (i + a) % 7, (i + 3) % 7) for i in range(7) for a in (1, 2)]
RP2 = [(5, i, (i + 1) % 5) for i in range(5)] + [(i, (i + 1) % 5, (i + 3) % 5) for i in range(5)]


def relabel(facets):
    """The same complex on the vertices 0, 1, 2, …"""
    numbers = {}
    return [tuple(numbers.setdefault(v, len(numbers)) for v in facet) for facet in facets]


def times(left, right):
    """The product, triangulated by staircases."""
    facets = []
    for a, b in product(map(sorted, left), map(sorted, right)):
        steps = len(a) + len(b) - 2
        for across in combinations(range(steps), len(a) - 1):
            gone = [sum(step < k for step in across) for k in range(steps + 1)]
            facets.append([(a[i], b[k - i]) for k, i in enumerate(gone)])
    return relabel(facets)


def wedge(*spaces):
    """Joined at the vertex 0 of each."""
    return relabel(
        [[v and (k, v) for v in facet] for k, space in enumerate(spaces) for facet in space]
    )


def projective_space(n):
    """The subdivided boundary of a simplex of dimension n + 1, with complements identified."""
    everything = 2 ** (n + 2) - 1
    chains = (np.cumsum([2**v for v in order[:-1]]) for order in permutations(range(n + 2)))
    return relabel(
        sorted({tuple(sorted(min(s, everything - s) for s in c.tolist())) for c in chains})
    )


def grid_torus(*sides):
    """A torus cut into cubes and then simplices. With sides of 4 or more it is a flag complex."""
    facets = []
    for corner, order in product(np.ndindex(*sides), permutations(range(len(sides)))):
        at = list(corner)
        facets.append([tuple(at)])
        for axis in order:
            at[axis] = (at[axis] + 1) % sides[axis]
            facets[-1].append(tuple(at))
    return relabel(facets)


def subdivided(facets):
    """The barycentric subdivision, which is a flag complex."""
    return relabel(
        [frozenset(order[: k + 1]) for k in range(len(order))]
        for facet in facets
        for order in permutations(facet)
    )


def moore_space(p):
    """A disk whose boundary winds p times round a circle."""
    rim = [(3 + k, k % 3) for k in range(3 * p)]
    return [
        facet
        for (a, x), (b, y) in pairwise([*rim, rim[0]])
        for facet in ((a, b, 3 + 3 * p), (a, b, x), (b, x, y))
    ]


SPACES = {
    "torus": TORUS,
    "RP2": RP2,
    "torus v RP2": wedge(TORUS, RP2),
    "torus v torus v sphere": wedge(TORUS, TORUS, SPHERE),
    "S1 x S2": times(CIRCLE, SPHERE),
    "S1 x S2 v torus": wedge(times(CIRCLE, SPHERE), TORUS),
    "RP3": projective_space(3),
    "RP2 x S1": times(RP2, CIRCLE),
    "torus v Moore": wedge(TORUS, moore_space(3)),
}
LARGE_SPACES = {"T3": times(TORUS, CIRCLE), "S2 x S2": times(SPHERE, SPHERE)}
FLAG_SPACES = {
    "torus": grid_torus(4, 4),
    "RP2": subdivided(RP2),
    "torus v torus": wedge(grid_torus(4, 4), grid_torus(4, 4)),
}
SQUARE = [(0, 1), (1, 2), (2, 3), (0, 3)]
OCTAHEDRON = list(product((0, 1), (2, 3), (4, 5)))
LARGE_FLAG_SPACES = {"S1 x S2": times(SQUARE, OCTAHEDRON), "T3": grid_torus(4, 4, 4)}


def filtered(facets, rng, cones=2, levels=4):
    """(simplex, value) pairs: the space on shuffled vertices, then cones on parts of it."""
    count = 1 + max(map(max, facets))
    labels = rng.permutation(count + cones).tolist()
    simplices = oracle.closure([labels[v] for v in facet] for facet in facets)
    late = rng.choice([0.05, 0.3, 1.0])
    values = {s: int(rng.integers(levels)) * (rng.random() < late) for s in simplices}
    for apex in labels[count:]:
        base = set(
            rng.choice(labels[:count], rng.integers(3, min(count, 9) + 1), replace=False).tolist()
        )
        start = levels - 1 + int(rng.integers(3))
        for s in [(), *(s for s in simplices if base.issuperset(s))]:
            values[tuple(sorted((*s, apex)))] = start + int(rng.integers(3))
    for s in sorted(values, key=len):
        values[s] = max([values[s], *(values[f] for f in combinations(s, len(s) - 1) if f)])
    return [(s, float(value)) for s, value in values.items()]


def cut_open(facets, rng, levels=3):
    """The space less the star of a vertex, whose link comes first: relative products are finite."""
    gone = max(map(max, facets))
    link = set(oracle.closure([v for v in f if v != gone] for f in facets if gone in f))
    simplices = [s for s in oracle.closure(facets) if gone not in s]
    edges = {s: int(rng.integers(1, levels + 1)) + levels * (s not in link) for s in simplices}
    values = {s: max((edges[e] for e in combinations(s, 2)), default=0) for s in simplices}
    return [
        (s, float(max(t, levels + 1) if len(s) > 1 and s not in link else t))
        for s, t in values.items()
    ]


def edges_of(pairs):
    """The matrix whose Rips filtration has the same vertices and edges."""
    matrix = np.full([1 + max(max(s) for s, _ in pairs)] * 2, np.inf)
    for s, value in pairs:
        if len(s) <= 2:
            matrix[s[0], s[-1]] = matrix[s[-1], s[0]] = value
    return matrix


def flag_matrix(facets, rng, cones=2, chords=4, levels=4, base=12):
    """Distances whose Rips filtration is a flag complex that then gains cones and chords."""
    count = 1 + max(map(max, facets))
    n = count + cones
    matrix = np.full((n, n), np.inf)
    for u, v in rng.integers(count, size=(chords, 2)):
        matrix[u, v] = matrix[v, u] = levels + rng.integers(3)
    for facet in facets:
        for u, v in combinations(facet, 2):
            matrix[u, v] = matrix[v, u] = rng.integers(levels)
    for apex in range(count, n):
        under = rng.choice(count, rng.integers(4, min(count, base) + 1), replace=False)
        matrix[apex, under] = matrix[under, apex] = levels + rng.integers(3, size=len(under))
    values = rng.integers(2, size=n) * rng.integers(2)
    matrix = np.maximum(matrix, np.maximum.outer(values, values))
    np.fill_diagonal(matrix, values)
    order = rng.permutation(n)
    return matrix[np.ix_(order, order)]


def torus_points(n, rng):
    """Points of a flat torus: a lattice, so that there are no large gaps, shaken and shuffled."""
    k = rng.permutation(n)
    turns = np.column_stack([k / n, k * (5**0.5 - 1) / 2]) + rng.normal(size=(n, 2)) * 0.2 / n**0.5
    return np.hstack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])


def ends(barcode):
    """Sorted (birth, death) pairs, as the oracle gives them."""
    return sorted(map(tuple, np.asarray(barcode).tolist()))


def bars(result):
    """A result's ordinary barcodes, degree by degree."""
    return list(map(ends, result.diagrams))


def csv(rows):
    return "".join(",".join(f"{x:g}" for x in row) + "\n" for row in rows)


def answers(result, steenrod=True):
    """A result in the oracle's form, through the degrees that it has."""
    top = result.maxdim + 1
    degrees = range(2, top + 1)
    found = {
        "ordinary": {q: result.ordinary(q) for q in range(top)},
        "cup": {(k, q): result.cup(k, q) for q in degrees for k in range(2, q + 1)},
        "partition": result.partitions(),
        "steenrod": {
            (i, q): result.steenrod(i, q)
            for q in degrees
            for i in range(1, q // 2 + 1)
            if steenrod and result.coeff == 2
        },
    }
    return {
        kind: {key: ends(bars) for key, bars in table.items() if len(bars)}
        for kind, table in found.items()
    }


def expected(pairs, maxdim, p=2, relative=False):
    """The oracle's answers for a result with this maxdim."""
    found = oracle.answers([pair for pair in pairs if len(pair[0]) <= maxdim + 2], p, relative)
    found["ordinary"].pop(maxdim + 1, None)
    return found
