import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from .plan import RoutePlan

class RoutePool:
    sunk_cost: float
    def __init__(
        self, plan: RoutePlan, most_routes: int, most_stops: int, cutoff: float
    ) -> None: ...
    def contents(self) -> tuple[NDArray[np.uint64], Floats, Floats, Ints, Ints, Ints]: ...
