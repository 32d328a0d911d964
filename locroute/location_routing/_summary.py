"""What a solution is made of."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.display import readable
from .._core.fit import fits
from .._core.summarising import at_limit, binding_rules, distance_range, named_by, site_loads
from .._core.summary import Summary
from .._core.tariff import Tariff
from ._check import legs_of
from ._problem import LocationRouting
from ._solution import Solution


def summarise(problem: LocationRouting, solution: Solution) -> Summary:
    depots, routes = len(problem.depot_capacity), solution.routes
    travel, from_depot = _distances(problem, solution)
    home = np.array([route.depot for route in routes], np.intp)
    assert solution.loads is not None
    load = np.bincount(home, solution.loads, depots).astype(float)
    parts = {"fixed": float(problem.depot_fixed_cost[solution.depots].sum())}
    parts |= {"vehicles": problem.route_cost * len(routes)} if problem.route_cost else {}
    rate = problem._tariff(0, Tariff(1)).rate
    measure, unit = ("distance", rate) if rate else ("cost", 1)
    count, most = np.bincount(home, minlength=depots), np.broadcast_to(problem.max_routes, depots)
    return Summary(
        parts=parts | {"transport": float(travel.sum())},
        sites=site_loads("depots", problem.depots, solution.depots, load, problem.depot_capacity),
        distances=(
            *distance_range(
                "customers", from_depot / unit, problem.demand, named_by(problem.customers), measure
            ),
            *distance_range("routes", travel / unit, None, lambda at: f"route {at + 1}", measure),
        ),
        binding=(
            *binding_rules(problem._rules, solution.depots),
            *at_limit("the capacity of", problem.depots, "depot", load, problem.depot_capacity),
            *at_limit("max_routes of", problem.depots, "depot", count.astype(float), most),
            *_route_limits(problem, solution),
        ),
    )


def _distances(problem: LocationRouting, solution: Solution) -> tuple[Floats, Floats]:
    """Return each route's length, and each customer's distance from its depot.

    That is the direct leg, or the way along the route if the leg is forbidden.
    """
    depots, from_depot = len(problem.depot_capacity), np.zeros(len(problem.demand))
    travel = np.zeros(len(solution.routes))
    for index, (depot, customers) in enumerate(solution.routes):
        stops = np.array(customers, np.intp)
        legs = legs_of(problem.distance, depots, depot, stops)
        direct, travel[index] = problem.distance[depot, depots + stops], legs.sum()
        from_depot[stops] = np.where(np.isfinite(direct), direct, legs.cumsum()[: len(stops)])
    return travel, from_depot


def _route_limits(problem: LocationRouting, solution: Solution) -> list[str]:
    """A limit binds on a route that lacks room for the least demand, or time for the least stop.

    A stop is taken to last at least a hundredth of the limit, since it may need no detour.
    """
    vehicle, shift = problem.vehicle_capacity or np.inf, problem.max_route_duration
    least_demand = problem.demand.min(where=problem.demand > 0, initial=vehicle)
    least_stop = max(problem._service_times.min(initial=shift), shift / 100)
    lines = []
    for name, used, least, limit in [
        ("vehicle_capacity", solution.loads, least_demand, vehicle),
        ("max_route_duration", solution.durations, least_stop, shift),
    ]:
        if used is not None and (full := np.count_nonzero(~fits(used + least, limit))):
            lines.append(f"{name} = {readable(limit)}, on {full} of {len(used)} routes")
    return lines
