"""The questions that users bring: is it a torus, is it quasi-periodic, and many inputs at once."""

from __future__ import annotations

__all__: list[str] = []
