"""The Čech filtration from its definition, in exact arithmetic, and small clouds with products."""

from fractions import Fraction
from itertools import combinations
from math import inf, isqrt

import numpy as np


def _dot(x, y):
    return sum(a * b for a, b in zip(x, y, strict=True))


def _circumcentre(points):
    """The centre of the smallest sphere through the points, or None if they are dependent."""
    sides = [[a - b for a, b in zip(point, points[0], strict=True)] for point in points[1:]]
    rows = [[2 * _dot(x, y) for y in sides] + [_dot(x, x)] for x in sides]
    for i in range(len(rows)):
        if rows[i][i] == 0:
            return None
        pivot = [Fraction(entry, 1) / rows[i][i] for entry in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [
        origin + sum(row[-1] * side[axis] for row, side in zip(rows, sides, strict=True))
        for axis, origin in enumerate(points[0])
    ]


def _square(x, y):
    return sum((a - b) ** 2 for a, b in zip(x, y, strict=True))


def _nearest_root(square):
    """The float nearest to the root of a fraction."""
    scale = 1 << max(0, 200 + square.denominator.bit_length() - square.numerator.bit_length())
    return isqrt(int(square * scale**2)) / scale


def cech(points, top, threshold=inf):
    """Every simplex through dimension `top`, with the radius of its smallest enclosing ball."""
    points = [[Fraction(x) for x in point] for point in np.asarray(points, float).tolist()]
    balls = {(v,): (point, Fraction(0)) for v, point in enumerate(points)}
    filtration = [(vertex, 0.0) for vertex in balls]
    for size in range(2, top + 2):
        faces, balls = balls, {}
        for simplex in ((*face, v) for face in faces for v in range(face[-1] + 1, len(points))):
            if any(face not in faces for face in combinations(simplex, size - 1)):
                continue
            # A facet's ball may hold the last point. If none does, all points are on the sphere.
            for i, vertex in enumerate(simplex):
                centre, square = faces[simplex[:i] + simplex[i + 1 :]]
                if _square(centre, points[vertex]) <= square:
                    break
            else:
                centre = _circumcentre([points[v] for v in simplex])
                square = _square(centre, points[simplex[0]])
            if (radius := _nearest_root(square)) <= threshold:
                balls[simplex] = centre, square
                filtration.append((simplex, radius))
    return filtration


def _circles(*angles):
    return np.column_stack([wave(angle) for angle in angles for wave in (np.cos, np.sin)])


def hexagonal_torus():
    """13 points of R⁶, each with six nearest neighbours. It is a torus from radius 1.25 to 1.44."""
    return _circles(*(2 * np.pi * step * np.arange(13) / 13 for step in (1, 3, 9)))


def pentagon_torus():
    """The product of two pentagons, in R⁴. It is a torus from radius 0.83 to 1."""
    return _circles(*(2 * np.pi * np.indices((5, 5)).reshape(2, -1) / 5))


def ring_torus():
    """48 points of R³, on twelve squares about an axis, with every other one turned."""
    ring, place = np.indices((12, 4)).reshape(2, -1)
    around, across = np.pi * ring / 6, np.pi * (place + ring / 2) / 2
    radius = 2 + np.cos(across)
    return np.column_stack([radius * np.cos(around), radius * np.sin(around), np.sin(across)])
