"""The two types of array that cross into the compiled code."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.uint32]
Values = NDArray[np.float64]
