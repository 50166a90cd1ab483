"""Optional dependencies: a missing one says how to install it."""

from __future__ import annotations

import importlib
from types import ModuleType


def need(module: str, extra: str) -> ModuleType:
    """Import `module`, which the extra named `extra` provides."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this needs {module.partition('.')[0]}, which is not installed; in a checkout of "
            f'cuppers, run: pip install ".[{extra}]"',
            name=error.name,
        ) from error
