"""Random instances."""

import numpy as np

from .._core import validate
from .._searches.siting.generate import scattered, sized_sites
from ._problem import FacilityLocation


def generate(customers: int, sites: int, *, seed: int = 0, slack: float = 5.0) -> FacilityLocation:
    """Make a random instance in the plane, by the scheme of Cornuejols, Sridharan and Thizy.

    Customers and sites lie in a square with sides of 10, and a unit's cost is the distance. Demands
    are whole numbers from 5 to 35. Fixed costs grow as the square root of a site's size.

    Args:
        customers: The number of customers.
        sites: The number of candidate sites.
        seed: The same seed gives the same instance.
        slack: The total capacity over the total demand, before each capacity is rounded up.

    Returns:
        The problem, whose customers and sites have coordinates.

    Raises:
        InputError: A number is out of range, or a count or the seed is not whole.

    Examples:
        >>> locroute.facility_location.generate(customers=12, sites=5).unit_cost.shape
        (12, 5)
    """
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    served = scattered(rng, validate.whole("customers", customers, 1))
    serving = scattered(rng, validate.whole("sites", sites, 1))
    demand = rng.integers(5, 36, len(served))
    capacity, fixed = sized_sites(rng, len(serving), validate.number("slack", slack) * demand.sum())
    return FacilityLocation(
        demand=demand,
        capacity=capacity,
        fixed_cost=fixed,
        unit_cost=served.distance_to(serving),
        customers=served,
        sites=serving,
    )
