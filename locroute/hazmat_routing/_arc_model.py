"""The model of Cappanera, Gallo and Maffioli, with a variable for each arc, on HiGHS.

x_a is the flow on arc a, z_j the waste that site j takes (the paper's x_jp), and y_j its opening.
Site j has the fixed cost f_j and the capacity s_j. The exposures a_rj and b_la are scaled so that
each limit is 1.

    minimise  sum_j f_j y_j + sum_a c_a x_a
    (1)  flow out of n - flow into n + (z_j of the sites at n) = supply_n
    (2)  sum_a b_la x_a <= 1                                 for each limit l on transport
    (3)  sum_j a_rj y_j <= 1                                 for each limit r on sites
    (4)  z_j <= s_j y_j
    (5), (6)  x and z are not negative, and y is 0 or 1

These redundant inequalities strengthen the subproblems of its section 3.1:

    (7)  sum_j s_j y_j >= total waste
    (8)  z_j <= s_j
    (9)  sum_j (a_rj / s_j) z_j <= 1
"""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.fit import stretch
from .._core.highs import LinearProgram
from .._core.model import Model, Rows, big_m_model, matrix_of, variable_unit
from ._commodities import commodities
from ._prepare import Prepared
from ._solution import Solution

_NOISE = 1e-13
"""A variable below this is a rounding error, and no flow."""


