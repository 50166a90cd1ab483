"""Every invariant of a small filtration over Z/2, in words, so that two can be compared.

Two filtrations agree on an invariant exactly when these descriptions of it are equal, provided
that six digits tell their values apart, as they do in the examples.
"""

from __future__ import annotations

from collections import Counter
from functools import reduce
from itertools import combinations
from math import inf
from operator import add

from cuppers._impl.algebra.barcode import Barcode
from cuppers._impl.algebra.persistence import persistence
from cuppers._impl.algebra.result import Persistence
from cuppers._impl.filtrations.explicit import Filtration


def invariants(space: Filtration) -> dict[str, dict[str, str]]:
    """For each kind of invariant, a description of each of its parts that is not trivial."""
    result, relative = persistence(space), persistence(space, relative=True)
    degrees = range(space.dimension + 1)
    orders = [(k, q) for q in degrees for k in range(2, q + 1)]
    squares = [(i, q) for q in degrees for i in range(1, q // 2 + 1)]
    lengths = sorted(tuple(row) for row in result.cup_length_diagram())
    last = max(value for _, value in space)
    return {
        "ordinary": _described({f"degree {q}": result.ordinary(q) for q in degrees}),
        "cup-length": {"diagram": ", ".join(f"{k:g} on {_bar(b, d)}" for b, d, k in lengths)},
        "k-cup": _described({f"{k}-cup in degree {q}": result.cup(k, q) for k, q in orders}),
        "partition": _described({str(parts): bars for parts, bars in result.partitions().items()}),
        "relative": _described({f"{k}-cup in degree {q}": relative.cup(k, q) for k, q in orders}),
        "powers": {
            f"highest nonzero power in degree {q}": f"x^{power}"
            for q in degrees[1:]
            if (power := _highest_power(result, last, q))
        },
        "Steenrod": _described(
            {f"Sq^{i} in degree {q}": result.steenrod(i, q) for i, q in squares}
        ),
    }


def difference(a: dict[str, str], b: dict[str, str]) -> tuple[str, str, str] | None:
    """The first part in which two invariants of one kind differ, and what it is in each."""
    parts = ((part, a.get(part) or "none", b.get(part) or "none") for part in sorted(a | b))
    return next((row for row in parts if row[1] != row[2]), None)


def _highest_power(result: Persistence, t: float, degree: int) -> int:
    """The largest n for which some class x of this degree has xⁿ ≠ 0 at t, or 0 if there is none.

    Every class is tried, because the answer must not depend on the basis.
    """
    basis = result.ring(t).elements(degree)
    highest = 0
    for size in range(1, len(basis) + 1):
        for terms in combinations(basis, size):
            x = reduce(add, terms)
            while x ** (highest + 1):
                highest += 1
    return highest


def _described(barcodes: dict[str, Barcode]) -> dict[str, str]:
    described = {}
    for name, barcode in barcodes.items():
        if counts := Counter((bar.birth, bar.death) for bar in barcode):
            described[name] = ", ".join(
                _bar(*ends) + (f" ×{n}" if n > 1 else "") for ends, n in sorted(counts.items())
            )
    return described


def _bar(birth: float, death: float) -> str:
    left = "(-∞" if birth == -inf else f"[{birth:g}"
    return f"{left}, ∞)" if death == inf else f"{left}, {death:g})"
