"""What a solution costs, and whether it is one, in plain NumPy."""

from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.fit import fits, shown
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from ._problem import LocationRouting
from ._solution import Route, Solution


def check(problem: LocationRouting, solution: object) -> Check:
    given, depots, customers = _parsed(solution), len(problem.depot_capacity), len(problem.demand)
    opened, violations = validate.index_violations("depot", given.depots, depots)
    violations += forcing_violations("depot", opened, problem.forced_open, problem.forced_closed)
    violations += problem._rules.violations(opened)
    listed = np.array([customer for route in given.routes for customer in route.customers], np.intp)
    visited, repeats = validate.index_violations("customer", listed, customers)
    violations += repeats
    violations += [
        f"customer {j} is not visited" for j in np.setdiff1d(np.arange(customers), visited)
    ]
    cost, load, count = problem.depot_fixed_cost[opened].sum(), np.zeros(depots), np.zeros(depots)
    for index, (depot, stops) in enumerate(given.routes):
        if depot not in opened:
            violations.append(f"route {index} leaves depot {depot}, which is not open")
            continue
        known = np.array([stop for stop in stops if 0 <= stop < customers], np.intp)
        legs, carried = legs_of(problem.distance, depots, depot, known), problem.demand[known].sum()
        if legs.max(initial=0) == np.inf:
            violations += _forbidden_legs(index, depot, known, legs)
        cost += problem.route_cost + legs.sum()
        load[depot], count[depot] = load[depot] + carried, count[depot] + 1
        vehicle = problem.vehicle_capacity
        if vehicle is not None and not fits(carried, vehicle):
            violations.append(
                f"route {index} carries {shown(carried)}, and a vehicle holds {shown(vehicle)}"
            )
        limit = problem.max_route_duration
        if limit < np.inf and not fits(taken := _duration(problem, depot, known), limit):
            violations.append(
                f"route {index} takes {shown(taken)}, and max_route_duration is {shown(limit)}"
            )
    violations += [
        f"depot {k} has a capacity of {shown(problem.depot_capacity[k])} and a load of "
        f"{shown(load[k])}"
        for k in np.flatnonzero(~fits(load, problem.depot_capacity))
    ]
    if problem.vehicle_capacity is None:
        violations += [f"depot {k} runs {count[k]:g} tours" for k in np.flatnonzero(count > 1)]
    most = np.broadcast_to(problem.max_routes, depots)
    violations += [
        f"depot {k} has a max_routes of {most[k]:g} and runs {count[k]:g}"
        for k in np.flatnonzero(count > most)
    ]
    return Check(float(cost), tuple(violations))


def legs_of(matrix: Floats, depots: int, depot: int, customers: Indices) -> Floats:
    """Return the matrix's entries along a route. Staying at the depot is never forbidden."""
    places = np.concatenate([[depot], depots + customers, [depot]])
    legs: Floats = matrix[places[:-1], places[1:]]
    return legs if len(customers) else legs[np.isfinite(legs)]


def _duration(problem: LocationRouting, depot: int, customers: Indices) -> float:
    legs = legs_of(problem._leg_durations, len(problem.depot_capacity), depot, customers)
    return float(legs.sum() + problem._service_times[customers].sum())


def duration_of(problem: LocationRouting, route: Route) -> float:
    """Return the durations of the route's legs plus its customers' service times."""
    return _duration(problem, route.depot, np.array(route.customers, np.intp))


def _forbidden_legs(route: int, depot: int, customers: Indices, legs: Floats) -> list[str]:
    stops = [f"depot {depot}", *(f"customer {j}" for j in customers), f"depot {depot}"]
    return [
        f"route {route} takes the forbidden leg from {stops[leg]} to {stops[leg + 1]}"
        for leg in np.flatnonzero(np.isinf(legs))
    ]


def as_solution(problem: LocationRouting, solution: object) -> Solution:
    given = _parsed(solution)
    depots = np.sort(validate.indices("depots", given.depots, below=len(problem.depot_capacity)))
    for route in given.routes:
        validate.indices("customers", route.customers, below=len(problem.demand))
        validate.whole("a route's depot", route.depot, 0, len(problem.depot_capacity) - 1)
    return measured(problem, depots, given.routes)


def measured(problem: LocationRouting, depots: Indices, routes: Sequence[Route]) -> Solution:
    """Make a solution with the depots' names, and with the routes' loads and durations."""
    return Solution(
        depots=depots,
        routes=routes,
        names=names_of(problem.depots, depots),
        loads=[problem.demand[list(route.customers)].sum() for route in routes],
        durations=[duration_of(problem, route) for route in routes],
    )


def _parsed(solution: object) -> Solution:
    if isinstance(solution, Solution):
        return solution
    names = "depots", "routes"
    return Solution(**{n: validate.attribute(solution, n, "location_routing") for n in names})
