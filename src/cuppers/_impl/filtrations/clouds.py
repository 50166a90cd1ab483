"""What the filtrations of point clouds share."""

from __future__ import annotations

from cuppers._impl.filtrations.base import Description
from cuppers._impl.support.wording import counted

UNBOUNDED = "some distances between points are infinite or absent"


def describe(title: str, description: Description) -> str:
    parts = [f"{title} filtration of {counted(description.vertices, 'point')}"]
    if description.metric not in (None, "euclidean"):
        parts.append(f"{description.metric} metric")
    if description.landmarks is not None:
        count, radius = len(description.landmarks), description.covering_radius
        parts.append(f"{count:,} landmarks within {radius:.4g}")
    if description.threshold is not None:
        parts.append(f"threshold {description.threshold:g}")
    return ", ".join(parts)
