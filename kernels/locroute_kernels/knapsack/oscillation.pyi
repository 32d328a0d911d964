import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Mask

class OscillatingTabu:
    def __init__(
        self,
        profit: Floats,
        weight: Floats,
        row_penalty: Floats,
        key: NDArray[np.uint64],
        size: int,
        count: int,
    ) -> None: ...
    def solutions(self) -> tuple[Floats, Mask]: ...
    def search(self, x: Mask, core: Ints, moves: int) -> None: ...
