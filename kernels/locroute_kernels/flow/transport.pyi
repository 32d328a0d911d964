import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

def solve(
    cost: Floats,
    demand: Floats,
    supply: Floats,
    lower: Floats | None,
    upper: Floats | None,
    is_rounded: bool,
    start: NDArray[np.int64] | None,
) -> tuple[int, int, tuple[float, Floats, Floats, Floats, NDArray[np.int64]]]: ...
