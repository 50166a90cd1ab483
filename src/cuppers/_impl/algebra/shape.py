"""What one complex is: its homology over the integers, and what duality then says of it."""

from __future__ import annotations

import json
import math
import sys
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra import integers
from cuppers._impl.algebra.homology import REMEDY, Homology
from cuppers._impl.algebra.options import MAX_MAXDIM, Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.ring import Ring
from cuppers._impl.algebra.surfaces import surface_name
from cuppers._impl.filtrations.base import Filtered, core_of, description_of, until
from cuppers._impl.filtrations.core import Wanted
from cuppers._impl.filtrations.kinds import as_filtration, describe
from cuppers._impl.support import arguments, modular
from cuppers._impl.support.pickling import Picklable
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class Shape(Picklable):
    """What `cuppers.shape` finds. It prints as `cuppers shape` does.

    Attributes:
        betti: The rank of the homology over the integers, by degree.
        torsion: Its invariant factors, by degree.
        is_whole: Whether those are all the degrees that the complex can have.
        dimension: That of Poincaré duality over Z/2. Without it this is `None`, as are the rest.
        orientable: Whether the homology has rank 1 in that dimension.
        name: Of a closed surface: "sphere", "torus", "genus 2", "projective plane", "klein bottle"
            or "non-orientable genus 3", and so on.
        stiefel_whitney: Whether w_i is not zero, for i from 0 to the dimension.
        intersection_form: If it is orientable, of dimension 4, 8, …: the cup product on the middle
            cohomology less its torsion. The orientation makes the signature 0 or more.
        signature: That of the form.
    """

    betti: tuple[int, ...]
    torsion: tuple[tuple[int, ...], ...]
    is_whole: bool
    dimension: int | None = None
    orientable: bool | None = None
    name: str | None = None
    stiefel_whitney: tuple[bool, ...] | None = None
    intersection_form: NDArray[Any] | None = None
    signature: int | None = None

    def __eq__(self, other: object) -> bool:
        return _plain(self) == _plain(other) if isinstance(other, Shape) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.betti, self.torsion))

    def __repr__(self) -> str:
        rows = {
            "homology": ", ".join(map(_group, self.betti, self.torsion)),
            "Betti numbers": ", ".join(map(str, self.betti)),
        }
        title = "no Poincaré duality, so not one closed manifold"
        if not self.is_whole:
            title = "no closed manifold in the degrees that it sees"
        if self.stiefel_whitney is not None:
            kind = f"{'' if self.orientable else 'non-'}orientable, of dimension {self.dimension}"
            title = f"{self.name}, {kind}" if self.name else f"like a closed manifold, {kind}"
            classes = [f"w{i}" for i, nonzero in enumerate(self.stiefel_whitney) if nonzero and i]
            rows["Stiefel-Whitney"] = f"{', '.join(classes)} not zero" if classes else "all zero"
        if (form := self.intersection_form) is not None:
            parity = "odd" if (form.diagonal() % 2).any() else "even"
            rows["intersection form"] = f"{parity}, rank {len(form)}, signature {self.signature}"
        lines = [f"Shape: {title}", *(f"{name:19}{text}" for name, text in rows.items())]
        if not self.is_whole:
            lines.append(f"It sees no higher than degree {len(self.betti) - 1}.")
        return "\n  ".join(lines)


