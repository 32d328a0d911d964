"""Names for the array types that kernels take and give."""

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float64]
type Ints = NDArray[np.intc]
type Indices = NDArray[np.intp]
type Mask = NDArray[np.bool_]
type States = NDArray[np.int8]
"""FREE, OPEN or CLOSED for each site."""
