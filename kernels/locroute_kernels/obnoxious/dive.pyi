import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Ints, States

class Dive:
    discarded: float
    nodes: int
    work: int
    def __init__(self, order: Ints, ranked: Floats, p: int) -> None: ...
    def explore(
        self,
        state: States,
        weight: NDArray[np.float32],
        bound: float,
        cutoff: float,
        work: int,
        nodes: int,
    ) -> tuple[Indices | None, list[tuple[float, States, NDArray[np.float32]]]]: ...
