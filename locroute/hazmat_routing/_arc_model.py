"""The model of Cappanera, Gallo and Maffioli, with a variable for each arc, on HiGHS."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from locroute_kernels.arrays import Floats, Mask

from .._core.highs import LinearProgram
from .._core.model import Model, Rows, big_m_model, matrix_of
from ._prepare import Scaled


class ArcModel:
    """The variables are the flows on the arcs, the amounts disposed of, and then any openings.

    Amounts are in units of the largest supply, so that HiGHS's tolerances are relative.
    """

    def __init__(self, scaled: Scaled, *, openings: bool) -> None:
        problem, self._scaled = scaled.problem, scaled
        self.unit = float(problem.supply.max()) or 1.0
        self.arcs, sites = len(problem.arcs), len(problem.capacity)
        self.disposed = self.arcs + np.arange(sites)
        self.columns = self.arcs + sites * (1 + openings)
        self.room: Floats = scaled.capacity / self.unit

    def conservation(self) -> Rows:
        """(1)."""
        problem, arc = self._scaled.problem, np.arange(self.arcs)
        matrix = matrix_of(
            (len(problem.supply), self.columns),
            (problem.arcs[:, 0], arc, 1),
            (problem.arcs[:, 1], arc, -1),
            (problem.site_nodes, self.disposed, 1),
        )
        return Rows.of(matrix, problem.supply / self.unit, problem.supply / self.unit)

    def transport_limits(self, chosen: Mask) -> Rows:
        """(2)."""
        rows = self._scaled.arc_rows[chosen]
        parts = np.minimum(self.unit * rows.data, 1e12), rows.indices, rows.indptr
        return Rows.of(sparse.csr_array(parts, (rows.shape[0], self.columns)), -np.inf, 1)

    def over(self, first_column: int, dense: Floats, lower: float, upper: float) -> Rows:
        row, column = np.nonzero(dense)
        term = row, first_column + column, dense[row, column]
        return Rows.of(matrix_of((len(dense), self.columns), term), lower, upper)

    def model(self, *rows: Rows) -> Model:
        scaled = self._scaled
        is_open = np.isfinite(scaled.arc_cost)
        costs = [
            np.where(is_open, scaled.arc_cost * self.unit, 0),
            0 * self.room,
            scaled.problem.fixed_cost,
        ]
        uppers = [is_open * scaled.total / self.unit, self.room, np.ones(len(self.room))]
        cost, upper = (np.concatenate(parts)[: self.columns] for parts in (costs, uppers))
        stacked = Rows.stacked(self.conservation(), *rows)
        return big_m_model(cost, np.zeros(self.columns), upper, stacked, scaled.run.objective)

    def whole(self) -> Model:
        """(1) to (7), with those rows of (2) that have been broken."""
        scaled, sites = self._scaled, np.arange(len(self.room))
        opening = self.disposed + len(sites)
        links = matrix_of(
            (len(sites), self.columns), (sites, self.disposed, 1), (sites, opening, -self.room)
        )
        return self.model(
            self.transport_limits(scaled.violated),
            self.over(opening[0], scaled.site_rows, -np.inf, 1),
            Rows.of(links, -np.inf, 0),
            self.over(opening[0], self.room[None], scaled.total / self.unit, np.inf),
        )


class Routing(NamedTuple):
    bound: float
    """On the cost of transport and fees: infinite if there is no flow, and 0 if HiGHS gave up."""
    flow: Floats | None = None
    disposed: Floats = np.empty(0)


class RoutingLp:
    """The routing problem, warm-started. A limit on transport enters once a flow breaks it.

    With `strengthened` it has the rows (9) as well as the bounds (8).
    """

    def __init__(self, scaled: Scaled, *, strengthened: bool = False) -> None:
        self._scaled, self._model = scaled, ArcModel(scaled, openings=False)
        model, rows = self._model, []
        if strengthened:
            usage = scaled.site_rows / np.where(model.room > 0, model.room, np.inf)
            rows.append(model.over(model.arcs, usage, -np.inf, 1))
        self._lp = LinearProgram(model.model(*rows), scaled.run)
        self._included = np.zeros_like(scaled.violated)

    def solve(self, usable: Mask, fee: Floats | float = 0.0) -> Routing:
        """The best flow to the `usable` sites, which charge `fee` for each unit."""
        model, scaled, zeros = self._model, self._scaled, np.zeros(len(usable))
        self._lp.set_bounds(model.disposed, zeros, model.room * usable)
        self._lp.set_costs(model.disposed, zeros + fee * model.unit)
        while True:
            if (due := scaled.violated & ~self._included).any():
                self._lp.add_rows(model.transport_limits(due))
                self._included |= due
            if (relaxation := self._lp.solve()) is None:
                return Routing(np.inf if self._lp.is_infeasible else 0.0)
            amounts = np.where(relaxation.x > 1e-11, relaxation.x * model.unit, 0)
            flow, disposed = np.split(amounts, [model.arcs])
            if scaled.admits(flow):
                return Routing(relaxation.bound, flow, disposed)
            if not (scaled.violated & ~self._included).any():
                is_close = (scaled.arc_rows @ flow).max() <= 1 + 5e-7  # HiGHS's own tolerance
                return Routing(relaxation.bound, flow if is_close else None, disposed)

    def settle(self, is_open: Mask) -> float:
        """Offer the best flow to these sites, and return a bound on the cost of opening them."""
        routing = self.solve(is_open)
        if routing.flow is not None:
            self._scaled.offer(routing.flow, routing.disposed)
        return routing.bound + float(self._scaled.problem.fixed_cost[is_open].sum())
