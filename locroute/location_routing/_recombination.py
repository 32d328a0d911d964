"""Recombines routes into a better solution, by set partitioning on HiGHS.

With x_r = 1 if route r is driven, and y_k = 1 if depot k is open:

    min  sum_r cost_r x_r + sum_k fixed_cost_k y_k
    s.t. sum of x_r over the routes that visit j = 1                for each customer j
         sum of load_r x_r over the routes from k <= capacity_k y_k     for each depot k
         sum of x_r over the routes from k <= max_routes_k y_k          for each depot k
         sum of x_r over the routes from k that visit j <= y_k          for each k and j
         sum_r x_r >= the fewest routes that can serve everyone
         y meets the site rules

The routes are only some of all, so nothing here bounds the problem's optimum.
"""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core.highs import LinearProgram, MixedIntegerProgram
from .._core.model import ModelBuilder, Rows, matrix_of, no_good_cut
from .._core.run import Run
from ._prepare import Prepared
from ._routes import Routes

_MOST_PRICED = 10_000
"""The routes that an LP is given."""
_FIRST_COLUMNS = 300
"""The routes that the first MIP is given, for each 200 customers."""
_GROWTH = 3
"""The second MIP is given this many times as many."""


def recombine(prepared: Prepared, routes: Routes, *, nodes: int, seconds: float) -> None:
    """Offer the best solution that these routes and the incumbent's make up, within the limits.

    The routes may be any, the most promising first. Those that are not feasible by themselves are
    left out. The incumbent's depots are tried first, as that model is far easier. What is left of
    the nodes and the seconds goes to the model that chooses the depots too.
    """
    run = prepared.run
    whole, lacked_precision = run.subproblem(0, nodes, seconds=seconds), run.lacked_precision
    if run.stopped or whole.stopped:
        return
    with run.phase("recombination"):
        routes = _usable(prepared, routes)
        if run.solution is not None:
            is_open = np.isin(np.arange(prepared.depots), run.solution.depots)
            _partition(prepared, whole, routes[is_open[routes.depot]], is_open)
        _partition(prepared, whole, routes, None)
    run.lacked_precision = lacked_precision  # no proof depends on these models


def _partition(prepared: Prepared, whole: Run[Any], routes: Routes, is_open: Mask | None) -> None:
    """Solve the model on the routes that its LP favours, within what is left of `whole`."""
    if whole.stopped or prepared.run.stopped:
        return
    routes = _distinct(prepared, Routes.joined([_incumbent(prepared), routes]))
    routes = routes[np.arange(min(len(routes), _MOST_PRICED))]
    if len(np.unique(routes.stops)) < prepared.customers:
        return
    columns = int(_FIRST_COLUMNS * max(prepared.customers / 200, 1))
    if len(routes) > columns:
        routes = _Partitioning(prepared, routes, is_open).by_promise(whole.subproblem(0))
    for count in (columns, _GROWTH * columns)[: 1 + (len(routes) > columns)]:
        if whole.stopped or prepared.run.stopped:
            return
        run, chosen = (
            whole.subproblem(0, whole.iterations_left),
            routes[np.arange(min(count, len(routes)))],
        )
        _Partitioning(
            prepared, _distinct(prepared, Routes.joined([_incumbent(prepared), chosen])), is_open
        ).solve(run)
        whole.iterations_left = run.iterations_left


def _incumbent(prepared: Prepared) -> Routes:
    return Routes.of(prepared.run.solution.routes if prepared.run.solution else [])


def from_other_depots(prepared: Prepared, routes: Routes, depots: Mask) -> Routes:
    """Move each route to the best of these depots but its own, if there is one.

    Its customers are closed into a ring, which the depot enters where that costs least.
    """
    distance, first, route = prepared.distance, routes.start[:-1], routes.route_of_stop
    place = routes.stops + prepared.depots
    before = np.roll(place, 1)
    before[first] = place[routes.start[1:] - 1]
    ring = np.where(before == place, 0, distance[before, place])
    least, best = np.full(len(routes), np.inf), routes.depot.copy()
    for depot in np.flatnonzero(depots):
        detour = np.minimum.reduceat(distance[before, depot] + distance[depot, place] - ring, first)
        is_better = (detour < least) & (routes.depot != depot)
        least[is_better], best[is_better] = detour[is_better], depot
    detours = distance[before, best[route]] + distance[best[route], place] - ring
    cut = np.lexsort((detours, route))[first]
    turned = (np.arange(len(place)) - first[route] + (cut - first)[route]) % routes.sizes[route]
    return Routes(best, routes.start, routes.stops[first[route] + turned])[least < np.inf]


