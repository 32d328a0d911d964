import numpy as np
from numpy.typing import NDArray

from ..arrays import Indices, States

class DepthFirstSearch:
    pruned_bound: float
    nodes: int
    work: int
    def search_below(
        self,
        state: States,
        multiplier: NDArray[np.float32],
        bound: float,
        cutoff: float,
        work: int,
        nodes: int,
    ) -> tuple[Indices | None, list[tuple[float, States, NDArray[np.float32]]]]: ...
