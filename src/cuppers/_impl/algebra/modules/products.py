"""The modules that every result has: ordinary cohomology, and the paper's modules of products."""

from __future__ import annotations

from collections.abc import Iterator

from cuppers._impl.algebra.modules.kind import Key, Kind


def _partitions_of(total: int, least: int = 1) -> Iterator[Key]:
    """The partitions into two parts or more, each with ascending parts."""
    for first in range(least, total // 2 + 1):
        yield (first, total - first)
        for rest in _partitions_of(total - first, first):
            yield (first, *rest)


ORDINARY = Kind(
    name="ordinary",
    plural="ordinary bars",
    title=lambda key, degree: f"ordinary, degree {degree}",
    modules=lambda top: (((), q) for q in range(top + 1)),
    reach=0,
)

# The key is (k,), for products of k classes.
CUP = Kind(
    name="cup",
    plural="cup products",
    title=lambda key, degree: f"{key[0]}-cup, degree {degree}",
    modules=lambda top: (((k,), q) for k in range(2, top + 1) for q in range(k, top + 1)),
    key_name="k",
    fits=lambda key, degrees: len(degrees) == key[0],
)

# The key is the ascending degrees of the factors.
PARTITION = Kind(
    name="partition",
    plural="cup products",
    title=lambda key, degree: f"partition {'+'.join(map(str, key))}",
    modules=lambda top: ((parts, q) for q in range(top + 1) for parts in _partitions_of(q)),
    key_name="parts",
    key_is_list=True,
    fits=lambda key, degrees: tuple(sorted(degrees)) == key,
)
