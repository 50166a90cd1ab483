"""The triple Massey products of degree 1, modulo the cup products. docs/paper.md defines them."""

from __future__ import annotations

from cuppers._impl.algebra.modules.kind import Kind, Operation
from cuppers._impl.algebra.options import Options
from cuppers._impl.support.wording import option
from cuppers.errors import InputError, NotComputedError


def require_every_bar(options: Options) -> None:
    if options.relative:
        raise InputError(
            "Massey products are defined here for absolute cohomology only; compute again without "
            + option("relative", True)
        )
    if options.min_length:
        raise NotComputedError(
            "a long Massey bar can depend on short ordinary ones, which "
            f"{option('min_length', options.min_length)} left out; compute again without it"
        )
    if not options.products:
        raise NotComputedError(f"Massey products are left out by {option('products', False)}")
    if options.maxdim == 0:
        raise NotComputedError(f"Massey products need {option('maxdim', 1)} or more")


MASSEY = Kind(
    name="massey",
    plural="Massey products",
    title=lambda key, degree: f"Massey, degree {degree}",
    modules=lambda top: [((), 2)] if top >= 2 else [],
    has_cells=False,
    operation=Operation(
        lambda cohomology, key, degree, watch: cohomology.massey(watch),
        require_every_bar,
        "Add the barcode of triple Massey products.",
    ),
    version=2,
)
