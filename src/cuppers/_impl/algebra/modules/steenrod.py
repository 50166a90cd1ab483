"""The image of the Steenrod square Sq^i. Its key is (i,)."""

from __future__ import annotations

from cuppers._impl import native
from cuppers._impl.algebra.modules.kind import Key, Kind, Operation
from cuppers._impl.algebra.options import Options
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


def _compute(cohomology: native.Cohomology, key: Key, degree: int, watch: Watch) -> native.Module:
    (i,) = key
    return cohomology.steenrod(i, cohomology.ordinary(degree - i), watch)


def require_mod_2(options: Options) -> None:
    if options.coeff != 2:
        raise InputError(
            f"Steenrod squares are over Z/2, so {option('steenrod')} needs {option('coeff', 2)}, "
            f"but this is over Z/{options.coeff}"
        )


STEENROD = Kind(
    name="steenrod",
    plural="Steenrod squares",
    title=lambda key, degree: f"Sq^{key[0]}, degree {degree}",
    modules=lambda top: (((i,), q) for q in range(top + 1) for i in range(1, q // 2 + 1)),
    key_name="i",
    squares=True,
    operation=Operation(_compute, require_mod_2, "Add the barcodes of Steenrod squares, over Z/2."),
)
