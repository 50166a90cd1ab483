"""Random point clouds on the usual spaces.

Every sampler returns a float64 array with one point a row, in random order. Points on a manifold
are uniform by volume. `noise` is the standard deviation of the Gaussian added to each coordinate.
One `seed` gives the same points whatever the noise, so a noisy cloud is a perturbation of the
clean one.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.support.arguments import whole
from cuppers._impl.support.memory import require
from cuppers.errors import InputError
from cuppers.spaces._arguments import finite

Points: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = int | np.random.Generator | None

# Tubes of radius 1 round circles of radius 2 leave holes as wide as the tubes.
_RADII = (2.0, 1.0)


def sample_circle(n: int, *, noise: float = 0.0, seed: Seed = None) -> Points:
    """Random points, spread uniformly on the unit circle in the plane.

    Parameters
    ----------
    n : int
        The number of points.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, 2)

    Examples
    --------
    >>> import cuppers
    >>> loops = cuppers.persistence(cuppers.spaces.sample_circle(100, seed=0)).ordinary(1)
    >>> len(loops)
    1
    """
    return sample_sphere(n, 1, noise=noise, seed=seed)


def sample_sphere(n: int, dimension: int = 2, *, noise: float = 0.0, seed: Seed = None) -> Points:
    """Random points, spread uniformly on the unit sphere.

    Parameters
    ----------
    n : int
        The number of points.
    dimension : int
        The dimension of the sphere itself. 2 gives the surface of a ball in space.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, dimension + 1)

    Examples
    --------
    >>> import cuppers
    >>> import numpy as np
    >>> points = cuppers.spaces.sample_sphere(100, seed=0)
    >>> np.allclose(np.linalg.norm(points, axis=1), 1)
    True
    """
    width = whole(dimension, "dimension") + 1
    return _sample(n, width, noise, seed, lambda rng, count: _directions(rng, count, width))


def sample_torus(
    n: int, *, radii: tuple[float, float] = _RADII, noise: float = 0.0, seed: Seed = None
) -> Points:
    """Random points, spread uniformly on the surface of a doughnut in space.

    Parameters
    ----------
    n : int
        The number of points.
    radii : (float, float)
        The radius of its central circle, and that of its tube.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, 3)

    Examples
    --------
    >>> import cuppers
    >>> cuppers.spaces.sample_torus(500, noise=0.05, seed=0).shape
    (500, 3)
    """
    try:
        major, minor = radii
    except (TypeError, ValueError):
        raise InputError(f"radii must be two numbers, as in (2, 1), not {radii!r}") from None
    if not finite(major, "radii[0]") > finite(minor, "radii[1]") > 0:
        raise InputError(f"a torus needs radii[0] > radii[1] > 0, not {radii!r}")
    return _sample(n, 3, noise, seed, lambda rng, count: _tube(rng, count, major, minor))


def sample_flat_torus(
    n: int, dimension: int = 2, *, noise: float = 0.0, seed: Seed = None
) -> Points:
    """Random points, spread uniformly on a product of unit circles.

    Each row is (cos θ₁, sin θ₁, cos θ₂, sin θ₂, …), with an independent angle for each circle.

    Parameters
    ----------
    n : int
        The number of points.
    dimension : int
        The number of circles.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, 2 * dimension)

    Examples
    --------
    >>> import cuppers
    >>> cuppers.spaces.sample_flat_torus(500, 3, seed=0).shape
    (500, 6)
    """
    circles = whole(dimension, "dimension", 1)

    def draw(rng: np.random.Generator, count: int) -> Points:
        return _directions(rng, count * circles, 2).reshape(count, -1)

    return _sample(n, 2 * circles, noise, seed, draw)


def sample_klein_bottle(n: int, *, noise: float = 0.0, seed: Seed = None) -> Points:
    """Random points, spread uniformly on a Klein bottle in four dimensions.

    It is a tube of radius 1 round a circle of radius 2, which turns over on the way round.

    Parameters
    ----------
    n : int
        The number of points.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, 4)

    Examples
    --------
    >>> import cuppers
    >>> cuppers.spaces.sample_klein_bottle(500, seed=0).shape
    (500, 4)
    """
    major, minor = _RADII

    def draw(rng: np.random.Generator, count: int) -> Points:
        along, around = rng.uniform(0, 2 * np.pi, (2, count))
        reach, height = major + minor * np.cos(around), minor * np.sin(around)
        points = np.hstack([reach[:, None] * _unit(along), height[:, None] * _unit(along / 2)])
        return _thin(rng, points, np.hypot(reach, height / 2) / (major + minor))

    return _sample(n, 4, noise, seed, draw)


def sample_real_projective_space(
    n: int, dimension: int = 2, *, noise: float = 0.0, seed: Seed = None
) -> Points:
    """Random points, spread uniformly on a real projective space.

    Each point stands for a line through the origin, by Veronese's embedding x ↦ xxᵀ. Two lines at
    an angle θ lie √2 sin θ apart.

    Parameters
    ----------
    n : int
        The number of points.
    dimension : int
        The dimension of the space. 2 gives the projective plane, in six coordinates.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, (dimension + 1) * (dimension + 2) / 2)

    Examples
    --------
    >>> import cuppers
    >>> cuppers.spaces.sample_real_projective_space(500, seed=0).shape
    (500, 6)
    """
    size = whole(dimension, "dimension", 1) + 1

    def draw(rng: np.random.Generator, count: int) -> Points:
        x = _directions(rng, count, size)
        i, j = np.triu_indices(size)
        return np.asarray(x[:, i] * x[:, j] * np.where(i == j, 1, np.sqrt(2)))

    return _sample(n, size * (size + 1) // 2, noise, seed, draw)


def sample_surface(n: int, genus: int = 2, *, noise: float = 0.0, seed: Seed = None) -> Points:
    """Random points, spread uniformly on a closed surface with handles.

    The surface bounds a row of solid tori of radii (2, 1), whose central circles touch.

    Parameters
    ----------
    n : int
        The number of points.
    genus : int
        The number of handles. 0 gives the unit sphere.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, 3)

    Examples
    --------
    >>> import cuppers
    >>> cuppers.spaces.sample_surface(500, genus=3, seed=0).shape
    (500, 3)
    """
    genus = _in_a_row(genus, "genus")
    if genus == 0:
        return sample_sphere(n, noise=noise, seed=seed)
    major, minor = _RADII

    def draw(rng: np.random.Generator, count: int) -> Points:
        points = _tube(rng, count, major, minor)
        handle = rng.integers(genus, size=len(points))
        # Past the point where two central circles touch, a tube is inside its neighbour.
        x = points[:, 0]
        hidden = ((x > major) & (handle < genus - 1)) | ((x < -major) & (handle > 0))
        points[:, 0] += major * (2 * handle - (genus - 1))
        return np.asarray(points[~hidden])

    return _sample(n, 3, noise, seed, draw)


def sample_sphere_with_loops(
    n: int, loops: int = 2, *, noise: float = 0.0, seed: Seed = None
) -> Points:
    """Random points on the unit sphere with unit circles attached, in a row on either side.

    With two loops it has as many loops and voids as a torus, but no cup product.

    Parameters
    ----------
    n : int
        The number of points.
    loops : int
        The number of circles. The sphere gets about six times as many points as each circle.
    noise : float
        The standard deviation of the Gaussian noise that is added to each coordinate.
    seed : int or numpy.random.Generator, optional
        One seed gives the same points whatever the noise.

    Returns
    -------
    numpy.ndarray of shape (n, 3)

    Examples
    --------
    >>> import cuppers
    >>> cuppers.spaces.sample_sphere_with_loops(500, seed=0).shape
    (500, 3)
    """
    loops = _in_a_row(loops, "loops")

    def draw(rng: np.random.Generator, count: int) -> Points:
        points = _directions(rng, count, 3)
        # Dealing the points out, rather than drawing lots, leaves no loop short of them.
        loop = rng.permutation(count) * (loops + 6) // count
        on_loop = loop < loops
        loop = loop[on_loop]
        points[on_loop, :2] = _directions(rng, len(loop), 2)
        points[on_loop, 2] = 0
        points[on_loop, 0] += (-1) ** loop * 2 * (loop // 2 + 1)
        return points

    return _sample(n, 3, noise, seed, draw)


def _sample(
    n: int, width: int, noise: float, seed: Seed, draw: Callable[[np.random.Generator, int], Points]
) -> Points:
    """`n` noisy points from `draw`, which may reject some of those that it is asked for."""
    n = whole(n, "n, the number of points,", 1)
    if finite(noise, "noise") < 0:
        raise InputError(f"noise is a standard deviation, so it cannot be {noise}")
    if seed is not None and not isinstance(seed, np.random.Generator):
        seed = whole(seed, "seed")
    require(min(48 * n * width, 10**30), f"{n:,} points in R^{width}", "ask for fewer")
    rng = np.random.default_rng(seed)
    points = draw(rng, n)
    while len(points) < n:
        points = np.vstack([points, draw(rng, n)])
    return points[:n] + rng.normal(0, noise, (n, width))


def _in_a_row(value: int, name: str) -> int:
    """A number of handles or loops, few enough that the last one's coordinates stay precise."""
    if (count := whole(value, name)) > 10**6:
        raise InputError(f"{name} can be at most a million")
    return count


def _directions(rng: np.random.Generator, count: int, width: int) -> Points:
    points = rng.standard_normal((count, width))
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def _unit(angles: Points) -> Points:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _tube(rng: np.random.Generator, count: int, major: float, minor: float) -> Points:
    """At most `count` points on a torus in R³."""
    along, around = rng.uniform(0, 2 * np.pi, (2, count))
    reach = major + minor * np.cos(around)
    points = np.column_stack([reach[:, None] * _unit(along), minor * np.sin(around)])
    return _thin(rng, points, reach / (major + minor))


def _thin(rng: np.random.Generator, points: Points, area: Points) -> Points:
    """Keep each point with probability `area`, so that uniform angles become uniform points."""
    return points[rng.random(len(points)) < area]
