"""Arrays of NumPy, PyTorch or JAX, handled so that gradients flow. Neither of those is imported."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers.errors import InputError


class Tensor:
    """The caller's array as floats, and `xp`, the module that has its functions."""

    def __init__(self, data: Any) -> None:
        torch = sys.modules.get("torch")
        self._options: dict[str, Any] = {}
        self.xp: Any = np
        if torch is not None and isinstance(data, torch.Tensor):
            self.xp, self._options = torch, {"device": data.device}
            is_wide = data.is_floating_point() and data.element_size() >= 4
            self.array = data if is_wide else data.double()
        elif hasattr(data, "__array_namespace__") and not isinstance(data, np.ndarray):
            self.xp, self.array = data.__array_namespace__(), data * 1.0
        else:
            try:
                self.array = np.asarray(np.ma.asarray(data, dtype=np.float64).filled(np.nan))
            except (TypeError, ValueError):
                what = type(data).__name__
                raise InputError(f"evaluate takes a dense array of numbers, not {what}") from None
        self.shape = tuple(self.array.shape)

    def constant(self, values: NDArray[Any]) -> Any:
        """NumPy's floats or flags, as the caller's kind of array."""
        dtype = None if values.dtype == bool else self.array.dtype
        return self.xp.asarray(np.array(values), dtype=dtype, **self._options)

    def require(self, fits: bool, what: str) -> None:
        if not fits:
            raise InputError(f"evaluate needs {what}, not an array of shape {self.shape}")
