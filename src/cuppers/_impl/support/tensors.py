"""Arrays of NumPy, PyTorch or JAX, handled so that gradients flow. Neither of those is imported."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers.errors import InputError


def library_of(data: object) -> str | None:
    """ "torch" or "jax" for one of their arrays, which may have gradients."""
    for name, kind in ("torch", "Tensor"), ("jax", "Array"):
        if isinstance(data, getattr(sys.modules.get(name), kind, ())):
            return name
    return None


def detached(data: Any) -> Any:
    """The present values of a PyTorch or JAX array, for NumPy to take. Anything else as it is."""
    if (library := library_of(data)) is None:
        return data
    module = sys.modules[library]
    if library == "torch":
        return (data.float() if data.dtype == module.bfloat16 else data).detach().cpu()
    values = module.lax.stop_gradient(data)
    if isinstance(values, module.core.Tracer):
        raise InputError(
            "bars depend on the values of an array, which jax.jit and jax.vmap do not have; call "
            "cuppers outside those, where jax.grad works as it is"
        )
    return values.astype(np.float32) if values.dtype == module.numpy.bfloat16 else values


class Tensor:
    """The caller's array as floats, and `xp`, the module that has its functions.

    Half precision is widened, as a square would overflow it.
    """

    def __init__(self, data: Any) -> None:
        self._options: dict[str, Any] = {}
        self.xp: Any = np
        if library_of(data) == "torch":
            self.xp, self._options = sys.modules["torch"], {"device": data.device}
            is_wide = data.is_floating_point() and data.element_size() >= 4
            self.array = data if is_wide else data.double()
        elif library_of(data) == "jax":
            self.xp = data.__array_namespace__()
            self.array = data.astype(self.xp.promote_types(data.dtype, np.float32))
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