class ArcModel:
    """Builds the model's rows. The columns are x and z for each commodity, then any openings y.

    Each commodity has its own copy of (1), in units of its largest supply, so that HiGHS's
    tolerances are relative to the amounts that they concern. All share the other constraints.
    """

    def __init__(self, prepared: Prepared, *, openings: bool) -> None:
        problem, self._prepared = prepared.problem, prepared
        self._supply = commodities(problem.supply)
        self._largest = self._supply.max(axis=1, keepdims=True)
        arcs, sites = len(problem.arcs), len(problem.capacity)
        columns = np.arange(len(self._supply) * (arcs + sites)).reshape(len(self._supply), -1)
        self._flow, self.disposed = np.split(columns, [arcs], axis=1)
        """Shapes (commodities, arcs) and (commodities, sites): the columns of x and of z."""
        self.opening = columns.size + np.arange(sites * openings)
        self.columns = columns.size + len(self.opening)

        # An arc can carry no more than 1 / b_la for any limit l.
        exposure = np.full(arcs, 1e-300)
        np.maximum.at(exposure, prepared.arc_rows.indices, prepared.arc_rows.data)
        most = np.append(1 / exposure, prepared.capacity)
        unit = variable_unit(self._largest, np.where(most > 0, most, np.inf))
        self.unit: Floats = np.append(unit, np.ones(len(self.opening)))
        """Shape (columns,). The amount that each variable's 1 stands for."""
        usable = np.append(np.where(np.isfinite(prepared.arc_cost), np.inf, 0), prepared.capacity)
        upper = np.minimum(self._supply.sum(axis=1, keepdims=True), usable) / unit
        self.upper: Floats = np.append(
            np.minimum(upper, len(problem.supply)), self.unit[self.opening]
        )

    def conservation(self) -> Rows:
        """Return the flow conservation constraints (1)."""
        problem = self._prepared.problem
        first = len(problem.supply) * np.arange(len(self._supply))[:, None]
        carried, taken = (self.unit[part] / self._largest for part in (self._flow, self.disposed))
        matrix = matrix_of(
            (self._supply.size, self.columns),
            (first + problem.arcs[:, 0], self._flow, carried),
            (first + problem.arcs[:, 1], self._flow, -carried),
            (first + problem.site_nodes, self.disposed, taken),
        )
        supply = (self._supply / self._largest).ravel()
        return Rows.of(matrix, supply, supply)

    def transport_limits(self, chosen: Mask) -> Rows:
        """Return the chosen rows of (2)."""
        rows = self._prepared.arc_rows[chosen].tocoo()
        column = self._flow[:, rows.col]
        term = rows.row, column, rows.data * self.unit[column]
        stated = self._prepared.stated_arc_limit[chosen]
        return Rows.of(matrix_of((rows.shape[0], self.columns), term), -np.inf, stated)

    def utilisation_limits(self, weight: Floats) -> Rows:
        """Return sum_j weight_rj z_j / s_j <= 1 for each row r. This gives both (8) and (9)."""
        row, site = np.nonzero(weight)
        term = row, self.disposed[:, site], weight[row, site] * self._utilisation()[:, site]
        return Rows.of(matrix_of((len(weight), self.columns), term), -np.inf, 1)

    def shared_capacities(self) -> list[Rows]:
        """Return (8) as rows, if there are several commodities. For one, its bounds say it all."""
        is_shared = len(self._supply) > 1
        return [self.utilisation_limits(np.eye(self.disposed.shape[1]))] if is_shared else []

    def model(self, *rows: Rows) -> Model:
        """Return the model with the objective, (1), each commodity's (8), and these rows."""
        prepared, cost = self._prepared, np.zeros(self.columns)
        cost[self._flow] = np.where(np.isfinite(prepared.arc_cost), prepared.arc_cost, 0)
        cost[self.opening] = prepared.problem.fixed_cost[: len(self.opening)]
        stacked = Rows.stacked(self.conservation(), *rows)
        return big_m_model(
            cost * self.unit, np.zeros(self.columns), self.upper, stacked, prepared.run.objective
        )

    def with_openings(self, limits: Mask) -> Model:
        """Return the model (1) to (7) and the site rules, with only the chosen `limits` of (2)."""
        prepared = self._prepared
        return self.model(
            self.transport_limits(limits),
            self._on_openings(prepared.site_rows, -np.inf, 1),
            *self._links(),
            prepared.problem._rules.model_rows(self.opening, self.columns),
            self._on_openings(prepared.capacity[None] / prepared.total_waste, 1, np.inf),
        )

    def amounts(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the flow on each arc and the waste that each site takes, for the solution x."""
        amount = np.where(x > _NOISE, x * self.unit, 0)
        return amount[self._flow].sum(axis=0), amount[self.disposed].sum(axis=0)

    def point(self, solution: Solution) -> Floats | None:
        """Return a solution's variables, or None if it would have to be split into commodities."""
        if len(self._supply) > 1:
            return None
        is_open = np.isin(np.arange(len(solution.disposed)), solution.sites)
        values: Floats = np.concatenate([solution.flow, solution.disposed, is_open])
        return values / self.unit

    def _utilisation(self) -> Floats:
        """Return shape (commodities, sites): the part of s_j that a 1 in each variable z takes."""
        capacity = self._prepared.capacity
        return self.unit[self.disposed] / np.where(capacity > 0, capacity, np.inf)

    def _links(self) -> list[Rows]:
        """Return (4) for each commodity on its own, and if there are several, for their sum."""
        row = np.arange(self.disposed.size).reshape(self.disposed.shape)
        terms = (row, self.disposed, 1), (row, self.opening, -self.upper[self.disposed])
        matrices = [matrix_of((row.size, self.columns), *terms)]
        if len(self._supply) > 1:
            together = (row[0], self.disposed, self._utilisation()), (row[0], self.opening, -1)
            matrices.append(matrix_of((len(self.opening), self.columns), *together))
        return [Rows.of(matrix, -np.inf, 0) for matrix in matrices]

    def _on_openings(self, dense: Floats, lower: float, upper: float) -> Rows:
        row, site = np.nonzero(dense)
        term = row, self.opening[site], dense[row, site]
        return Rows.of(matrix_of((len(dense), self.columns), term), lower, upper)


class RoutingSolution(NamedTuple):
    bound: float
    """A lower bound on the LP: infinite if it is infeasible, and 0 if HiGHS did not finish."""
    flow: Floats | None = None
    """Shape (arcs,), or None if no feasible flow was found."""
    disposed: Floats = np.empty(0)


class RoutingLp:
    """The routing subproblem, as an LP that is warm-started from one call to the next.

        minimise  sum_a c_a x_a + sum_j unit_price_j z_j  with (1), (2), (5) and (8)

    A row of (2) enters once a flow violates it. If `strengthened`, the LP also has (9).
    """

    def __init__(self, prepared: Prepared, *, strengthened: bool = False) -> None:
        self._prepared, self._model = prepared, ArcModel(prepared, openings=False)
        rows = self._model.shared_capacities()
        if strengthened:
            rows.append(self._model.utilisation_limits(prepared.site_rows))
        self._lp = LinearProgram(
            self._model.model(*rows), prepared.run, float(stretch(prepared.total_waste))
        )
        self._included = np.zeros_like(prepared.violated)

    def solve(self, usable: Mask, unit_price: Floats | float = 0.0) -> RoutingSolution:
        """Find the best flow to the `usable` sites, which charge `unit_price` for each unit."""
        model, prepared, columns = self._model, self._prepared, self._model.disposed
        upper = (model.upper[columns] * usable).ravel()
        self._lp.set_bounds(columns.ravel(), np.zeros(columns.size), upper)
        self._lp.set_costs(columns.ravel(), (unit_price * model.unit[columns]).ravel())
        while True:
            if (missing := prepared.violated & ~self._included).any():
                self._lp.add_rows(model.transport_limits(missing))
                self._included |= missing
            if (relaxation := self._lp.solve_precisely()) is None:
                return RoutingSolution(np.inf if self._lp.is_infeasible else 0.0)
            if not relaxation.is_precise:
                return RoutingSolution(relaxation.bound)
            flow, disposed = model.amounts(relaxation.x)
            is_met = prepared.meets_transport_limits(flow)
            if is_met or not (prepared.violated & ~self._included).any():
                return RoutingSolution(relaxation.bound, flow, disposed)

    def route_to(self, is_open: Mask) -> float:
        """Offer the best flow to these sites. Return a lower bound on it with their fixed costs."""
        routing = self.solve(is_open)
        if routing.flow is not None:
            self._prepared.offer(routing.flow, routing.disposed, is_open)
        return routing.bound + float(self._prepared.problem.fixed_cost[is_open].sum())
