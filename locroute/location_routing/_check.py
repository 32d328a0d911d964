"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from .._core import validate
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from .._core.tolerances import CHECK_TOLERANCE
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
        cost += problem.route_cost + problem.distance[places, np.roll(places, -1)].sum()
        load[depot], count[depot] = load[depot] + carried, count[depot] + 1
        room = problem.vehicle_capacity
        if room is not None and carried > room * (1 + CHECK_TOLERANCE):
            violations.append(f"route {index} carries {carried:g}, and a vehicle holds {room:g}")
    violations += [
        f"depot {k} has a capacity of {problem.depot_capacity[k]:g} and a load of {load[k]:g}"
        for k in np.flatnonzero(load > problem.depot_capacity * (1 + CHECK_TOLERANCE))
    ]
    if problem.vehicle_capacity is None:
        violations += [f"depot {k} runs {count[k]:g} tours" for k in np.flatnonzero(count > 1)]
    return Check(float(cost), tuple(violations))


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