def shape(filtration: Any, at: float | None = None, maxdim: int | None = None) -> Shape:
    """The homology of K_at over the integers, and what it says of a closed manifold.

    A `Filtration` or a `Cubical` is taken at its end and in every degree, by default. `Rips` and
    `Cech` need `at`, and their `maxdim` is 2 by default.
    """
    source = as_filtration(filtration)
    description = description_of(source)
    if at is None and description.dimension is None:
        raise InputError(
            f"the shape of a {describe(description)} depends on the scale, so give {option('at')}: "
            "a value that the long bars all contain"
        )
    t = sys.float_info.max if at is None else min(arguments.real(at, "at"), sys.float_info.max)
    highest = math.inf if description.dimension is None else description.dimension
    if maxdim is None:
        maxdim = 2 if description.dimension is None else description.dimension
    if (maxdim := int(min(arguments.whole(maxdim, "maxdim"), highest))) > MAX_MAXDIM:
        raise InputError(f"{option('maxdim')} can be at most {MAX_MAXDIM}, not {maxdim}")
    source = until(source, max(t, -sys.float_info.max))
    with Watch(REMEDY) as watch:
        homology = Homology(core_of(source, Wanted(maxdim + 1, 0), watch).complex, t, maxdim, watch)
        found = Shape(homology.betti, homology.torsion, maxdim == highest)

        ranks = np.trim_zeros(homology.ranks_mod_2(), "b")
        if len(ranks) < 2 or ranks[0] != 1 or ranks != ranks[::-1]:
            return found
        n = len(ranks) - 1
        if maxdim < highest < math.inf and _has_classes_above(source, n, t):
            return found
        if (classes := _stiefel_whitney(compute(source, Options(n)).ring(t), n)) is None:
            return found
        orientable = found.betti[n] == 1
        found = replace(found, dimension=n, orientable=orientable, stiefel_whitney=classes)
        if n == 2:
            return replace(found, name=_surface(found))
        if n % 4 or not orientable:
            return found
        form = homology.intersection_form(n)
    signature = integers.signature(form)
    is_small = all(abs(x) < 2**63 for row in form for x in row)
    matrix = np.array(form, dtype=np.int64 if is_small else object).reshape(len(form), len(form))
    oriented = -matrix if signature < 0 else matrix
    return replace(found, intersection_form=oriented, signature=abs(signature))


def _has_classes_above(source: Filtered, n: int, t: float) -> bool:
    bars = compute(source, Options(products=False)).ordinary()
    births, deaths = np.asarray(bars).T
    return bool(((bars.degrees > n) & (births <= t) & (t < deaths)).any())


def _stiefel_whitney(ring: Ring, n: int) -> tuple[bool, ...] | None:
    """w = Sq v, where Sq^i x = v_i x in degree n. `None` if some pairing is not perfect."""
    total = ring.elements(0)[0]
    for i in range(1, n // 2 + 1):
        pairing, partners = ring.table(n - i, i)[:, :, 0], ring.elements(n - i)
        if 2 * i == n:
            squares = pairing.diagonal()
        else:
            squares = np.array([bool(x.sq(i)) for x in partners], dtype=np.int64)
        solved, pivots = modular.echelon(np.column_stack([pairing, squares]), 2)
        if pivots != list(range(len(partners))):
            return None
        wu = sum((x for x, c in zip(ring.elements(i), solved[:, -1], strict=True) if c), 0 * total)
        total += sum((wu.sq(k) for k in range(i + 1)), 0 * total)
    held = {bar.degree for bar, c in zip(ring.basis, total.coefficients, strict=True) if c}
    return tuple(i in held for i in range(n + 1))


def _surface(found: Shape) -> str | None:
    """Duality mod 2 does not make a surface, so the integer homology must be that surface's."""
    expected = [(), () if found.orientable else (2,)] + [()] * (len(found.torsion) - 2)
    if list(found.torsion) != expected:
        return None
    return surface_name(found.betti[1] + (not found.orientable), bool(found.orientable))


def _group(rank: int, torsion: tuple[int, ...]) -> str:
    powers = {"Z": rank} | {f"Z/{order}": torsion.count(order) for order in torsion}
    parts = [
        name if power == 1 else f"{name if name == 'Z' else f'({name})'}^{power}"
        for name, power in powers.items()
        if power
    ]
    return " + ".join(parts) or "0"


def _plain(found: Shape) -> dict[str, Any]:
    members = {field.name: getattr(found, field.name) for field in fields(found)}
    form = found.intersection_form
    return members | {"intersection_form": None if form is None else form.tolist()}


def as_json(found: Shape) -> str:
    return json.dumps({"format": "cuppers-shape", "version": 1, **_plain(found)})
