"""What a solution is made of."""

import numpy as np

from .._core.summarising import at_limit, distance_range, named_by, site_loads
from .._core.summary import Summary
from ._check import distances
from ._problem import LocationAllocation
from ._solution import Solution


def summarise(problem: LocationAllocation, solution: Solution) -> Summary:
    customer, facility = np.nonzero(solution.flow > 0)
    amount, load = solution.flow[customer, facility], solution.flow.sum(axis=0)
    length = distances(problem, problem.points[customer], solution.locations[facility])
    cost = (problem._costs[customer, facility] * length * amount).sum()
    places, every = problem.facilities, np.arange(len(load))
    return Summary(
        parts={"transport": float(cost)},
        sites=site_loads("facilities", places, every, load, problem.supply),
        distances=distance_range(
            "customers", length, amount, named_by(problem.customers, customer)
        ),
        binding=tuple(at_limit("the supply of", places, "facility", load, problem.supply)),
    )
