"""A crystal's cell and space group, and the atoms with which they fill that cell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cuppers._impl.support import memory
from cuppers._impl.support.arrays import Rows, Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import quoted
from cuppers.errors import InputError

# In Å. No two atoms are this near, but the images of one whose coordinates were rounded may be.
_SAME_PLACE = 0.2
_LIST_THEM = "list the group's operators in the file"


class Filled(NamedTuple):
    """The places in one cell. Each has the site that occupies it most, and its whole occupancy."""

    fractions: Values
    sites: Rows
    occupancies: Values


def cell_of(numbers: Sequence[float]) -> Values:
    """The vectors of a cell with these lengths and angles: a along x, and b in the xy plane."""
    angles = numbers[3:]
    cosines = np.cos(np.radians(angles))
    volume = 1 - cosines @ cosines + 2 * cosines.prod()
    if not (
        np.isfinite(numbers).all() and min(numbers) > 0 and max(angles) < 180 and volume > 1e-9
    ):
        written = " ".join(f"{number:g}" for number in numbers)
        raise InputError(f"no cell has the lengths and angles {written}")
    cell: Values = np.array(need("gemmi", "molecules").UnitCell(*numbers).orth.mat).T
    return cell + 0.0  # which has no −0


def listed_operators(triplets: Sequence[str]) -> Values:
    """The 4 × 4 matrices, on fractional coordinates, of operators such as "-x,y+1/2,z"."""
    operators = []
    for triplet in triplets:
        try:
            operator = need("gemmi", "molecules").Op(triplet)
        except (RuntimeError, ValueError):
            operator = None
        if operator is None or abs(operator.det_rot()) != operator.DEN**3:
            raise InputError(f"{quoted(triplet)} is no symmetry operator")
        operators.append(operator)
    return _matrices(operators)


def named_operators(name: str, numbers: Sequence[float], hall: str = "") -> Values:
    """Those of a group's Hall symbol, or else of its Hermann–Mauguin symbol or its number."""
    gemmi = need("gemmi", "molecules")
    if hall:
        try:
            operators = _matrices(gemmi.symops_from_hall(hall))
        except (RuntimeError, ValueError):
            raise InputError(f"the Hall symbol {quoted(hall)} is not known; {_LIST_THEM}") from None
    else:
        if name.isdigit() and 0 < int(name) <= 230:
            name = gemmi.find_spacegroup_by_number(int(name)).hm
        group = gemmi.find_spacegroup_by_name(re.sub("[()_]", "", name), numbers[3], numbers[5])
        if group is None:
            raise InputError(f"the space group {quoted(name)} is not known; {_LIST_THEM}")
        if group.ext in "12" and ":" not in name:
            raise InputError(
                f"the space group {quoted(name)} has two origins, and the file does not say which "
                f"it means; end the group's name with :1 or :2, or {_LIST_THEM}"
            )
        operators = _matrices(group.operations())
    cell = cell_of(numbers)
    turns = cell.T @ operators[:, :3, :3] @ np.linalg.inv(cell.T)
    if not np.allclose(turns @ turns.transpose(0, 2, 1), np.eye(3), atol=0.02):
        raise InputError(
            f"the cell lacks the symmetry of the space group {quoted(hall or name)}, which may be "
            f"in another setting; {_LIST_THEM}"
        )
    return operators


def _matrices(operators: Any) -> Values:
    return np.array([operator.float_seitz() for operator in operators])


def fill(fractions: Values, occupancies: Values, cell: Values, operators: Values) -> Filled:
    """Every image of every site, site by site. Those that fall in one place are one atom."""
    from scipy.spatial import KDTree

    count = len(fractions) * len(operators)
    memory.require(200 * count, f"the {count:,} images of its atoms", "use a smaller cell")
    images = np.einsum("oij,sj->soi", operators[:, :3, :3], fractions) + operators[:, :3, 3]
    images = images.reshape(-1, 3) % 1 % 1  # since −1e-17 % 1 is 1
    sites = np.arange(count) // len(operators)
    shares, is_kept = occupancies[sites], np.ones(count, bool)

    tree = KDTree(images, boxsize=np.ones(3))
    reach = _SAME_PLACE * np.linalg.norm(np.linalg.inv(cell), 2)
    crowded = np.flatnonzero(tree.query(images, [2], distance_upper_bound=reach)[0] < np.inf)
    for image in crowded[np.argsort(-shares[crowded], kind="stable")].tolist():
        if is_kept[image]:
            near = np.array(tree.query_ball_point(images[image], reach))
            steps = (images[near] - images[image] + 0.5) % 1 - 0.5
            near = near[np.linalg.norm(steps @ cell, axis=1) < _SAME_PLACE]
            is_kept[near] = near == image
            shares[image] = occupancies[np.unique(sites[near])].sum()
    return Filled(images[is_kept], sites[is_kept], shares[is_kept])
