"""Random instances."""

import numpy as np

from .._core import validate
from .._searches.siting.generate import scattered, sized_sites
from ._problem import FacilityLocation


def generate(customers: int, sites: int, *, seed: int = 0, slack: float = 5.0) -> FacilityLocation:
    """An instance in the plane, by the scheme of Cornuejols, Sridharan and Thizy.

    `slack` is the total capacity over the total demand.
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
