"""What one complex is: its homology over the integers, and what duality then says of it."""

from __future__ import annotations

import json
import math
import sys
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.algebra import integers, scale
from cuppers._impl.algebra.barcode import Bar, interval
from cuppers._impl.algebra.homology import REMEDY, Homology
from cuppers._impl.algebra.options import MAX_MAXDIM, Options
from cuppers._impl.algebra.persistence import compute
from cuppers._impl.algebra.ring import Ring
from cuppers._impl.algebra.surfaces import surface_name
from cuppers._impl.filtrations.base import Filtered, core_of, description_of, until
from cuppers._impl.filtrations.core import Wanted
from cuppers._impl.filtrations.kinds import as_filtration
from cuppers._impl.support import arguments, modular
from cuppers._impl.support.pickling import Picklable
from cuppers._impl.support.watch import Watch
from cuppers._impl.support.wording import option
from cuppers.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class Shape(Picklable):
    """What `cuppers.shape` finds. It prints as `cuppers shape` does.

    Attributes
    ----------
    betti : tuple of int
        The rank of the homology over the integers, by degree.
    torsion : tuple of tuple of int
        Its invariant factors, by degree.
    is_whole : bool
        Whether those are all the degrees that the complex can have.
    dimension : int or None
        That of Poincaré duality over Z/2. Without duality this is `None`, as are the next five.
    orientable : bool or None
        Whether the homology has rank 1 in that dimension.
    name : str or None
        Of a closed surface: "sphere", "torus", "genus 2", "projective plane", "klein bottle" or
        "non-orientable genus 3", and so on.
    stiefel_whitney : tuple of bool or None
        Whether w_i is not zero, for i from 0 to the dimension.
    intersection_form : numpy.ndarray or None
        If it is orientable, of dimension 4, 8, …: the cup product on the middle cohomology less its
        torsion. The orientation makes the signature 0 or more.
    signature : int or None
        That of the form.
    at : float or None
        The value at which the complex was taken; `None` for its end.
    stretch : tuple of float or None
        Where `shape` chose that value, the interval around it on which no class is born or dies.

    Examples
    --------
    >>> import cuppers
    >>> found = cuppers.shape(cuppers.spaces.klein_bottle())
    >>> found.betti, found.torsion, found.orientable
    ((1, 1, 0), ((), (2,), ()), False)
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
    at: float | None = None
    stretch: tuple[float, float] | None = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape):
            return NotImplemented
        return _members(self) == _members(replace(other, at=self.at, stretch=self.stretch))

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
            like = "no surface, but like one over Z/2" if self.dimension == 2 else None
            title = f"{self.name or like or 'like a closed manifold'}, {kind}"
            classes = [f"w{i}" for i, nonzero in enumerate(self.stiefel_whitney) if nonzero and i]
            rows["Stiefel-Whitney"] = f"{', '.join(classes)} not zero" if classes else "all zero"
        if (form := self.intersection_form) is not None:
            parity = "odd" if (form.diagonal() % 2).any() else "even"
            rows["intersection form"] = f"{parity}, rank {len(form)}, signature {self.signature}"
        if self.stretch is not None:
            rows["chosen scale"] = (
                f"{self.at}; no class is born or dies in {interval(*self.stretch)}"
            )
        lines = [f"Shape: {title}", *(f"{name:19}{text}" for name, text in rows.items())]
        if not self.is_whole:
            lines.append(f"It sees no higher than degree {len(self.betti) - 1}.")
        return "\n  ".join(lines)


def shape(filtration: Any, at: float | None = None, maxdim: int | None = None) -> Shape:
    """Say what space a mesh, a complex or a clean cloud is: its holes, and any name it has.

    It computes the homology of one complex over the integers, exactly. For a closed manifold it
    adds the dimension, whether it is orientable, the name of a surface, and the signature. For
    noisy data, use `cuppers.analysis.identify`.

    Parameters
    ----------
    filtration : Bar, or whatever `persistence` takes
        A bar stands for the space in which it lives.
    at : float, optional
        The value at which to take the complex. By default a `Filtration` or a `Cubical` is taken at
        its end. For a bar or a cloud, a value is chosen at which the space is stable, and the
        answer states it.
    maxdim : int, optional
        The highest degree. By default it is every degree of a `Filtration` or a `Cubical`. For a
        cloud it is 2, or the degree of the bar if that is higher.

    Returns
    -------
    Shape

    Examples
    --------
    >>> import cuppers
    >>> points = cuppers.spaces.sample_flat_torus(200, seed=0)
    >>> cuppers.shape(cuppers.persistence(points).cup()[0]).name
    'torus'
    """
    bar = filtration if isinstance(filtration, Bar) else None
    source = as_filtration(filtration) if bar is None else _source_of(bar)
    description = description_of(source)
    highest = math.inf if description.dimension is None else description.dimension
    if maxdim is None:
        maxdim = description.dimension or max(2, 0 if bar is None else bar.degree)
    if (maxdim := int(min(arguments.whole(maxdim, "maxdim"), highest))) > MAX_MAXDIM:
        raise InputError(f"{option('maxdim')} can be at most {MAX_MAXDIM}, not {maxdim}")
    stretch, limit = None, math.inf if description.threshold is None else description.threshold
    if at is not None:
        at = arguments.real(at, "at")
        if bar is not None and not bar.birth <= min(at, sys.float_info.max) < bar.death:
            raise InputError(f"{option('at', at)} is outside the bar {interval(*bar)}")
    elif bar is not None:
        at, stretch = _scale_of(bar, source, maxdim, min(bar.death, max(limit, bar.birth)))
    elif description.dimension is None:
        bars = compute(source, Options(maxdim, products=False)).ordinary()
        at, stretch = scale.of_cloud(bars, limit)
    t = min(max(math.inf if at is None else at, -sys.float_info.max), sys.float_info.max)
    return replace(_shape_at(until(source, t), t, maxdim, highest), at=at, stretch=stretch)


def _source_of(bar: Bar) -> Filtered:
    result: Any = bar._owner
    if result.relative:
        raise InputError("a relative bar lives in a pair of spaces; pass the filtration itself")
    source: Filtered = result._filtration("filtration")
    return source


def _scale_of(bar: Bar, source: Filtered, maxdim: int, end: float) -> scale.Scale:
    result: Any = bar._owner
    if result.maxdim < maxdim or result._record.min_length:
        source = source if end == math.inf else until(source, end)
        result = compute(source, Options(maxdim, result.coeff, products=False))
    return scale.within(result.ordinary(), bar.birth, end)


def _shape_at(source: Filtered, t: float, maxdim: int, highest: float) -> Shape:
    with Watch(REMEDY) as watch:
        homology = Homology(core_of(source, Wanted(maxdim + 1, 0), watch).complex, t, maxdim, watch)
        found = Shape(homology.betti, homology.torsion, maxdim == highest)

        ranks = np.trim_zeros(homology.ranks_mod_2(), "b")
        if len(ranks) < 2 or ranks[0] != 1 or ranks != ranks[::-1]:
            return found
        n = len(ranks) - 1
        if maxdim < highest < math.inf and _has_classes_above(source, n, t):
            return found
        # Through degree 2, RP³ is like RP² and CP² like a sphere. Their products go higher.
        may_be_cp2 = ranks == [1, 0, 1] and maxdim < min(4, highest)
        result = compute(source, Options(3 if may_be_cp2 else n))
        if any(bar.degree > n and bar.birth <= t < bar.death for bar in result.cup()):
            return found
        if (classes := _stiefel_whitney(result.ring(t), n)) is None:
            return found
        orientable = found.betti[n] == 1
        found = replace(found, dimension=n, orientable=orientable, stiefel_whitney=classes)
        if n == 2:
            return replace(found, name=_surface(found, homology))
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


def _surface(found: Shape, homology: Homology) -> str | None:
    """Duality mod 2 does not make a surface, so the ring over the integers must be its too."""
    expected = [(), () if found.orientable else (2,)] + [()] * (len(found.torsion) - 2)
    if list(found.torsion) != expected:
        return None
    if found.orientable and not integers.is_unimodular(homology.intersection_form(2)):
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


def _members(found: Shape) -> dict[str, Any]:
    members = {field.name: getattr(found, field.name) for field in fields(found)}
    form = found.intersection_form
    return members | {"intersection_form": None if form is None else form.tolist()}


def as_json(found: Shape) -> str:
    """JSON has no infinity, so an end of the filtration is `null`."""
    members = _members(found)
    members["at"] = _finite(found.at)
    members["stretch"] = found.stretch and [_finite(end) for end in found.stretch]
    return json.dumps({"format": "cuppers-shape", "version": 1, **members})


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
