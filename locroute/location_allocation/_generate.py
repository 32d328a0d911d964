"""Random instances."""

import numpy as np

from .._core import validate
from ._problem import LocationAllocation


def generate(
    customers: int, facilities: int, *, seed: int = 0, norm: float = 2, pair_costs: bool = True
) -> LocationAllocation:
    """As in section 7.6: uniform points, and exponential demands and unit costs.

    The supplies are whole, and cut the total demand at uniformly random places.
    """
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    shape = validate.whole("customers", customers, 1), validate.whole("facilities", facilities, 1)
    points, demand = 100 * rng.random((shape[0], 2)), rng.geometric(0.05, shape[0])
    cuts = np.sort(rng.integers(demand.sum() + 1, size=shape[1] - 1))
    return LocationAllocation(
        points=points,
        demand=demand,
        supply=np.diff(cuts, prepend=0, append=demand.sum()),
        unit_cost=rng.exponential(size=shape) if pair_costs else None,
        norm=norm,
    )
