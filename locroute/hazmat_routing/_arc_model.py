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
from scipy import sparse

from locroute_kernels.arrays import Floats, Mask

from .._core.highs import LinearProgram
from .._core.model import Model, Rows, big_m_model, matrix_of
from ._prepare import Prepared


class ArcModel:
    """Builds the model's rows. The columns are x, then z, and then y if there are `openings`.

    Amounts are in units of the largest supply, so that HiGHS's tolerances are relative.
    """

    def __init__(self, prepared: Prepared, *, openings: bool) -> None:
        problem, self._prepared = prepared.problem, prepared
        self.unit = float(problem.supply.max()) or 1.0
        self.arcs, sites = len(problem.arcs), len(problem.capacity)
        self.disposed = self.arcs + np.arange(sites)
        self.columns = self.arcs + sites * (1 + openings)
        self.capacity: Floats = prepared.capacity / self.unit

    def conservation(self) -> Rows:
        """Return the flow conservation constraints (1)."""
        problem, arc = self._prepared.problem, np.arange(self.arcs)
        matrix = matrix_of(
            (len(problem.supply), self.columns),
            (problem.arcs[:, 0], arc, 1),
            (problem.arcs[:, 1], arc, -1),
            (problem.site_nodes, self.disposed, 1),
        )
        return Rows.of(matrix, problem.supply / self.unit, problem.supply / self.unit)

    def transport_limits(self, chosen: Mask) -> Rows:
        """Return the chosen rows of (2)."""
        rows = self._prepared.arc_rows[chosen]
        parts = np.minimum(self.unit * rows.data, 1e12), rows.indices, rows.indptr
        return Rows.of(sparse.csr_array(parts, (rows.shape[0], self.columns)), -np.inf, 1)

    def dense_rows(self, first_column: int, dense: Floats, lower: float, upper: float) -> Rows:
        """Return rows whose coefficients are `dense`, placed from this column on."""
        row, column = np.nonzero(dense)
        term = row, first_column + column, dense[row, column]
        return Rows.of(matrix_of((len(dense), self.columns), term), lower, upper)

    def model(self, *rows: Rows) -> Model:
        """Return the model with the objective, (1), the bounds (8), and these further rows."""
        prepared = self._prepared
        is_usable = np.isfinite(prepared.arc_cost)
        costs = [
            np.where(is_usable, prepared.arc_cost * self.unit, 0),
            0 * self.capacity,
            prepared.problem.fixed_cost,
        ]
        uppers = [
            is_usable * prepared.total_waste / self.unit,
            self.capacity,
            np.ones(len(self.capacity)),
        ]
        cost, upper = (np.concatenate(parts)[: self.columns] for parts in (costs, uppers))
        stacked = Rows.stacked(self.conservation(), *rows)
        return big_m_model(cost, np.zeros(self.columns), upper, stacked, prepared.run.objective)

    def with_openings(self) -> Model:
        """Return the model (1) to (7), with only those rows of (2) that have been violated."""
        prepared, sites = self._prepared, np.arange(len(self.capacity))
        opening = self.disposed + len(sites)
        links = matrix_of(
            (len(sites), self.columns), (sites, self.disposed, 1), (sites, opening, -self.capacity)
        )
        return self.model(
            self.transport_limits(prepared.violated),
            self.dense_rows(opening[0], prepared.site_rows, -np.inf, 1),
            Rows.of(links, -np.inf, 0),
            self.dense_rows(
                opening[0], self.capacity[None], prepared.total_waste / self.unit, np.inf
            ),
        )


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
        model, rows = self._model, []
        if strengthened:
            utilisation = prepared.site_rows / np.where(model.capacity > 0, model.capacity, np.inf)
            rows.append(model.dense_rows(model.arcs, utilisation, -np.inf, 1))
        self._lp = LinearProgram(model.model(*rows), prepared.run)
        self._included = np.zeros_like(prepared.violated)

    def solve(self, usable: Mask, unit_price: Floats | float = 0.0) -> RoutingSolution:
        """Find the best flow to the `usable` sites, which charge `unit_price` for each unit."""
        model, prepared, zeros = self._model, self._prepared, np.zeros(len(usable))
        self._lp.set_bounds(model.disposed, zeros, model.capacity * usable)
        self._lp.set_costs(model.disposed, zeros + unit_price * model.unit)
        while True:
            if (missing := prepared.violated & ~self._included).any():
                self._lp.add_rows(model.transport_limits(missing))
                self._included |= missing
            if (relaxation := self._lp.solve()) is None:
                return RoutingSolution(np.inf if self._lp.is_infeasible else 0.0)
            amounts = np.where(relaxation.x > 1e-11, relaxation.x * model.unit, 0)
            flow, disposed = np.split(amounts, [model.arcs])
            if prepared.meets_transport_limits(flow):
                return RoutingSolution(relaxation.bound, flow, disposed)
            if not (prepared.violated & ~self._included).any():
                is_close = (prepared.arc_rows @ flow).max() <= 1 + 5e-7  # HiGHS's own tolerance
                return RoutingSolution(relaxation.bound, flow if is_close else None, disposed)

    def route_to(self, is_open: Mask) -> float:
        """Offer the best flow to these sites. Return a lower bound on it with their fixed costs."""
        routing = self.solve(is_open)
        if routing.flow is not None:
            self._prepared.offer(routing.flow, routing.disposed)
        return routing.bound + float(self._prepared.problem.fixed_cost[is_open].sum())
