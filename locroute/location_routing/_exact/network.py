"""The problem as pricing reads it: each depot's graph, and the resources that limit a route."""

import math

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask
from locroute_kernels.pricing.graph import Resources
from locroute_kernels.pricing.ng_sets import NgSets
from locroute_kernels.routing.neighbours import is_symmetric

from ..._core.fit import smallest
from .._prepare import Prepared
from .._routes import Routes
from .._timing import Timing

_MOST_EXACT_LOAD = 600
"""Up to this capacity, in units of the demands' common divisor, a level is one unit of load."""
_COARSE_LEVELS = 250
"""Otherwise each half of a route has about so many levels."""
_NEIGHBOURS = 7
"""In each ng-set at first."""


class Network:
    """In a depot's graph the customers are the first nodes, and the depot is the last."""

    def __init__(self, prepared: Prepared) -> None:
        self.prepared = prepared
        self.depots, self.customers = prepared.depots, prepared.customers
        self.depot_load: Floats = prepared.profitable
        """Shape (depots,). The most that each delivers."""
        self.route_load: Floats = np.minimum(self.depot_load, prepared.vehicle)
        """Shape (depots,). The most that one of its routes delivers."""
        fitting = np.searchsorted(np.sort(prepared.demand).cumsum(), self.depot_load, "right")
        self.most_routes: Floats = np.minimum(prepared.max_routes, fitting).astype(float)
        """Shape (depots,)."""
        self._is_load_limited = self.route_load.min() < prepared.total
        self.most_long_routes = self.customers
        """In a solution, of those that leave their last customer beyond half their room."""
        self.resources = self._resources()
        between = prepared.distance[self.depots :, self.depots :]
        both_ways = np.where(np.eye(self.customers), np.inf, between + between.T)
        near = np.argsort(both_ways, kind="stable")[:, : min(_NEIGHBOURS, self.customers - 1)]
        self.ng_sets = NgSets(np.ascontiguousarray(near, np.intc))

    @property
    def least_cost(self) -> float:
        """The least positive cost in the problem, which sets the scale while nothing else does."""
        problem = self.prepared.problem
        costs = problem.distance, problem.depot_fixed_cost, np.array([problem.route_cost])
        least = min(smallest(each) for each in costs)
        return least if least < math.inf else 1.0

    def places_of(self, depot: int) -> Indices:
        """Return the place of each node of this depot's graph."""
        return np.append(self.depots + np.arange(self.customers), depot)

    def first_arcs(self) -> Mask:
        """Return shape (depots, nodes, nodes): the arcs that no limit plainly forbids."""
        prepared, demand = self.prepared, np.append(self.prepared.demand, 0)
        legs = prepared.allowed_legs()
        arcs = np.empty((self.depots, len(demand), len(demand)), bool)
        for depot in range(self.depots):
            places, may_visit = self.places_of(depot), np.append(prepared.may_serve[:, depot], True)
            arcs[depot] = legs[places][:, places] & may_visit & may_visit[:, None]
            arcs[depot] &= demand <= self.route_load[depot] - demand[:, None]
        return arcs

    def costs(self, routes: Routes) -> Floats:
        return (
            routes.lengths(self.prepared.distance, self.depots) + self.prepared.problem.route_cost
        )

    def legs_of(self, routes: Routes) -> tuple[Ints, Ints]:
        """Return, shaped like the stops, the node before each and the node after it."""
        before, after = np.roll(routes.stops, 1), np.roll(routes.stops, -1)
        before[routes.start[:-1]] = after[routes.start[1:] - 1] = self.customers
        return before, after

    def keep_to(self, routes: Routes, arcs: Mask) -> Mask:
        """Return whether each route is an ng-route on these arcs."""
        (before, after), depot = self.legs_of(routes), routes.depot[routes.route_of_stop]
        is_allowed = arcs[depot, before, routes.stops] & arcs[depot, routes.stops, after]
        is_on_arcs: Mask = routes.totals(~is_allowed) == 0
        return is_on_arcs & self.ng_sets.allows(routes.start, routes.stops)

    def are_within_limits(self, routes: Routes) -> Mask:
        """Return whether each route keeps to the limits on its load and its duration."""
        timing, load = self.prepared.timing, routes.totals(self.prepared.demand[routes.stops])
        fits: Mask = load <= self.route_load[routes.depot]
        return (
            fits
            if timing is None
            else fits & (routes.lengths(timing.legs, self.depots) <= timing.limit)
        )

    def least_loads(self, depots: Indices) -> Floats:
        """Return shape (depots,): what a route must carry, if only these depots may deliver.

        It is the demand that the other depots, and the depot's other routes, cannot take.
        """
        if not self._is_load_limited:
            return np.zeros(self.depots)
        others = self.depot_load[depots].sum() - self.depot_load
        own = self.route_load * (self.most_routes - 1)
        # The margin covers the rounding in sums beyond 2^53.
        least: Floats = self.prepared.total - (others + own) * (1 + 1e-14)
        return least

    def fleet(self, depots: Mask) -> Floats:
        """Return the most that 0, 1, 2, ... routes from these depots can carry together."""
        loads = [np.empty(0)]
        for depot in np.flatnonzero(depots):
            carried = self.route_load[depot] * np.arange(self.most_routes[depot] + 1)
            loads.append(np.diff(np.minimum(carried, self.depot_load[depot])))
        return np.append(0, np.sort(np.concatenate(loads))[::-1][: self.customers].cumsum())

    def _resources(self) -> Resources:
        prepared, timing = self.prepared, self.prepared.timing
        demand = prepared.demand if self._is_load_limited else np.zeros(self.customers)
        is_reversible = is_symmetric(prepared.problem.distance) and (
            timing is None or timing.arriving is timing.legs
        )
        if timing is not None and (not self._is_load_limited or self._is_time_scarcer(timing)):
            (units, room), is_coarse = self._levels_of_time(timing), True
        else:
            units, room, is_coarse = self._levels_of_load(demand)
            in_all, half = units.diagonal()[self.depots :].sum(), room[self.most_routes > 0] // 2
            self.most_long_routes = min(int(in_all // (half.min() + 1)), self.customers)
        resources = Resources(
            units.astype(np.intc), room.astype(np.intc), demand, self.route_load, is_coarse,
            is_reversible,
        )  # fmt: skip
        if timing is not None:
            reserve = np.ascontiguousarray([timing.homeward, timing.outward])
            resources.limit_duration(timing.legs, reserve, timing.limit)
        return resources

    def _is_time_scarcer(self, timing: Timing) -> bool:
        """Compare the routes that each limit calls for, if visits take twice their least time."""
        by_time = 2 * timing.visit.sum() / max(timing.limit, 1)
        return bool(by_time > self.prepared.total / max(self.route_load.max(), 1))

    def _levels_of_load(self, demand: Floats) -> tuple[Floats, Floats, bool]:
        """Return each leg's units, each depot's room, and whether the levels are coarse.

        A customer's size is its demand, scaled and rounded down. A leg takes the sizes of both its
        ends, so a route takes twice its customers' sizes. A size of 0 is raised to 1, and the room
        grows by as much.
        """
        divisor = float(np.gcd.reduce(demand.astype(np.int64))) or 1.0
        capacity = np.minimum(self.route_load, demand.sum()) // divisor
        unit = (
            1.0
            if capacity.max() <= _MOST_EXACT_LOAD
            else math.ceil(capacity.max() / _COARSE_LEVELS)
        )
        size = np.minimum(demand / divisor, capacity.max()) // unit
        raised = np.sum(size == 0)
        size = np.append(np.zeros(self.depots), size.clip(1))
        is_coarse = unit > 1 or bool(raised and demand.any())
        return (size + size[:, None]).clip(1), 2 * (capacity // unit + raised), is_coarse

    def _levels_of_time(self, timing: Timing) -> tuple[Floats, Floats]:
        """Round each leg's time down. One of 0 units takes 1, for which the room makes up."""
        unit = 2.0 ** math.frexp(max(timing.limit, 1) / (1.5 * _COARSE_LEVELS))[1]
        units = np.floor(np.minimum(timing.legs, timing.limit + unit) / unit)
        np.fill_diagonal(units, 1)
        raised = np.sum(units[:, self.depots :].min(axis=0) == 0) + 1
        return units.clip(1), np.full(self.depots, timing.limit // unit + raised)