def _usable(prepared: Prepared, routes: Routes) -> Routes:
    """Keep the routes that are feasible by themselves, and no dearer than the whole incumbent."""
    visits = np.unique(routes.route_of_stop * prepared.customers + routes.stops)
    is_usable = np.bincount(visits // prepared.customers, minlength=len(routes)) == routes.sizes
    most = np.minimum(prepared.capacity, prepared.vehicle)[routes.depot]
    is_usable &= routes.totals(prepared.demand[routes.stops]) <= most
    is_usable &= prepared.max_routes[routes.depot] > 0
    length = routes.lengths(prepared.distance, prepared.depots)
    is_usable &= (length < prepared.forbidden_cost) & (
        length <= prepared.run.objective * (1 + 1e-9)
    )
    if (timing := prepared.timing) is not None:
        is_usable &= routes.lengths(timing.legs, prepared.depots) <= timing.limit
    return routes[is_usable]


def _keys(prepared: Prepared, routes: Routes) -> Indices:
    """Hash each route's depot and set of customers, as the sum of a random code for each."""
    code = np.random.default_rng(0).integers(2**63, size=len(prepared.distance))
    of_stops = np.add.reduceat(code[prepared.depots + routes.stops], routes.start[:-1])
    keys: Indices = code[routes.depot] + of_stops
    return keys


def _distinct(prepared: Prepared, routes: Routes) -> Routes:
    """Keep the cheapest order for each depot and set of customers, where the first one stood."""
    by_length = np.argsort(routes.lengths(prepared.distance, prepared.depots), kind="stable")
    keys = _keys(prepared, routes)
    _, first = np.unique(keys[by_length], return_index=True)
    _, earliest = np.unique(keys, return_index=True)
    return routes[by_length[first]][np.argsort(earliest)]


class _Partitioning(ModelBuilder):
    """The model above, on distinct routes that are feasible by themselves.

    If `is_open` is given, it fixes y, and the rows that then say nothing are left out.
    """

    def __init__(self, prepared: Prepared, routes: Routes, is_open: Mask | None) -> None:
        super().__init__()
        self._prepared, self._routes, problem = prepared, routes, prepared.problem
        m, n, depot = prepared.depots, prepared.customers, routes.depot
        self._open = self.variables(problem.depot_fixed_cost, integer=True)
        cost = routes.lengths(prepared.distance, m) + problem.route_cost
        self._driven = self.variables(cost, integer=True)
        self._load = routes.totals(prepared.demand[routes.stops])
        visiting = self._driven[routes.route_of_stop]
        self.add(n, 1, 1, (routes.stops, visiting, 1))
        share, opening = self._load / prepared.capacity.clip(1)[depot], (np.arange(m), self._open)
        self.add(m, -np.inf, 0, (depot, self._driven, share), (*opening, -1))
        self.add(m, -np.inf, 0, (depot, self._driven, 1), (*opening, -prepared.max_routes))
        self.add(1, prepared.fewest_routes, np.inf, (0, self._driven, 1))
        if is_open is not None:
            self.add(m, is_open.astype(float), is_open.astype(float), (*opening, 1))
            return
        pairs, row = np.unique(depot[routes.route_of_stop] * n + routes.stops, return_inverse=True)
        linked = np.arange(len(pairs)), self._open[pairs // n], -1
        self.add(len(pairs), -np.inf, 0, (row, visiting, 1), linked)
        self.add_rows(prepared.rules.stated.rows_with_margin(self._open, m))

    def by_promise(self, run: Run[Any]) -> Routes:
        """Sort the routes by their reduced costs in the LP, if that is solved in time."""
        found = LinearProgram(self.build(self._prepared.run.objective), run).solve()
        if found is None:
            return self._routes
        return self._routes[np.argsort(found.reduced[self._driven], kind="stable")]

    def solve(self, run: Run[Any]) -> None:
        main, start = self._prepared.run, None
        if main.solution is not None:
            is_open = np.isin(np.arange(len(self._open)), main.solution.depots)
            start = np.append(is_open, self._is_in_incumbent()).astype(float)
        run.has_integer_objective = main.has_integer_objective
        run.report_solution(main.objective, main.solution)

        def offer(x: Floats) -> None:
            self._prepared.offer(self._routes[x[self._driven] > 0.5], x[self._open] > 0.5)
            run.report_solution(main.objective, main.solution)

        program = MixedIntegerProgram(self.build(main.objective), run, self.integer)
        program.solve(start, offer, cut_off=self._cut)

    def _is_in_incumbent(self) -> Mask:
        prepared = self._prepared
        return np.isin(_keys(prepared, self._routes), _keys(prepared, _incumbent(prepared)))

    def _cut(self, x: Floats) -> Rows | None:
        """Return a row against x, if it breaks a rule or a capacity within HiGHS's tolerances."""
        prepared, depot, is_driven = self._prepared, self._routes.depot, x[self._driven] > 0.5
        if not prepared.rules.stated.are_met(is_open := x[self._open] > 0.5):
            return no_good_cut(self._open, is_open, len(x))
        is_over = np.bincount(depot, self._load * is_driven, prepared.depots) > prepared.capacity
        if not is_over.any():
            return None
        cover = self._driven[is_driven & (depot == is_over.argmax())]
        return Rows.of(matrix_of((1, len(x)), (0, cover, 1)), -np.inf, len(cover) - 1)
