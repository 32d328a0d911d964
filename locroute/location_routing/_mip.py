"""Method "mip": a two-index model in which each arc carries a load.

    min  the fixed costs of the open depots + the costs of the routes and of the arcs used
    s.t. every customer has one arc in, one arc out and one depot
         a depot has as many first arcs as last ones, and only to customers that it serves
         two customers that an arc joins have the same depot
         a depot serves no more than its capacity, and nothing unless it is open
         load in - load out = demand at each customer
         demand_j x_ij <= load_ij <= (the vehicle's capacity - demand_i) x_ij

The loads rule out subtours, and keep each route within its capacity.

HiGHS cannot be trusted with amounts that differ by less than its tolerances. So it is given a
relaxation, in which each capacity is a little larger and each tiny demand is 0. Where that lets an
overload through, a cover inequality cuts it off.
"""

import itertools

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core.highs import MixedIntegerProgram
from .._core.model import ModelBuilder, Rows, matrix_of
from ._prepare import Prepared

_MARGIN = 1e-5
"""The part by which the model's capacities are larger, and below which a demand counts as 0."""


def solve_load_model(prepared: Prepared) -> None:
    run, model = prepared.run, _LoadModel(prepared)
    program = MixedIntegerProgram(model.build(run.objective), run, model.integer)
    program.solve(model.start(), model.offer, cut_off=model.cover_cuts)
    if program.is_infeasible and run.solution is None:
        prepared.report_bound(np.inf)


class _LoadModel(ModelBuilder):
    def __init__(self, prepared: Prepared) -> None:
        super().__init__()
        self._prepared, problem = prepared, prepared.problem
        m, n, distance = prepared.depots, prepared.customers, prepared.distance
        depot, customer = np.arange(m)[:, None], np.arange(n)
        self._open = self.variables(problem.depot_fixed_cost, integer=True)
        allowed, may_serve = prepared.allowed_legs(), prepared.demand <= prepared.capacity[:, None]
        first_cost = distance[:m, m:] + problem.route_cost
        self._first = self.variables(first_cost, allowed[:m, m:], integer=True)
        self._last = self.variables(distance[m:, :m].T, allowed[m:, :m].T, integer=True)
        self._arc = self.variables(distance[m:, m:], allowed[m:, m:], integer=True)
        self._serves = self.variables(np.zeros((m, n)), may_serve, integer=True)
        self.add(n, 1, 1, (customer, self._arc, 1), (customer, self._first, 1))
        self.add(n, 1, 1, (customer, self._arc.T, 1), (customer, self._last, 1))
        self.add(n, 1, 1, (customer, self._serves, 1))
        self.add(m, 0, 0, (depot, self._first, 1), (depot, self._last, -1))
        most = 0 if prepared.one_tour else np.inf
        self.add(m, 0, most, (depot, self._first, 1), (depot, self._open[:, None], -1))
        pair = np.arange(m * n).reshape(m, n)
        for smaller, larger in [
            (self._first, self._serves),
            (self._last, self._serves),
            (self._serves, self._open[:, None]),
        ]:
            self.add(m * n, -np.inf, 0, (pair, smaller, 1), (pair, larger, -1))
        self._keep_depots(*np.nonzero(1 - np.eye(n)))

        share = _relaxed(may_serve * prepared.demand / np.maximum(prepared.capacity, 1)[:, None])
        self.add(m, -np.inf, 0, (depot, self._serves, share), (depot, self._open[:, None], -1))
        unit = prepared.demand.max() or 1
        demand, capacity = (
            _relaxed(prepared.demand / unit),
            (prepared.capacity / unit).clip(_MARGIN),
        )
        self.add(1, demand.sum(), np.inf, (0, self._open, capacity))
        self._carry(demand, np.minimum(capacity, prepared.vehicle / unit))
        if demand.min() < 1e-3:  # such customers could form a subtour within the tolerances
            self._carry(np.ones(n), np.full(m, n))

    def _keep_depots(self, one: Indices, other: Indices) -> None:
        """Customers next to each other have the same depot."""
        row = np.arange(len(self._open) * len(one)).reshape(len(self._open), -1)
        joined = (row, self._arc[one, other], 1), (row, self._arc[other, one], 1)
        serving = (row, self._serves[:, one], 1), (row, self._serves[:, other], -1)
        self.add(row.size, -np.inf, 1, *joined, *serving)

    def _carry(self, demand: Floats, room: Floats) -> None:
        """Each arc carries what its route has yet to deliver."""
        customer, most = np.arange(len(demand)), room.max()
        leaving = self.variables(np.zeros(self._first.shape), most)
        onward = self.variables(np.zeros(self._arc.shape), most)
        terms = (customer, leaving, 1), (customer, onward, 1), (customer, onward.T, -1)
        self.add(len(demand), demand, demand, *terms)
        for load, arc, limit in [(leaving, self._first, room), (onward, self._arc, most - demand)]:
            row = np.arange(load.size).reshape(load.shape)
            self.add(row.size, -np.inf, 0, (row, load, 1), (row, arc, -limit[:, None]))
            self.add(row.size, 0, np.inf, (row, load, 1), (row, arc, -demand))

    def start(self) -> Floats | None:
        """Return the incumbent's integer variables, which come first. HiGHS finds the loads."""
        if (solution := self._prepared.run.solution) is None:
            return None
        x = np.zeros(self.integer.sum())
        for depot, stops in (route for route in solution.routes if route.customers):
            x[[self._open[depot], self._first[depot, stops[0]], self._last[depot, stops[-1]]]] = 1
            x[self._serves[depot, list(stops)]] = 1
            x[[self._arc[step] for step in itertools.pairwise(stops)]] = 1
        return x

    def offer(self, x: Floats) -> None:
        self._prepared.offer(self._routes(x))

    def cover_cuts(self, x: Floats) -> Rows | None:
        """Return a row for each vehicle and depot that x overloads, or None if there is none.

        the arcs among the route's customers S <= |S| - 2
        the customers of a cover C that the depot serves <= |C| - 1
        """
        prepared, cuts = self._prepared, []
        for _, stops in self._routes(x):
            if prepared.demand[stops].sum() > prepared.vehicle:
                cuts.append((self._arc[np.ix_(stops, stops)], len(stops) - 2))
        by_demand = np.argsort(-prepared.demand, kind="stable")
        for serves, capacity in zip(self._serves, prepared.capacity, strict=True):
            served = by_demand[x[serves[by_demand]] > 0.5]
            fitting = int(np.sum(prepared.demand[served].cumsum() <= capacity))
            if fitting < len(served):
                cuts.append((serves[served[: fitting + 1]], fitting))
        if not cuts:
            return None
        terms = [(row, columns, 1) for row, (columns, _) in enumerate(cuts)]
        most = np.array([most for _, most in cuts], float)
        return Rows.of(matrix_of((len(cuts), len(x)), *terms), -np.inf, most)

    def _routes(self, x: Floats) -> list[tuple[int, list[int]]]:
        following = {arc[0]: arc[1] for arc in np.argwhere(x[self._arc] > 0.5).tolist()}
        routes = [(depot, [first]) for depot, first in np.argwhere(x[self._first] > 0.5).tolist()]
        for _, stops in routes:
            while stops[-1] in following:
                stops.append(following.pop(stops[-1]))
        return routes


def _relaxed(share: Floats) -> Floats:
    """Shrink these demands by the margin, and drop those that are below it."""
    return np.where(share < _MARGIN, 0, share * (1 - _MARGIN))
