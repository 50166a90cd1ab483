"""The names of the closed surfaces."""

from __future__ import annotations


def surface_name(loops: int, orientable: bool) -> str | None:
    """That of the surface with so many independent loops over Z/2, if there is one."""
    if orientable:
        return None if loops % 2 else {0: "sphere", 2: "torus"}.get(loops, f"genus {loops // 2}")
    names = {0: None, 1: "projective plane", 2: "klein bottle"}
    return names.get(loops, f"non-orientable genus {loops}")
