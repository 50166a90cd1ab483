"""The space around some rings, as a volume of voxels that fills the cube [−1, 1]³."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arguments import whole
from cuppers._impl.support.memory import require
from cuppers.errors import InputError

# With fewer voxels, a ring of this radius breaks, or touches another.
_RADIUS, _FEWEST_VOXELS = 0.09, 32
_SAMPLES = 1024


class _Ring(NamedTuple):
    """An ellipse along the first two of `axes`. Its centre is given in their order too."""

    axes: tuple[int, int, int]
    radii: tuple[float, float]
    centre: tuple[float, float, float] = (0, 0, 0)


_LINKS = {
    "hopf": [
        _Ring((0, 1, 2), (0.5, 0.5), (-0.25, 0, 0)),
        _Ring((0, 2, 1), (0.5, 0.5), (0.25, 0, 0)),
    ],
    # The grid has their symmetry. So as they thicken all three meet at once, and no two of them
    # ever form a loop that links the third.
    "borromean": [_Ring(axes, (0.82, 0.42)) for axes in ((0, 1, 2), (1, 2, 0), (2, 0, 1))],
    "unlinked": [_Ring((0, 1, 2), (0.6, 0.6), (0, 0, height)) for height in (-0.55, 0, 0.55)],
}


def link_complement(name: str, size: int = 48) -> NDArray[np.bool_]:
    """A volume of voxels that is true in the space around some rings.

    Linking shows in that space, so the volume is a mask for `Cubical.from_mask`.

    Parameters
    ----------
    name : {"hopf", "borromean", "unlinked"}
        "hopf" is two linked rings, and "unlinked" is three that are apart. "borromean" is three
        that cannot be parted, though no two of them are linked.
    size : int
        The number of voxels along each side, which is 32 or more.

    Returns
    -------
    numpy.ndarray of bool

    Examples
    --------
    >>> import cuppers
    >>> around = cuppers.spaces.link_complement("hopf", 32)
    >>> cuppers.analysis.links(~around).pairs
    {(1, 2): 1}
    """
    if not isinstance(name, str) or name not in _LINKS:
        raise InputError(f"name must be one of {', '.join(map(repr, _LINKS))}, not {name!r}")
    size = whole(size, "size", _FEWEST_VOXELS)
    require(2 * min(size, 10**9) ** 3, f"a volume of {size:,}³ voxels", "take a lower size")
    around = np.ones((size,) * 3, dtype=bool)
    for ring in _LINKS[name]:
        around.transpose(ring.axes)[...] &= _around(ring, size)
    return around


def _around(ring: _Ring, size: int) -> NDArray[np.bool_]:
    from scipy.spatial import KDTree

    ticks = (2 * np.arange(size) + 1 - size) / size
    angles = np.linspace(0, 2 * np.pi, _SAMPLES, endpoint=False)
    curve = np.column_stack([np.cos(angles), np.sin(angles)]) * ring.radii + ring.centre[:2]
    plane = np.stack(np.meshgrid(ticks, ticks, indexing="ij"), axis=-1)
    within_plane = np.asarray(KDTree(curve).query(plane)[0])
    around: NDArray[np.bool_] = (
        within_plane[:, :, None] ** 2 > _RADIUS**2 - (ticks - ring.centre[2]) ** 2
    )
    return around
