"""Method "mip": a two-index model in which each arc carries a load, and a time if that is limited.

    min  the fixed costs of the open depots + the costs of the routes and of the arcs used
    s.t. every customer has one arc in, one arc out and one depot
         a depot has as many first arcs as last ones, and only to customers that it serves
         a depot has no more first arcs than its max_routes
         the open depots meet the site rules
         two customers that an arc joins have the same depot
         a depot serves no more than its capacity, and nothing unless it is open
         load in - load out = demand at each customer
         demand_j x_ij <= load_ij <= (the vehicle's capacity - demand_i) x_ij
         time out - time in = sum_j leg_ij x_ij at each customer i
         (outward_i + leg_ij) x_ij <= time_ij <= (max_route_duration - homeward_j) x_ij

The loads rule out subtours, and keep each route within its capacity. time_ij is when the route
gets to j; outward_i and homeward_j are the quickest ways from and to a depot.

HiGHS cannot be trusted with amounts that differ by less than its tolerances. So it is given a
relaxation, in which each limit is a little larger and each tiny demand or time is 0. Where that
lets an overload or a late route through, a cover or an infeasible-path inequality cuts it off.
"""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.routing.paths import earliest_arrivals

from .._core.fit import fits
from .._core.highs import MixedIntegerProgram
from .._core.model import ModelBuilder, Rows, matrix_of, no_good_cut
from .._core.run import Run
from ._check import duration_of
from ._prepare import Prepared
from ._problem import LocationRouting
from ._solution import Route
from ._timing import Timing

_MARGIN = 1e-5
"""The part by which the solved model's limits are larger, and below which an amount counts as 0."""


def compact_model(problem: LocationRouting) -> LoadModel:
    """Build the whole model, with no margins and with no rows left to add.

    It holds the forced depots and the site rules, so its optimum is the problem's. If the problem
    has no solution, neither has the model.
    """
    return LoadModel(Prepared(problem, Run.standalone()), margin=0)


def solve_load_model(prepared: Prepared) -> None:
    run, model = prepared.run, LoadModel(prepared, _MARGIN)
    program = MixedIntegerProgram(model.build(run.objective), run, model.integer)
    program.solve(model.start(), model.offer, cut_off=model.cuts)
    if program.is_infeasible and run.solution is None:
        prepared.report_bound(np.inf)


