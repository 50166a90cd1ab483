"""Dense linear algebra over Z/p, for the small matrices of a ring."""

from __future__ import annotations

import numpy as np

from cuppers._impl.support.arrays import Rows


def echelon(matrix: Rows, p: int) -> tuple[Rows, list[int]]:
    """The reduced row echelon form without its zero rows, and the column of each pivot."""
    rows, pivots = matrix % p, list[int]()
    for column in range(rows.shape[1]):
        top = len(pivots)
        if not len(below := np.flatnonzero(rows[top:, column])):
            continue
        rows[[top, top + below[0]]] = rows[[top + below[0], top]]
        rows[top] = rows[top] * pow(int(rows[top, column]), -1, p) % p
        others = np.setdiff1d(np.flatnonzero(rows[:, column]), [top])
        rows[others] = (rows[others] - np.outer(rows[others, column], rows[top])) % p
        pivots.append(column)
    return rows[: len(pivots)], pivots


def symplectic(form: Rows, p: int) -> list[tuple[Rows, Rows]] | None:
    """Pairs of vectors on which an alternating form is standard; `None` if it is degenerate."""
    form, basis = form % p, np.eye(len(form), dtype=np.int64)
    pairs, left = [], np.ones(len(form), dtype=bool)
    for a in range(len(form)):
        if not left[a]:
            continue
        if not form[a].any():
            return None
        b = int(form[a].argmax())
        scale = pow(int(form[a, b]), -1, p)
        pairs.append((basis[a], basis[b] * scale % p))
        left[[a, b]] = False
        # Each other vector loses the multiples of the two that it does not pair to zero with.
        others = np.flatnonzero(left & (form[[a, b]].any(axis=0)))
        multiples = np.column_stack([form[b, others], -form[a, others]]) * scale % p
        basis[others] = (basis[others] + multiples @ basis[[a, b]]) % p
        form[others] = (form[others] + multiples @ form[[a, b]]) % p
    return pairs
