"""Method "mip": a two-index model in which each arc carries a load.

    min  the fixed costs of the open depots + the costs of the routes and of the arcs used
    s.t. every customer has one arc in, one arc out and one depot
         a depot has as many first arcs as last ones, and only to customers that it serves
         two customers that an arc joins have the same depot
         a depot serves no more than its capacity, and nothing unless it is open
         load in - load out = demand at each customer
         demand_j x_ij <= load_ij <= (the vehicle's capacity - demand_i) x_ij

The loads rule out subtours, and keep each route within its capacity.
"""

import itertools

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core.highs import MixedIntegerProgram
from .._core.model import ModelBuilder
from ._prepare import NO_PACKING, Prepared


def solve_load_model(prepared: Prepared) -> None:
    run, model = prepared.run, _LoadModel(prepared)
    program = MixedIntegerProgram(model.build(run.objective), run, model.integer)
    program.solve(model.start(), model.offer)
    if program.is_infeasible:
        run.declare_infeasible(NO_PACKING)


class _LoadModel(ModelBuilder):
    def __init__(self, prepared: Prepared) -> None:
        super().__init__()
        self._prepared, problem = prepared, prepared.problem
        m, n, distance = prepared.depots, prepared.customers, problem.distance
        depot, customer = np.arange(m)[:, None], np.arange(n)
        self._open = self.variables(problem.depot_fixed_cost, integer=True)
        self._first = self.variables(distance[:m, m:] + problem.route_cost, integer=True)
        self._last = self.variables(distance[m:, :m].T, integer=True)
        self._arc = self.variables(distance[m:, m:], 1 - np.eye(n), integer=True)
        self._serves = self.variables(np.zeros((m, n)), integer=True)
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

        unit = prepared.demand.max() or 1
        demand, capacity = prepared.demand / unit, prepared.capacity / unit
        self.add(
            m,
            -np.inf,
            0,
            (depot, self._serves, demand),
            (depot, self._open[:, None], -capacity[:, None]),
        )
        self.add(1, prepared.total / unit, np.inf, (0, self._open, capacity))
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
        following = {arc[0]: arc[1] for arc in np.argwhere(x[self._arc] > 0.5).tolist()}
        routes = [(depot, [first]) for depot, first in np.argwhere(x[self._first] > 0.5).tolist()]
        for _, stops in routes:
            while stops[-1] in following:
                stops.append(following.pop(stops[-1]))
        self._prepared.offer(routes)
