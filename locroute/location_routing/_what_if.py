"""Forced depots, and starts from before a change."""

import dataclasses
import math
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.errors import InfeasibleError
from .._core.forcing import NO_SITES
from .._core.places import Places
from .._core.problem_type import WITH_FORCED_SITES, Presolved
from .._core.run import Run
from .._searches.rule_search import find_sites
from ._annealer import Candidate
from ._check import as_solution
from ._heuristic import Race
from ._prepare import Prepared, prepare
from ._problem import LocationRouting
from ._solution import Solution


def presolve(problem: LocationRouting) -> Presolved:
    """Closed depots go. Those that are forced open are paid for, and need not have a route."""
    opened, closed, count = problem.forced_open, problem.forced_closed, len(problem.depot_capacity)
    if not len(opened) + len(closed):
        return Presolved(problem)
    if len(closed) == count:
        raise InfeasibleError("every depot is forced closed")
    places = np.delete(np.arange(len(problem.distance)), closed)
    kept = places[places < count]
    position = {depot: at for at, depot in enumerate(kept.tolist())}

    def among_kept(legs: Floats) -> Floats:
        return legs[np.ix_(places, places)] if len(closed) else legs

    reduced = dataclasses.replace(
        problem,
        distance=among_kept(problem.distance),
        duration=None if problem.duration is None else among_kept(problem.duration),
        max_routes=np.broadcast_to(problem.max_routes, count)[kept],
        depot_capacity=problem.depot_capacity[kept],
        depot_fixed_cost=np.where(np.isin(kept, opened), 0, problem.depot_fixed_cost[kept]),
        depots=_names_of_depots(problem)._subset(kept),
        forced_open=NO_SITES,
        forced_closed=NO_SITES,
        site_rules=(),
    )._with_rules(problem._rules.presolved(opened, closed, kept=kept))

    def postsolve(solution: Solution) -> Solution:
        routes = [(int(kept[depot]), stops) for depot, stops in solution.routes]
        depots = np.union1d(kept[solution.depots], opened)
        return as_solution(problem, Solution(depots=depots, routes=routes))

    def to_presolved(solution: Solution) -> Solution:
        routes = [(position[depot], stops) for depot, stops in solution.routes if depot in position]
        return Solution(depots=np.flatnonzero(np.isin(kept, solution.depots)), routes=routes)

    paid = float(problem.depot_fixed_cost[opened].sum())
    return Presolved(reduced, paid, postsolve, to_presolved, WITH_FORCED_SITES)


def _names_of_depots(problem: LocationRouting) -> Places:
    """Return names for messages, which must not shift when closed depots are taken out."""
    names = None if problem.depots is None else problem.depots.names
    return Places(names=names or range(len(problem.depot_capacity)))


def prepare_unforced(problem: LocationRouting, run: Run[Any]) -> Prepared | None:
    """For a bound outside `solve`, to which the run's `offset` is then to be added."""
    try:
        presolved = presolve(problem)
    except InfeasibleError:
        run.report_bound(math.inf)
        return None
    run.offset = presolved.offset
    return prepare(presolved.problem, run)


def repair(problem: LocationRouting, earlier: Solution, run: Run[Solution]) -> None:
    """Anneal the earlier routes briefly, with the cheapest further depots that they need."""
    inner = run.subproblem(0)
    prepared = Prepared(problem, inner)
    cost_per_capacity = problem.depot_fixed_cost / np.maximum(prepared.capacity, 1e-100)
    cost_per_capacity[earlier.depots] = -1
    if (depots := _enough_depots(prepared, cost_per_capacity)) is None:
        return
    # What the kernel is given must be routes: each customer once, and no more tours than allowed.
    seen, routes = set[int](), {}
    for index, route in enumerate(earlier.routes):
        key = route.depot if prepared.one_tour else index
        stops = tuple(stop for stop in dict.fromkeys(route.customers) if stop not in seen)
        if stops and key not in routes and route.depot in earlier.depots:
            routes[key] = route._replace(customers=stops)
            seen.update(stops)
    Race(prepared).repair(Candidate(depots, prepared.sequence_of(routes.values())))
    if inner.solution is not None:
        run.report_solution(inner.objective, inner.solution)


def _enough_depots(prepared: Prepared, cost: Floats) -> Mask | None:
    """Return the depots of negative cost and the cheapest others, as far as the rules allow."""
    if prepared.has_rules:
        return find_sites(prepared.rules.all, prepared.run, cost).is_open
    rank = np.argsort(np.argsort(cost, kind="stable"))
    fewest = max(int(np.sum(cost < 0)), 1)
    sets = (rank < count for count in range(fewest, prepared.depots + 1))
    return next(filter(prepared.may_suffice, sets), None)
