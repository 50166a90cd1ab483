"""Making a triangulation small, by contracting edges.

An edge is contracted only if it meets the link condition in every K_t that holds both its ends.
So each K_t keeps its homotopy type, compatibly with the inclusions, and a closed PL manifold keeps
its homeomorphism type (Dey, Edelsbrunner, Guha and Nekhayev, "Topology preserving edge
contraction"; Nevo, "Higher minors and Van Kampen's obstruction").
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import inf

from cuppers.spaces._complex import Complex, renumbered

_Face = frozenset[int]
# A star this many times larger than its neighbour's is slower to search, though it is sorted.
_HUB = 4


def contracted(space: Complex) -> Complex:
    """An equivalent filtration in which no edge can be contracted."""
    value = {frozenset(simplex): t for simplex, t in space.items()}
    stars: defaultdict[int, set[_Face]] = defaultdict(set)
    for face in value:
        for vertex in face:
            stars[vertex].add(face)

    def size(vertex: int) -> tuple[int, int]:
        return len(stars[vertex]), vertex

    def contractible(near: int, far: int, star: Iterable[_Face]) -> bool:
        """The condition is the same from either end, so `star` is that of `near`."""
        ends, added = frozenset((near, far)), frozenset((far,))
        for face in star:
            if far not in face:
                twin = value.get(face ^ ends)
                if twin is not None and value.get(face | added) != max(value[face], twin):
                    return False
        return True

    def contract(gone: int, kept: int) -> None:
        ends = frozenset((gone, kept))
        for face in stars.pop(gone):
            t = value.pop(face)
            for vertex in face - {gone}:
                stars[vertex].remove(face)
            if kept not in face:
                image = face ^ ends
                value[image] = min(t, value.get(image, inf))
                for vertex in image:
                    stars[vertex].add(image)

    count = 0
    while count != len(stars):
        count = len(stars)
        # Small stars go into large ones, so that no simplex is moved many times.
        for gone in sorted(stars, key=size):
            star = sorted(stars[gone], key=len)  # small faces are the likeliest obstacles
            neighbours = [v for face in star if len(face) == 2 for v in face if v != gone]
            for kept in sorted(neighbours, key=size, reverse=True):
                is_hub = len(star) > _HUB * len(stars[kept])
                seen_from = (kept, gone, stars[kept]) if is_hub else (gone, kept, star)
                if contractible(*seen_from):
                    contract(gone, kept)
                    break
    return renumbered({tuple(face): t for face, t in value.items()})
