"""What a solution is made of."""

import numpy as np

from .._core.summarising import at_limit, binding_rules, distance_range, named_by, site_loads
from .._core.summary import DistanceRange, Summary
from .._searches.siting.summary import trip_lengths
from ._problem import HazmatRouting
from ._solution import Solution


def summarise(problem: HazmatRouting, solution: Solution) -> Summary:
    binding = binding_rules(problem._rules, solution.sites)
    binding += at_limit(
        "the capacity of", problem.sites, "site", solution.disposed, problem.capacity
    )
    for source, exposure, limit in [
        ("sites", solution.site_exposure, solution.site_exposure_limit),
        ("transport", solution.arc_exposure, solution.arc_exposure_limit),
    ]:
        binding += at_limit(f"the exposure to {source} of", problem.towns, "town", exposure, limit)
    used = solution.flow > 0
    return Summary(
        parts={
            "fixed": float(problem.fixed_cost[solution.sites].sum()),
            "transport": float((problem.arc_cost[used] * solution.flow[used]).sum()),
        },
        sites=site_loads(
            "sites", problem.sites, solution.sites, solution.disposed, problem.capacity
        ),
        distances=_route_lengths(problem, solution),
        binding=tuple(binding),
    )


def _route_lengths(problem: HazmatRouting, solution: Solution) -> tuple[DistanceRange, ...]:
    nodes, routes, (tail, head) = problem.nodes, solution.routes, problem.arcs.T
    ends = (nodes, tail), (nodes, head)
    measure, of_arcs = trip_lengths(problem.arc_cost, problem._tariff(0), *ends)
    length = np.array([of_arcs[list(route.arcs)].sum() for route in routes])
    amount = np.array([route.amount for route in routes])
    sources = [route.nodes[0] for route in routes]
    return distance_range("waste", length, amount, named_by(nodes, sources), measure)
