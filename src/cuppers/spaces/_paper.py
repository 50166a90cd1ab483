"""The examples of Dey and Rathod's paper, and three more in their spirit."""

from __future__ import annotations

from cuppers._impl.filtrations.explicit import Filtration
from cuppers.spaces._complex import filtration
from cuppers.spaces._connected_sum import connected_sum
from cuppers.spaces._constructions import product, suspension, wedge
from cuppers.spaces._named import klein_bottle, sphere, torus
from cuppers.spaces._polygons import polygons
from cuppers.spaces._quotients import complex_projective_space, real_projective_space


def examples() -> dict[str, dict[str, Filtration]]:
    """Spaces that show what each kind of barcode can tell apart.

    The examples "wedges", "projective", "partitions", "rings" and "duality" are from Dey and
    Rathod's paper. In "spans", the partition modules agree and the 2-cup module does not. No
    barcode of products tells apart the spaces of "klein", or those of "steenrod".

    Returns
    -------
    dict
        The filtrations that each example compares, as `{example: {name: filtration}}`.

    Examples
    --------
    >>> import cuppers
    >>> len(cuppers.spaces.examples()["klein"])
    2
    """
    s1, s2, s3, s4, s5 = (sphere(n) for n in range(1, 6))
    t2, rp2, cp2 = torus(), real_projective_space(2), complex_projective_space(2)
    s1s3, s2s2 = product(s1, s3), product(s2, s2)
    return {
        "wedges": {
            "S¹ ∨ S¹ ∨ S¹ ∨ S¹ ∨ S² ∨ S²": wedge(s1, s1, s1, s1, s2, s2),
            "S¹ ∨ S¹ ∨ S² ∨ T²": wedge(s1, s1, s2, t2),
            "T² ∨ T²": wedge(t2, t2),
        },
        "projective": {
            "S¹ ∨ S²": wedge(s1, s2),
            "RP²": rp2,
            # The paper counts the cells of CPⁿ, so that its 2j-cell arrives at j.
            "CP² at half its values": Filtration((simplex, t / 2) for simplex, t in cp2),
        },
        "partitions": {
            "(S¹ × S³) ∨ S² ∨ S²": wedge(s1s3, s2, s2),
            "(S² × S²) ∨ S¹ ∨ S³": wedge(s2s2, s1, s3),
        },
        "rings": {
            "T³": torus(3),
            "RP² ∨ RP² ∨ RP³": wedge(rp2, rp2, real_projective_space(3)),
        },
        "duality": {
            "torus less a disk": _torus_less_a_disk(),
            "torus plus a disk": _torus_plus_a_disk(),
        },
        "spans": {
            "((S¹ × S³) # (S² × S²)) ∨ S⁴": wedge(connected_sum(s1s3, s2s2), s4),
            "(S¹ × S³) ∨ (S² × S²)": wedge(s1s3, s2s2),
        },
        "klein": {"T²": t2, "Klein bottle": klein_bottle()},
        "steenrod": {"ΣCP²": suspension(cp2), "S³ ∨ S⁵": wedge(s3, s5)},
    }


def _torus_less_a_disk() -> Filtration:
    """Two points at 0, the rim s and a path r to it at 1, the loops p and q at 2, the rest at 3."""
    p, q, r, s = 1, 2, 3, 4
    edges = [(0, 0, 2), (0, 0, 2), (0, 1, 1), (1, 1, 1)]
    return filtration(polygons(edges, [([p, q, -p, -q, r, s, -r], 3)]))


def _torus_plus_a_disk() -> Filtration:
    """A torus with its natural cell filtration, and at 3 a disk that fills its loop a."""
    a, b = 1, 2
    return filtration(polygons([(0, 0, 1), (0, 0, 1)], [([a, b, -a, -b], 2), ([a], 3)]))
