"""Sets of depots that are worth routing from, by a facility location problem in its place."""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from .._core.run import Run
from .._searches.rule_search import state_of
from .._searches.siting import methods
from .._searches.siting.direct import location_subproblem
from .._searches.siting.echelon import Echelon
from .._searches.siting.siting import Siting
from ._prepare import MOST_FOR_PATHS, Prepared
from ._timing import Timing

_WEIGHTS = (1.0, 0.6, 1.5)
_HASTES = (1.0, 1.08, 0.95)
"""With each weight, the pace is divided by one of these."""
USUAL_PACE = 1.3
"""A guess at how many times longer a visit takes than at its quickest."""
_MOST_NEIGHBOURS = 40
_MET_FOR_EACH = 6
"""Sets evaluated for each one wanted."""


class _Surrogate(NamedTuple):
    """The facility location problem that stands in for the routing."""

    amount: Floats
    capacity: Floats
    unit_cost: Floats


def promising_sets(prepared: Prepared, count: int, pace: float) -> list[Mask]:
    """Return up to `count` sets of depots, the most promising first.

    `trip_shares` are only roughly what routes cost, so three weights on them take turns to name
    sets. Each set meets the site rules, and holds all the free depots, since it need not use them.
    Under a limit on the duration, a slower `pace` asks for more routes.
    """
    if prepared.total == 0 and prepared.timing is None:
        cheapest = np.argsort(prepared.problem.depot_fixed_cost)
        alone = np.eye(prepared.depots, dtype=bool)[cheapest[prepared.max_routes[cheapest] > 0]]
        completed = (prepared.rules.completed(depots, None) for depots in alone[:count])
        return [depots for depots in completed if depots is not None]
    needs_paths = prepared.forbidden_cost < np.inf and len(prepared.distance) <= MOST_FOR_PATHS
    distance = prepared.shortest_paths if needs_paths else prepared.distance
    if prepared.timing is None:
        plain = _Surrogate(prepared.demand, prepared.capacity, trip_shares(prepared, distance))
        surrogates = [plain] * len(_WEIGHTS)
    else:
        surrogates = [
            _timed(prepared, prepared.timing, distance, pace / haste) for haste in _HASTES[:count]
        ]
    rankings = [
        _ranked(prepared, surrogate._replace(unit_cost=weight * surrogate.unit_cost), count)
        for surrogate, weight in zip(surrogates, _WEIGHTS[:count], strict=False)
    ]
    taking_turns = itertools.chain(*itertools.zip_longest(*rankings))
    is_free = prepared.rules.is_free
    sets = (np.frombuffer(key, bool) | is_free for key in taking_turns if key is not None)
    return list({depots.tobytes(): depots for depots in sets}.values())[:count]


def round_trips(prepared: Prepared, distance: Floats) -> Floats:
    """Return shape (customers, depots): the way there and back, or infinity if limits forbid it."""
    depots = prepared.depots
    trips = distance[:depots, depots:].T + distance[depots:, :depots]
    return np.where(prepared.may_serve, trips, np.inf) if prepared.has_route_limits else trips


def trip_shares(prepared: Prepared, distance: Floats) -> Floats:
    """Return shape (customers, depots): a unit's share of a full vehicle's trip there and back."""
    load = np.minimum(prepared.vehicle, prepared.capacity)
    return round_trips(prepared, distance) / np.maximum(load, 1)


def _timed(prepared: Prepared, timing: Timing, distance: Floats, pace: float) -> _Surrogate:
    """Estimate the routing under a limit on the duration, if visits take `pace` times their least.

    A customer j takes up the larger part of a route from depot k, of its capacity or of its time:

        share_jk = max(demand_j / capacity, visit_j / (visit_j + limit - the trip there and back))

    and pays that share of the trip and of the route's cost. A depot delivers no more than its
    max_routes can, at the mean share of the customers nearest to it.
    """
    depots, visit = prepared.depots, np.maximum(pace * timing.visit, 1)[:, None]
    trips = (timing.outward + timing.homeward).T
    if not timing.has_own_paths:
        trips = timing.legs[:depots, depots:].T + timing.legs[depots:, :depots]
        trips[trips.min(axis=1) > timing.limit] = timing.limit
    load = np.maximum(np.minimum(prepared.vehicle, prepared.capacity), 1)
    spare = np.maximum(timing.limit - trips, 0)
    share = np.maximum(prepared.demand[:, None] / load, visit / (visit + spare))
    cost = round_trips(prepared, distance) + prepared.problem.route_cost * (not prepared.one_tour)
    cost[trips > timing.limit] = np.inf
    # Those without a demand need a depot in reach too.
    amount = np.maximum(prepared.demand, 1e-3 * prepared.demand.mean() or 1)
    capacity = prepared.capacity / prepared.total * amount.sum() if prepared.total else np.inf
    fleet = prepared.max_routes * amount.sum() / share.min(axis=1).sum()
    fleet *= max(1.001 * amount.sum() / fleet.sum(), 1)
    return _Surrogate(amount, np.minimum(capacity, fleet), share * cost / amount[:, None])


def radial_siting(
    prepared: Prepared, run: Run[Any], amount: Floats, capacity: Floats, unit_cost: Floats
) -> Siting[Any] | None:
    """State facility location on the depots, with these costs for a unit of the amounts."""
    problem, rules = prepared.problem, prepared.rules
    fixed_cost = problem.depot_fixed_cost + problem.route_cost * (
        prepared.one_tour & ~rules.may_idle
    )
    return location_subproblem(run, amount, Echelon(capacity, fixed_cost, unit_cost), rules.stated)


def _ranked(prepared: Prepared, surrogate: _Surrogate, count: int) -> list[bytes]:
    """Solve the facility location problem, and rank the sets near its solution, best first."""
    run, rng = prepared.run, np.random.default_rng(prepared.run.limits.seed)
    siting = radial_siting(prepared, run.subproblem(1e-3, 2000), *surrogate)
    if siting is None or run.stopped:
        return []
    methods.solve_by_local_search(siting)
    if siting.run.solution is None:
        return []
    flows, start = Flows(siting.network), siting.best_state == OPEN
    values = {start.tobytes(): flows.cost(state_of(start))}
    frontier, total = [(0.0, start.tobytes())], surrogate.amount.sum()
    while frontier and len(values) < _MET_FOR_EACH * count and not run.stopped:
        for depots in neighbours(prepared, np.frombuffer(heapq.heappop(frontier)[1], bool), rng):
            key = depots.tobytes()
            is_new = key not in values and surrogate.capacity[depots].sum() >= total
            if is_new and prepared.rules.stated.are_met(depots):
                values[key] = flows.cost(state_of(depots))
                heapq.heappush(frontier, (values[key], key))
    return sorted((key for key in values if values[key] < np.inf), key=values.__getitem__)[:count]


def neighbours(prepared: Prepared, depots: Mask, rng: np.random.Generator) -> Iterator[Mask]:
    """Yield sets with one depot more, one fewer, or one swapped, mostly for a near one."""
    inside, outside = np.flatnonzero(depots), np.flatnonzero(~depots)
    span = prepared.distance[np.ix_(inside, outside)] * rng.random((len(inside), len(outside)))
    swaps = np.unravel_index(np.argsort(span, axis=None)[:_MOST_NEIGHBOURS], span.shape)
    changes = [[depot] for depot in rng.permutation(len(depots))[:_MOST_NEIGHBOURS]]
    for change in changes + list(map(list, zip(inside[swaps[0]], outside[swaps[1]], strict=True))):
        changed = depots.copy()
        changed[change] ^= True
        yield changed
