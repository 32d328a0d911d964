"""Lower bounds."""

import math

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.control import INFEASIBLE
from locroute_kernels.knapsack import binary
from locroute_kernels.routing.neighbours import cheapest_entering_arcs
from locroute_kernels.states import CLOSED, OPEN

from .._core.fit import FIT_TOLERANCE
from .._core.limits import UNLIMITED
from .._core.run import Run
from .._core.threads import supervise
from .._searches.siting import methods
from ._depot_sets import radial_siting, round_trips, trip_shares
from ._prepare import MOST_FOR_PATHS, Prepared, require_one_tour
from ._problem import LocationRouting
from ._what_if import prepare_unforced

_MOST_FOR_SPLIT = 120
_MOST_COVERS = 5
"""The rules whose knapsacks the quick bound solves."""


def split_bound(
    problem: LocationRouting, *, profitable: bool = True, time_limit: float | None = 60
) -> float:
    """Compute the lower bound of section 2.3 of the paper, for one tour a depot.

    It is an asymmetric travelling salesman problem for the tours, plus a knapsack for the depots.

    Args:
        problem: It must have no `vehicle_capacity`, limits on the routes or `site_rules`.
        profitable: Whether to count only as much of each depot's capacity as whole customers can
            fill, which gives a better bound.
        time_limit: Seconds, after which a bound on the travelling salesman problem stands in for
            its optimum. None means no limit.

    Returns:
        A lower bound on the optimum. It is infinite if it shows that there is no solution.

    Raises:
        InputError: The problem is of another class, or has one of those.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> 0 < locroute.location_routing.split_bound(problem) <= locroute.solve(problem).objective
        True
    """
    require_one_tour("split_bound", problem)
    run = Run.standalone(time_limit)
    if prepared := prepare_unforced(problem, run):
        supervise(run, lambda: prepared.report_bound(split(prepared, profitable)))
    return run.bound + run.offset


def split(
    prepared: Prepared, profitable: bool = True, nodes: int = UNLIMITED, seconds: float = math.inf
) -> float:
    """Return the bound of section 2.3, which splits a solution's cost in two.

    With the arcs into depots free, the tours join into one through all places, so they cost at
    least the ATSP's optimum. The last legs and the depots cost at least `_opening_bound`.
    """
    from .._searches.atsp import solve_atsp

    cost, inner = prepared.distance.copy(), prepared.run.subproblem(0, nodes, seconds=seconds)
    cost[:, : prepared.depots] = 0
    opening = _opening_bound(prepared, prepared.profitable if profitable else prepared.capacity)
    if opening < math.inf:
        solve_atsp(cost, inner)
    return opening + max(inner.bound, 0)


def quick_bound(prepared: Prepared) -> float:
    """Return sum_j (the cheapest arc into customer j) + `_opening_bound`."""
    inward = cheapest_entering_arcs(prepared.distance)[prepared.depots :]
    opening = _opening_bound(prepared, prepared.profitable)
    return float(inward.sum()) + max(opening, _rule_bound(prepared) if prepared.has_rules else 0)


def report_slower_bounds(prepared: Prepared) -> None:
    """Tell the run the bounds that need no pricing, as far as the size and the time allow."""
    if prepared.run.seconds_left > 1e-8 * len(prepared.distance) ** 3:
        prepared.report_bound(radial_bound(prepared))
    if prepared.one_tour and len(prepared.distance) <= _MOST_FOR_SPLIT:
        prepared.report_bound(split(prepared, nodes=5))


def radial_bound(prepared: Prepared) -> float:
    """Bound the routes by the trips from their depots to their customers and back.

    A route is at least as long as that trip for any one of its customers, by shortest paths, and
    so at least as long as their mean weighted by demand. With Q the most that a route carries,

        length of a route from depot k >= sum_j demand_j (path_kj + path_jk) / Q.

    These are the unit costs of a facility location problem, whose bound is then one on the whole.
    Under a limit on the duration the same holds with the time of each visit for the demand, and the
    limit for Q. The larger of the two bounds counts. Both problems have the site rules.
    """
    if len(prepared.distance) > MOST_FOR_PATHS:
        return 0.0
    paths, timing, bound = prepared.shortest_paths, prepared.timing, 0.0
    resources = [(prepared.demand, prepared.capacity, trip_shares(prepared, paths))]
    if timing is not None:
        most = max(timing.time_for_visits, 1)
        capacity = np.minimum(prepared.max_routes * most, timing.visit.sum())
        resources.append((timing.visit, capacity, round_trips(prepared, paths) / most))
    for amount, capacity, unit_cost in resources:
        inner = prepared.run.subproblem(1e-3, 20)
        if amount.any():
            if siting := radial_siting(prepared, inner, amount, capacity, unit_cost):
                methods.solve_by_branching(siting)
            bound = max(bound, inner.bound)
    return bound + prepared.problem.route_cost * prepared.fewest_routes * (not prepared.one_tour)


def _opening_bound(prepared: Prepared, capacity: Floats) -> float:
    """Return the covering knapsack (2.19) to (2.21), plus the costs of the fewest vehicles.

        min sum_k (fixed_cost_k + the cheapest arc into depot k) y_k
        with sum_k capacity_k y_k >= the total demand

    Each open depot has a route, whose last leg leads to it. Infinite if the depots are too small.
    Under limits on the routes, the same knapsack must also cover their fewest number by max_routes.
    """
    problem = prepared.problem
    ending = prepared.distance[prepared.depots :, : prepared.depots].min(axis=0)
    cost = problem.depot_fixed_cost + ending + problem.route_cost * prepared.one_tour
    covers, least = [(capacity, prepared.total)], float(cost.min())
    if prepared.has_route_limits:
        covers.append((prepared.max_routes.astype(float), prepared.fewest_routes))
    for size, need in covers:
        outcome, _, _, bound = binary.solve(cost, size, need, True, 1.0, False)
        least = math.inf if outcome == INFEASIBLE else max(least, bound)
    return least + problem.route_cost * prepared.fewest_routes * (not prepared.one_tour)


def _rule_bound(prepared: Prepared) -> float:
    """Bound the costs of the depots and of the routes by the site rules.

    The depots that propagation opens are paid for, and those that it closes are left out. The
    others must cover each lower limit, and the limits that ask for most are solved as knapsacks.
    """
    problem, fixed = prepared.problem, prepared.rules.fixed
    opened, closed = (np.flatnonzero(fixed == state) for state in (OPEN, CLOSED))
    rules, cost, least = prepared.rules.all.presolved(opened, closed), problem.depot_fixed_cost, 0.0
    need = rules.at_least * (1 - 2 * FIT_TOLERANCE) - rules.given
    part = need / np.maximum(np.bincount(rules.rule, rules.weight, len(rules)), 1e-100)
    for rule in np.argsort(-part, kind="stable")[: min(_MOST_COVERS, np.sum(need > 0))]:
        own = rules.rule == rule
        weight = np.bincount(rules.site[own], rules.weight[own], len(cost)).astype(float)
        outcome, _, _, bound = binary.solve(cost, weight, need[rule], True, 1.0, False)
        least = math.inf if outcome == INFEASIBLE else max(least, bound)
    return float(cost[opened].sum()) + least + problem.route_cost * prepared.fewest_routes
