"""Spaces whose cup products are known: as filtrations, and as point clouds."""

from cuppers.spaces._samplers import (
    sample_circle,
    sample_flat_torus,
    sample_klein_bottle,
    sample_real_projective_space,
    sample_sphere,
    sample_sphere_with_loops,
    sample_surface,
    sample_torus,
)

__all__ = [
    "sample_circle",
    "sample_flat_torus",
    "sample_klein_bottle",
    "sample_real_projective_space",
    "sample_sphere",
    "sample_sphere_with_loops",
    "sample_surface",
    "sample_torus",
]
