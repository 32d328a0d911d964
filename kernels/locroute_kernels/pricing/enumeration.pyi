import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Mask
from .pricer import Pricer
from .prices import Prices

def enumerate_routes(
    pricer: Pricer,
    prices: Prices,
    depot: int,
    is_allowed: Mask,
    limit: float,
    least_load: float,
    distance: Floats,
    mark: NDArray[np.uint64],
    most: int,
) -> tuple[Ints, Ints] | None: ...
