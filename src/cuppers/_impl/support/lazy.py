"""Public names that are imported at their first use, so that nobody waits for what is not used."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Mapping


def getter(package: str, homes: Mapping[str, str]) -> Callable[[str], object]:
    """A `__getattr__` for `package`. `homes` has the module that defines, or is, each name."""

    def get(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = importlib.import_module(homes[name])
        value = module if homes[name] == f"{package}.{name}" else getattr(module, name)
        setattr(sys.modules[package], name, value)
        return value

    return get
