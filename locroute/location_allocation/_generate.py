"""Random instances."""

import numpy as np

from .._core import validate
from ._problem import LocationAllocation


def generate(
    customers: int, facilities: int, *, seed: int = 0, norm: float = 2, pair_costs: bool = True
) -> LocationAllocation:
    """Make a random instance as in section 7.6 of Sherali, Al-Loughani and Subramanian.

    The points are uniform in a square of side 100, and the demands are geometric with a mean of
    20. The supplies are whole, and cut the total demand at uniformly random places.

    Args:
        customers: The number of customers.
        facilities: The number of facilities.
        seed: The same seed gives the same instance.
        norm: The p of the lp distance, which is at least 1.
        pair_costs: Whether each pair has an exponential unit cost of its own. If not, all are 1.

    Returns:
        The problem.

    Raises:
        InputError: A number is out of range.

    Examples:
        >>> locroute.location_allocation.generate(customers=12, facilities=3).unit_cost.shape
        (12, 3)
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
