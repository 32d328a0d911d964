import numpy as np
from numpy.typing import NDArray

def best_partition(
    lists: list[NDArray[np.void]], customers: int, limit: float, seconds: float
) -> tuple[bool, list[int] | None]: ...
