"""Turns the pickles of versions 0.1.0 and 0.2.0 into the plain data that later ones hold.

Those pickles hold an object's variables and bare tuples, and the first name private modules too.
This file knows them as they were, and nothing of the classes as they are. It never grows.
"""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any

_Plain = dict[str, Any]


def _named(names: str, values: Any) -> _Plain:
    """Version 0.1.0 lacks the last few."""
    return dict(zip(names.split(), values, strict=False))


def _variables(state: _Plain) -> _Plain:
    return {name.lstrip("_"): value for name, value in state.items()}


def _description(values: Any) -> _Plain:
    names = "kind vertices metric threshold landmarks covering_radius dimension details"
    return {"details": {}} | _named(names, values)


def _module(values: Any) -> _Plain:
    return _named("name key degree", values)


def _cloud(state: _Plain) -> _Plain:
    return {
        "description": _description(state["_description"]),
        "points": state.get("_points"),
        "labels": state.get("_labels"),
        "reach": state.get("_reach"),
    }


def _rips(state: _Plain) -> _Plain:
    plain, data = _cloud(state), state["_data"]
    if isinstance(data, tuple):
        names = "vertex_values lengths" if len(data) == 2 else "vertex_values ends lengths"
        return plain | {"distances": _named(names, data)}
    if plain["points"] is None and plain["description"]["landmarks"] is None:
        plain["points"] = data
    return plain | {"coordinates": data}


def _cubical(state: _Plain) -> _Plain:
    description = _description(state["_description"])
    return {"description": description, "points": None, "labels": None, "padded": state["_padded"]}


def _explicit(state: Any) -> _Plain:
    return {"points": None, "details": {}} | _named("labels simplices values points details", state)


def _persistence(state: Any) -> _Plain:
    record, filtration, options = state
    tables = [
        {"module": _module(module), **_named("bars factors squared cells", table)}
        for module, table in record["tables"].items()
    ]
    record = record | {"filtration": _description(record["filtration"]), "tables": tables}
    return {"record": record, "filtration": filtration, "options": options}


def _bar(state: _Plain) -> _Plain:
    return _variables(state) | {"module": _module(state["_module"])}


def _barcode(state: _Plain) -> _Plain:
    return _variables(state) | {"modules": [_module(module) for module in state["_modules"]]}


def _simplexwise(state: _Plain) -> _Plain:
    return {"simplices": state["simplices"][1:], "values": state["_values"][1:-1]}


_CONVERTERS: dict[str, Callable[[Any], _Plain]] = {
    "Rips": _rips,
    "Cech": _cloud,
    "Cubical": _cubical,
    "Filtration": _explicit,
    "Persistence": _persistence,
    "Bar": _bar,
    "Barcode": _barcode,
    "SimplexwiseFiltration": _simplexwise,
}


def as_plain(kind: type, state: Any) -> _Plain:
    """The plain data of an object of this class, or of a subclass, from its pickled state."""
    for base in kind.__mro__:
        if base.__name__ in _CONVERTERS:
            return _CONVERTERS[base.__name__](state)
    return _variables(state)


class _Tuple(tuple[Any, ...]):
    """Stands for any of the named tuples of version 0.1.0."""

    def __new__(cls, *values: Any) -> Any:
        return values


def _first_persistence(record: SimpleNamespace, filtration: Any) -> Any:
    options = {"maxdim": record.maxdim, "coeff": record.coeff, "relative": record.relative}
    result = object.__new__(importlib.import_module("cuppers").Persistence)
    result.__setstate__((vars(record), filtration, options))
    return result


# For each private module of version 0.1.0, its classes: where they are now, or what stands in.
_MOVED: dict[str, dict[str, Any]] = {
    "cuppers.algebra._barcode": {"Bar": "cuppers", "Barcode": "cuppers"},
    "cuppers.algebra._record": {"Module": _Tuple, "Record": SimpleNamespace, "Table": _Tuple},
    "cuppers.algebra._result": {"Persistence": _first_persistence},
    "cuppers.analysis._quasiperiodicity": {"Quasiperiodicity": "cuppers.analysis"},
    "cuppers.analysis._torus._test": {"TorusTest": "cuppers.analysis"},
    "cuppers.filtrations._base": {"Description": _Tuple},
    "cuppers.filtrations._cech": {"Cech": "cuppers"},
    "cuppers.filtrations._distances": {"Dense": _Tuple, "Sparse": _Tuple},
    "cuppers.filtrations._explicit": {"Filtration": "cuppers"},
    "cuppers.filtrations._rips": {"Rips": "cuppers"},
}
_PACKAGES = ("cuppers.algebra", "cuppers.analysis._torus", "cuppers.filtrations")


class _OldModule(ModuleType):
    """It imports nothing until a pickle asks for a class."""

    def __getattr__(self, name: str) -> object:
        if (home := _MOVED.get(self.__name__, {}).get(name)) is None:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(home), name) if isinstance(home, str) else home


def register() -> None:
    for name in (*_PACKAGES, *_MOVED):
        sys.modules[name] = _OldModule(name)
