import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Mask

class Oscillation:
    def __init__(
        self,
        profit: Floats,
        weight: Floats,
        severity: Floats,
        key: NDArray[np.uint64],
        slack: float,
        size: int,
        count: int,
    ) -> None: ...
    def solutions(self) -> tuple[Floats, Mask]: ...
    def walk(self, x: Mask, core: Ints, moves: int) -> None: ...
