import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Ints, States

class DepthFirstSearch:
    pruned_bound: float
    nodes: int
    work: int
    def __init__(
        self, order: Ints, ranked: Floats, p: int, branchings_per_site: int = 1
    ) -> None: ...
    def search_below(
        self,
        state: States,
        multiplier: NDArray[np.float32],
        bound: float,
        cutoff: float,
        work: int,
        nodes: int,
    ) -> tuple[Indices | None, list[tuple[float, States, NDArray[np.float32]]]]: ...
