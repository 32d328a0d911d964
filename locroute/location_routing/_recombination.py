"""Recombines routes into a better solution, by set partitioning on HiGHS.

With x_r = 1 if route r is driven, and y_k = 1 if depot k is open:

    min  sum_r cost_r x_r + sum_k fixed_cost_k y_k
    s.t. sum of x_r over the routes that visit j = 1                for each customer j
         sum of load_r x_r over the routes from k <= capacity_k y_k     for each depot k
         sum of x_r over the routes from k <= max_routes_k y_k          for each depot k
         sum of x_r over the routes from k that visit j <= y_k          for each k and j
         y meets the site rules

The routes are only some of all, so nothing here bounds the problem's optimum.
"""

import math
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core.highs import LinearProgram, MixedIntegerProgram
from .._core.model import ModelBuilder, Rows, matrix_of, no_good_cut
from .._core.run import Run
from ._prepare import Prepared
from ._routes import Routes

_MOST_COLUMNS = 1500
"""The routes that a MIP is given."""


def recombine(prepared: Prepared, routes: Routes, *, nodes: int, seconds: float) -> None:
    """Offer the best solution that these routes and the incumbent's make up, within the limits.

    The routes may be any. Those that are not feasible by themselves are left out.
    """
    run = prepared.run
    inner, lacked_precision = run.subproblem(0, nodes, seconds=seconds), run.lacked_precision
    if run.stopped or inner.stopped:
        return
    with run.phase("recombination"):
        incumbent = Routes.of(run.solution.routes if run.solution else [])
        routes = _distinct(prepared, _usable(prepared, Routes.joined([incumbent, routes])))
        if len(np.unique(routes.stops)) == prepared.customers:
            if len(routes) > _MOST_COLUMNS:
                routes = _Partitioning(prepared, routes).most_promising(inner, _MOST_COLUMNS)
            _Partitioning(prepared, routes).solve(inner)
    run.lacked_precision = lacked_precision  # no proof depends on these models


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
    """Keep the cheapest order for each depot and set of customers."""
    by_length = np.argsort(routes.lengths(prepared.distance, prepared.depots), kind="stable")
    _, first = np.unique(_keys(prepared, routes)[by_length], return_index=True)
    return routes[np.sort(by_length[first])]


class _Partitioning(ModelBuilder):
    """The model above, on distinct routes that are feasible by themselves."""

    def __init__(self, prepared: Prepared, routes: Routes) -> None:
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
        pairs, row = np.unique(depot[routes.route_of_stop] * n + routes.stops, return_inverse=True)
        linked = np.arange(len(pairs)), self._open[pairs // n], -1
        self.add(len(pairs), -np.inf, 0, (row, visiting, 1), linked)
        self.add_rows(prepared.rules.stated.rows_with_margin(self._open, m))

    def most_promising(self, run: Run[Any], count: int) -> Routes:
        """Return the incumbent's routes, and those of the least reduced cost in the LP."""
        found = LinearProgram(self.build(self._prepared.run.objective), run).solve()
        rank = np.arange(len(self._routes)) if found is None else found.reduced[self._driven]
        rank = np.where(self._is_in_incumbent(), -math.inf, rank)
        return self._routes[np.argsort(rank, kind="stable")[:count]]

    def solve(self, run: Run[Any]) -> None:
        main, start = self._prepared.run, None
        if run.stopped:
            return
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
        prepared, solution = self._prepared, self._prepared.run.solution
        incumbent = Routes.of(solution.routes if solution else [])
        return np.isin(_keys(prepared, self._routes), _keys(prepared, incumbent))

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
