"""Sets of depots that are worth routing from, by a facility location problem in its place."""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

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

_WEIGHTS = (1.0, 0.6, 1.5)
_MOST_NEIGHBOURS = 40
_MET_FOR_EACH = 6
"""Sets evaluated for each one wanted."""


def promising_sets(prepared: Prepared, count: int) -> list[Mask]:
    """Return up to `count` sets of depots, the most promising first.

    `trip_shares` are only roughly what routes cost, so three weights on them take turns to name
    sets.
    """
    if prepared.total == 0:
        cheapest = np.argsort(prepared.problem.depot_fixed_cost)[:count]
        return list(np.eye(prepared.depots, dtype=bool)[cheapest])
    needs_paths = prepared.forbidden_cost < np.inf and len(prepared.distance) <= MOST_FOR_PATHS
    share = trip_shares(prepared, prepared.shortest_paths if needs_paths else prepared.distance)
    rankings = [_ranked(prepared, weight * share, count) for weight in _WEIGHTS[:count]]
    taking_turns = itertools.chain(*itertools.zip_longest(*rankings))
    keys = dict.fromkeys(key for key in taking_turns if key is not None)
    return [np.frombuffer(key, bool) for key in keys][:count]


def trip_shares(prepared: Prepared, distance: Floats) -> Floats:
    """Return shape (customers, depots): a unit's share of a full vehicle's trip there and back."""
    depots, load = prepared.depots, np.minimum(prepared.vehicle, prepared.capacity)
    return (distance[:depots, depots:].T + distance[depots:, :depots]) / np.maximum(load, 1)


def radial_siting(prepared: Prepared, unit_cost: Floats, run: Run[Any]) -> Siting[Any] | None:
    """State facility location on the depots, with these costs for a unit of demand."""
    problem = prepared.problem
    fixed_cost = problem.depot_fixed_cost + problem.route_cost * prepared.one_tour
    echelon = Echelon(prepared.capacity, fixed_cost, unit_cost)
    return location_subproblem(run, prepared.demand, echelon)


def _ranked(prepared: Prepared, unit_cost: Floats, count: int) -> list[bytes]:
    """Solve the facility location problem, and rank the sets near its solution, best first."""
    run, rng = prepared.run, np.random.default_rng(prepared.run.limits.seed)
    siting = radial_siting(prepared, unit_cost, run.subproblem(1e-3, 2000))
    if siting is None or run.stopped:
        return []
    methods.solve_by_local_search(siting)
    flows, start = Flows(siting.network), siting.best_state == OPEN
    values = {start.tobytes(): flows.cost(state_of(start))}
    frontier = [(0.0, start.tobytes())]
    while frontier and len(values) < _MET_FOR_EACH * count and not run.stopped:
        for depots in _neighbours(prepared, np.frombuffer(heapq.heappop(frontier)[1], bool), rng):
            key = depots.tobytes()
            if key not in values and prepared.capacity[depots].sum() >= prepared.total:
                values[key] = flows.cost(state_of(depots))
                heapq.heappush(frontier, (values[key], key))
    return sorted(values, key=values.__getitem__)[:count]


def _neighbours(prepared: Prepared, depots: Mask, rng: "np.random.Generator") -> Iterator[Mask]:
    """Yield sets with one depot more, one fewer, or one swapped, mostly for a near one."""
    inside, outside = np.flatnonzero(depots), np.flatnonzero(~depots)
    span = prepared.distance[np.ix_(inside, outside)] * rng.random((len(inside), len(outside)))
    swaps = np.unravel_index(np.argsort(span, axis=None)[:_MOST_NEIGHBOURS], span.shape)
    changes = [[depot] for depot in rng.permutation(len(depots))[:_MOST_NEIGHBOURS]]
    for change in changes + list(map(list, zip(inside[swaps[0]], outside[swaps[1]], strict=True))):
        changed = depots.copy()
        changed[change] ^= True
        yield changed