class LoadModel(ModelBuilder):
    """The model above. Its public arrays hold the indices of all its variables."""

    def __init__(self, prepared: Prepared, margin: float) -> None:
        super().__init__()
        self._prepared, self._margin, problem = prepared, margin, prepared.problem
        m, n, distance = prepared.depots, prepared.customers, prepared.distance
        allowed, may_serve = prepared.allowed_legs(), prepared.may_serve.T
        may_open = ~np.isin(np.arange(m), problem.forced_closed)
        self.open = self.variables(problem.depot_fixed_cost, may_open, integer=True)
        """Shape (depots,)."""
        first_cost = distance[:m, m:] + problem.route_cost
        self.first = self.variables(first_cost, allowed[:m, m:], integer=True)
        """Shape (depots, customers). Whether a route from the depot begins with the customer."""
        self.last = self.variables(distance[m:, :m].T, allowed[m:, :m].T, integer=True)
        """Shape (depots, customers). Whether one ends with the customer."""
        self.arc = self.variables(distance[m:, m:], allowed[m:, m:], integer=True)
        """Shape (customers, customers). Whether the column's customer follows the row's."""
        self.serves = self.variables(np.zeros((m, n)), may_serve, integer=True)
        """Shape (depots, customers)."""
        self.flows: dict[str, Indices] = {}
        """The continuous variables, by names such as "load_first" and "time_arc".

        Each has the shape of the arcs that its name ends in. Loads are in units of the largest
        demand, and times in units of the limit.
        """
        self._join_routes()
        self._limit_depots()
        self._add_rules()
        self._limit_loads()
        if prepared.timing is not None:
            self._limit_durations(prepared.timing)

    def _join_routes(self) -> None:
        m, n = self.serves.shape
        depot, customer, pair = np.arange(m)[:, None], np.arange(n), np.arange(m * n).reshape(m, n)
        self.add(n, 1, 1, (customer, self.arc, 1), (customer, self.first, 1))
        self.add(n, 1, 1, (customer, self.arc.T, 1), (customer, self.last, 1))
        self.add(n, 1, 1, (customer, self.serves, 1))
        self.add(m, 0, 0, (depot, self.first, 1), (depot, self.last, -1))
        for smaller, larger in [
            (self.first, self.serves),
            (self.last, self.serves),
            (self.serves, self.open[:, None]),
        ]:
            self.add(m * n, -np.inf, 0, (pair, smaller, 1), (pair, larger, -1))
        # Customers next to each other have the same depot.
        one, other = np.nonzero(1 - np.eye(n))
        row = np.arange(m * len(one)).reshape(m, -1)
        joined = (row, self.arc[one, other], 1), (row, self.arc[other, one], 1)
        serving = (row, self.serves[:, one], 1), (row, self.serves[:, other], -1)
        self.add(row.size, -np.inf, 1, *joined, *serving)

    def _limit_depots(self) -> None:
        """An open depot runs up to its max_routes, and at least one unless it may have to idle."""
        prepared, forced = self._prepared, self._prepared.problem.forced_open
        most = prepared.max_routes
        is_busy = ~np.isin(np.arange(prepared.depots), forced) & ~prepared.rules.may_idle
        is_single = is_busy & (most == 1)
        self._count_routes(is_single, 0, 0, 1)
        self._count_routes(is_busy & ~is_single, 0, np.inf, 1)
        is_limited = ~is_single & (most < prepared.customers)
        self._count_routes(is_limited, -np.inf, 0, most[is_limited])
        self.add(len(forced), 1, 1, (np.arange(len(forced)), self.open[forced], 1))
        if prepared.has_route_limits:
            self.add(1, prepared.fewest_routes, np.inf, (0, self.first, 1))

    def _count_routes(self, depots: Mask, lower: float, upper: float, times: ArrayLike) -> None:
        """For each of these depots, add lower <= its first arcs - times * open <= upper."""
        row = np.arange(depots.sum())
        terms = (row[:, None], self.first[depots], 1), (row, self.open[depots], np.negative(times))
        self.add(len(row), lower, upper, *terms)

    def _add_rules(self) -> None:
        rules = self._prepared.rules.stated
        rows_of = rules.rows_with_margin if self._margin else rules.model_rows
        self.add_rows(rows_of(self.open, len(self.open)))

    def _limit_loads(self) -> None:
        prepared, (m, n) = self._prepared, self.serves.shape
        share = prepared.may_serve.T * prepared.demand / np.maximum(prepared.capacity, 1)[:, None]
        depot = np.arange(m)[:, None]
        served = depot, self.serves, self._relaxed(share)
        self.add(m, -np.inf, 0, served, (depot, self.open[:, None], -1))
        unit = prepared.demand.max() or 1
        demand = self._relaxed(prepared.demand / unit)
        capacity = (prepared.capacity / unit).clip(self._margin)
        self.add(1, demand.sum(), np.inf, (0, self.open, capacity))
        self._carry("load", demand, np.minimum(capacity, prepared.vehicle / unit))
        if demand.min() < 1e-3:  # such customers could form a subtour within the tolerances
            self._carry("stops", np.ones(n), np.full(m, n))

    def _carry(self, name: str, demand: Floats, room: Floats) -> None:
        """Each arc carries what its route has yet to deliver."""
        customer, most = np.arange(len(demand)), room.max()
        leaving = self._flow(f"{name}_first", self.first, demand, room[:, None], most)
        onward = self._flow(f"{name}_arc", self.arc, demand, (most - demand)[:, None], most)
        terms = (customer, leaving, 1), (customer, onward, 1), (customer, onward.T, -1)
        self.add(len(demand), demand, demand, *terms)

    def _limit_durations(self, timing: Timing) -> None:
        """Each arc from a customer carries the time at which its route gets to the arc's end."""
        (m, n), unit = self.serves.shape, max(timing.limit, 1)
        leg = self._relaxed(timing.legs / unit)
        # The quickest ways are found anew, since dropping tiny legs may have shortened them.
        outward, homeward = (
            earliest_arrivals(way, way[:m, m:], 1).min(axis=0).clip(max=1)
            for way in (leg, leg.T.copy())
        )
        first, among, last = leg[:m, m:], leg[m:, m:], leg[m:, :m].T
        onward = self._flow("time_arc", self.arc, outward[:, None] + among, 1 - homeward, 1)
        back = self._flow("time_last", self.last, outward + last, np.ones(n), 1)
        customer = np.arange(n)
        leaving = (customer, onward.T, 1), (customer, back, 1)
        arriving = (customer, onward, -1), (customer, self.first, -first)
        driving = (customer, self.arc.T, -among.T), (customer, self.last, -last)
        self.add(n, 0, 0, *leaving, *arriving, *driving)

    def _flow(self, name: str, arc: Indices, least: Floats, most: Floats, bound: float) -> Indices:
        """Add a variable up to `bound` for each arc, with least * arc <= flow <= most * arc."""
        flow = self.flows[name] = self.variables(np.zeros(arc.shape), bound)
        row = np.arange(flow.size).reshape(flow.shape)
        self.add(row.size, -np.inf, 0, (row, flow, 1), (row, arc, -most))
        self.add(row.size, 0, np.inf, (row, flow, 1), (row, arc, -least))
        return flow

    def _relaxed(self, share: Floats) -> Floats:
        """Shrink these demands or times by the margin, and drop those that are below it."""
        return np.where(share < self._margin, 0, share * (1 - self._margin))

    def start(self) -> Floats | None:
        """Return the incumbent's integer variables, which come first. HiGHS finds the flows."""
        if (solution := self._prepared.run.solution) is None:
            return None
        x = np.zeros(self.integer.sum())
        x[self.open[solution.depots]] = self._prepared.rules.may_idle[solution.depots]
        for depot, stops in (route for route in solution.routes if route.customers):
            x[[self.open[depot], self.first[depot, stops[0]], self.last[depot, stops[-1]]]] = 1
            x[self.serves[depot, list(stops)]] = 1
            x[[self.arc[step] for step in itertools.pairwise(stops)]] = 1
        return x

    def offer(self, x: Floats) -> None:
        self._prepared.offer(self._routes(x), x[self.open] > 0.5)

    def cuts(self, x: Floats) -> Rows | None:
        """Return a row for each limit that x passes within the margins, or None if there is none.

        the arcs among an overloaded route's customers S <= |S| - 2
        the arcs of a late route through S, the first and the last included, <= |S|
        the customers of a cover C that the depot serves <= |C| - 1

        Depots that break a site rule are excluded as a set.
        """
        prepared, problem, cuts = self._prepared, self._prepared.problem, []
        if not prepared.rules.stated.are_met(is_open := x[self.open] > 0.5):
            return no_good_cut(self.open, is_open, len(x))
        for depot, stops in self._routes(x):
            if prepared.demand[stops].sum() > prepared.vehicle:
                cuts.append((self.arc[np.ix_(stops, stops)], len(stops) - 2))
            taken = duration_of(problem, Route(depot, tuple(stops)))
            if not fits(taken, problem.max_route_duration):
                ends = self.first[depot, stops[0]], self.last[depot, stops[-1]]
                cuts.append((np.append(self.arc[stops[:-1], stops[1:]], ends), len(stops)))
        by_demand = np.argsort(-prepared.demand, kind="stable")
        for serves, capacity in zip(self.serves, prepared.capacity, strict=True):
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
        """Return each route's depot and customers."""
        following = {arc[0]: arc[1] for arc in np.argwhere(x[self.arc] > 0.5).tolist()}
        routes = [(depot, [first]) for depot, first in np.argwhere(x[self.first] > 0.5).tolist()]
        for _, stops in routes:
            while stops[-1] in following:
                stops.append(following.pop(stops[-1]))
        return routes
