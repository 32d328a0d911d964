"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.fit import fits, shown
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from ._problem import LocationRouting
from ._solution import Solution


def check(problem: LocationRouting, solution: object) -> Check:
    given, depots, customers = _parsed(solution), len(problem.depot_capacity), len(problem.demand)
    opened, violations = validate.index_violations("depot", given.depots, depots)
    violations += forcing_violations("depot", opened, problem.forced_open, problem.forced_closed)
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
        places, carried = np.concatenate([[depot], depots + known]), problem.demand[known].sum()
        legs = problem.distance[places, np.roll(places, -1)]
        if not len(known):
            legs = legs[np.isfinite(legs)]  # staying at the depot is never forbidden
        elif legs.max() == np.inf:
            violations += _forbidden_legs(index, depot, known, legs)
        cost += problem.route_cost + legs.sum()
        load[depot], count[depot] = load[depot] + carried, count[depot] + 1
        vehicle = problem.vehicle_capacity
        if vehicle is not None and not fits(carried, vehicle):
            violations.append(
                f"route {index} carries {shown(carried)}, and a vehicle holds {shown(vehicle)}"
            )
    violations += [
        f"depot {k} has a capacity of {shown(problem.depot_capacity[k])} and a load of "
        f"{shown(load[k])}"
        for k in np.flatnonzero(~fits(load, problem.depot_capacity))
    ]
    if problem.vehicle_capacity is None:
        violations += [f"depot {k} runs {count[k]:g} tours" for k in np.flatnonzero(count > 1)]
    return Check(float(cost), tuple(violations))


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
    return Solution(depots=depots, routes=given.routes, names=names_of(problem.depots, depots))


def _parsed(solution: object) -> Solution:
    if isinstance(solution, Solution):
        return solution
    names = "depots", "routes"
    return Solution(**{n: validate.attribute(solution, n, "location_routing") for n in names})
