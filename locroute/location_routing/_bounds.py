"""Lower bounds."""

import math

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.control import INFEASIBLE
from locroute_kernels.knapsack import binary
from locroute_kernels.routing.neighbours import cheapest_ways_in

from .._core.limits import UNLIMITED
from .._core.run import Run
from .._core.threads import supervise
from .._searches.siting import methods
from ._depot_sets import radial_siting, trip_shares
from ._prepare import Prepared, require_one_tour
from ._problem import LocationRouting
from ._what_if import prepare_unforced

_MOST_FOR_PATHS = 700
"""Places for which shortest paths, and the relaxations that need a whole matrix, are worth it."""


def split_bound(
    problem: LocationRouting, *, profitable: bool = True, time_limit: float | None = 60
) -> float:
    """The bound of section 2.3, for one tour a depot: an ATSP plus a knapsack.

    Infinite if the knapsack shows that there is no solution.

    Args:
        profitable: Count only as much of a capacity as whole customers can fill.
        time_limit: Seconds, after which the ATSP's bound stands in for its optimum.
    """
    require_one_tour("split_bound", problem)
    run = Run.standalone(time_limit)
    if prepared := prepare_unforced(problem, run):
        supervise(run, lambda: run.report_bound(split(prepared, profitable)))
    return run.bound + run.offset


def split(prepared: Prepared, profitable: bool = True, nodes: int = UNLIMITED) -> float:
    from .._searches.atsp import solve_atsp

    cost, inner = prepared.problem.distance.copy(), prepared.run.subproblem(0, nodes)
    cost[:, : prepared.depots] = 0
    opening = _opening_bound(prepared, prepared.profitable if profitable else prepared.capacity)
    if opening < math.inf:
        solve_atsp(cost, inner)
    return opening + max(inner.bound, 0)


def quick_bound(prepared: Prepared) -> float:
    """Each customer's cheapest way in, the depots' knapsack, and the fewest vehicles."""
    inward = cheapest_ways_in(prepared.problem.distance)[prepared.depots :]
    return float(inward.sum()) + _opening_bound(prepared, prepared.profitable)


def radial_bound(prepared: Prepared) -> float:
    """A route is at least as long as the trip to any of its customers and back, by shortest paths.

    So each unit of demand pays its share of that trip, which makes a facility location problem.
    """
    from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

    problem = prepared.problem
    if len(problem.distance) > _MOST_FOR_PATHS or prepared.total == 0:
        return 0.0
    paths = floyd_warshall(csgraph_from_dense(problem.distance, null_value=np.inf))
    inner = prepared.run.subproblem(1e-3, 20)
    if siting := radial_siting(prepared, trip_shares(prepared, paths), inner):
        methods.solve_by_branching(siting)
    return max(inner.bound, 0) + problem.route_cost * _vehicles(prepared) * (not prepared.one_tour)


def _vehicles(prepared: Prepared) -> int:
    return max(math.ceil(prepared.total / max(prepared.vehicle, 1)), 1)


def _opening_bound(prepared: Prepared, capacity: Floats) -> float:
    """(2.19) to (2.21): each open depot also has a route, whose last leg leads to it."""
    problem = prepared.problem
    ending = problem.distance[prepared.depots :, : prepared.depots].min(axis=0)
    cost = problem.depot_fixed_cost + ending + problem.route_cost * prepared.one_tour
    outcome, _, _, bound = binary.solve(cost, capacity, prepared.total, True, 1.0, False)
    vehicles = 0 if prepared.one_tour else _vehicles(prepared)
    return (
        math.inf
        if outcome == INFEASIBLE
        else max(bound, cost.min()) + problem.route_cost * vehicles
    )
