import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .completion import CompletionBound

class TourEnumerator:
    def __init__(self, completion: CompletionBound, demand: Floats, capacity: float) -> None: ...
    def set_prices(self, price: Floats, bounded: bool) -> float: ...
    def list_tours(self, limit: float, most: int, is_beam: bool) -> NDArray[np.void] | None: ...
