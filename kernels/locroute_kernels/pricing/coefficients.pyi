import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints, Mask

def entries(start: Ints, stops: Ints, member: Mask) -> NDArray[np.int16]: ...
def pairs(start: Ints, stops: Ints, member: Mask, memory: Mask) -> NDArray[np.int16]: ...
