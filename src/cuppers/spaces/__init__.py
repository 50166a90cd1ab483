"""Spaces whose cup products are known: as filtrations, and as point clouds."""

from cuppers.spaces._connected_sum import connected_sum
from cuppers.spaces._constructions import cone, product, suspension, wedge
from cuppers.spaces._groups import presentation
from cuppers.spaces._links import link_complement
from cuppers.spaces._named import klein_bottle, moore_space, sphere, surface, torus
from cuppers.spaces._paper import examples
from cuppers.spaces._quotients import complex_projective_space, lens_space, real_projective_space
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
    "complex_projective_space",
    "cone",
    "connected_sum",
    "examples",
    "klein_bottle",
    "lens_space",
    "link_complement",
    "moore_space",
    "presentation",
    "product",
    "real_projective_space",
    "sample_circle",
    "sample_flat_torus",
    "sample_klein_bottle",
    "sample_real_projective_space",
    "sample_sphere",
    "sample_sphere_with_loops",
    "sample_surface",
    "sample_torus",
    "sphere",
    "surface",
    "suspension",
    "torus",
    "wedge",
]
