"""Pictures of results. Each function draws on `ax`, or on a new figure, and returns the Axes.

They need Matplotlib, which is the extra `plot`.
"""

from cuppers.plot._barcodes import barcodes
from cuppers.plot._cocycles import cocycles
from cuppers.plot._cycles import cycles
from cuppers.plot._planes import cup_length, diagram

__all__ = ["barcodes", "cocycles", "cup_length", "cycles", "diagram"]
