"""Random instances with one tour a depot."""

import numpy as np

from .._core import validate
from .._core.places import Places
from .._searches.siting.generate import scattered, sized_sites
from ._problem import LocationRouting

_GROUPS = {"S1": (10, 5), "S2": (20, 5), "S3": (30, 5), "M2": (20, 10), "M3": (30, 10)}
_RATIOS = {"a": 4.5, "b": 4.0, "c": 2.5, "d": 2.0, "e": 1.5}


def generate(
    customers: int, depots: int, *, seed: int = 0, slack: float = 2.5, fixed_share: float = 1.0
) -> LocationRouting:
    """Make a random instance with one tour a depot, in a square of side 100.

    Demands, capacities and fixed costs follow the scheme of Cornuejols, Sridharan and Thizy.

    Args:
        customers: The number of customers.
        depots: The number of candidate depots.
        seed: The same seed gives the same instance.
        slack: The depots' total capacity over the total demand.
        fixed_share: A factor on the fixed costs. At 1 they dominate, and at 0.05 the tours do.

    Returns:
        The problem, with coordinates. `dataclasses.replace` can give it a vehicle capacity.

    Raises:
        InputError: A number is out of range.

    Examples:
        >>> locroute.location_routing.generate(customers=6, depots=3).distance.shape
        (9, 9)
    """
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    counts = validate.whole("depots", depots, 1), validate.whole("customers", customers, 1)
    demand = rng.integers(5, 36, counts[1])
    capacity, fixed = sized_sites(rng, counts[0], validate.number("slack", slack) * demand.sum())
    places: Places = scattered(rng, sum(counts), 100)
    serving, served = np.split(np.arange(sum(counts)), counts[:1])
    return LocationRouting(
        distance=places.distance_to(places),
        demand=demand,
        depot_capacity=capacity,
        depot_fixed_cost=validate.number("fixed_share", fixed_share) * fixed,
        depots=places._subset(serving),
        customers=places._subset(served),
    )


def generate_group(group: str, *, seed: int = 0) -> LocationRouting:
    """Make a random instance of one of the subgroups in section 2.4 of the paper.

    As there, the depots' fixed costs are far above the costs of the tours.

    Args:
        group: From "S1a" to "M3e". S has 5 depots and M has 10, the digit is the customers in
            tens, and the last letter lowers the ratio of capacity to demand from 4.5 to 1.5.
            There is no M1.
        seed: The same seed gives the same instance.

    Returns:
        The problem, with one tour a depot.

    Raises:
        InputError: There is no such group, or the seed is negative.

    Examples:
        >>> problem = locroute.location_routing.generate_group("S2c")
        >>> len(problem.depot_capacity), len(problem.demand)
        (5, 20)
    """
    validate.choice("group", group, tuple(size + ratio for size in _GROUPS for ratio in _RATIOS))
    return generate(*_GROUPS[group[:2]], seed=seed, slack=_RATIOS[group[2]], fixed_share=5.0)
