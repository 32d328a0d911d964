import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices

class RuleRows:
    count: int
    sites: int
    def __init__(
        self,
        sites: int,
        row: Indices,
        site: Indices,
        weight: NDArray[np.int64],
        limit: NDArray[np.int64],
    ) -> None: ...
    def scaled(self) -> tuple[Indices, Indices, Floats, Floats]: ...
