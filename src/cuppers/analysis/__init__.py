"""The questions that users bring: is it a torus, is it quasi-periodic, and many inputs at once."""

from cuppers.analysis._quasiperiodicity import (
    Quasiperiodicity,
    quasiperiodicity,
    quasiperiodicity_blocks,
)
from cuppers.analysis._torus._test import TorusTest, torus_test
from cuppers.analysis._windows import sliding_window

__all__ = [
    "Quasiperiodicity",
    "TorusTest",
    "quasiperiodicity",
    "quasiperiodicity_blocks",
    "sliding_window",
    "torus_test",
]
