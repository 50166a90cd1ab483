"""The types of array that the packages hand to each other."""

import numpy as np
from numpy.typing import NDArray

# As the compiled code takes them.
Indices = NDArray[np.uint32]
Values = NDArray[np.float64]
# Cells, cycles and cocycles, as users are given them.
Rows = NDArray[np.int64]
