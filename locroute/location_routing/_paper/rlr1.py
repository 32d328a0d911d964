"""RLR1, the LP relaxation of section 2.1."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.routing.subtours import violated_sets

from ..._core.highs import LinearProgram
from ..._core.model import ModelBuilder, Rows, matrix_of
from .._prepare import Prepared
from .capacities import Capacities

_ROUND_NONZEROS = 500_000
"""HiGHS holds the GIL while it takes rows in, and so keeps the clock and Ctrl-C waiting."""


class Fractional(NamedTuple):
    opening: Floats
    arriving: Floats
    """(depots, customers) the flow of each depot's path into each customer."""


class Rlr1(ModelBuilder):
    """The LP relaxation of the paper's path model, with a flow x^k for each depot k.

        min  sum_k opening_k y_k + sum_k sum_ij distance_ij x^k_ij
        s.t. y_k leaves depot k, and each flow is conserved at every customer
             sum_ij demand_j x^k_ij <= capacity_k y_k                               (2.6)
             sum_k sum_i x^k_ij = 1 for each customer j                             (2.7)
             all flows within S <= |S| - ceil(demand(S) / the largest capacity)     (2.8)
             sum_k capacity_k y_k >= the least capacity that suffices               (2.11)
             x^k_ij <= y_k                                                          (2.15)

    By (2.9) path k is depot k's, so only its own arcs get variables. The rows (2.15) between
    customers, and (2.8), enter once they are violated. Unless it `is_strong`, (2.8) is tried only
    on the sets of customers that no flow from a depot reaches.
    """

    def __init__(self, prepared: Prepared, capacities: Capacities, is_strong: bool) -> None:
        super().__init__()
        self._prepared, self._is_strong, problem = prepared, is_strong, prepared.problem
        m, n, distance = prepared.depots, prepared.customers, prepared.distance
        allowed = prepared.allowed_legs()
        self._open = self.variables(problem.depot_fixed_cost + problem.route_cost)
        self._first, self._last = (
            self.variables(distance[:m, m:], allowed[:m, m:]),
            self.variables(distance[m:, :m].T, allowed[m:, :m].T),
        )
        self._arc = self.variables(np.tile(distance[m:, m:], (m, 1, 1)), allowed[m:, m:])
        depot, pair = np.arange(m)[:, None], np.arange(m * n).reshape(m, n)
        unit = prepared.demand.max() or 1
        demand, capacity = prepared.demand / unit, capacities.each[:, None] / unit
        self.add(m, 0, 0, (depot, self._first, 1), (depot, self._open[:, None], -1))
        entering = (pair, self._first, 1), (pair[:, None], self._arc, 1)
        self.add(m * n, 0, 0, *entering, (pair, self._last, -1), (pair[..., None], self._arc, -1))
        loads = (depot, self._first, demand), (depot[..., None], self._arc, demand)
        self.add(m, -np.inf, 0, *loads, (depot, self._open[:, None], -capacity))  # (2.6)
        self.add(n, 1, 1, (np.arange(n), self._first, 1), (np.arange(n), self._arc, 1))  # (2.7)
        least = capacities.least_total / unit
        self.add(1, least, np.inf, (0, self._open[:, None], capacity))  # (2.11)

    def solve(self) -> Fractional | None:
        """Report the bound to the run as it rises. None if there is no solution, or no time."""
        run = self._prepared.run
        lp = LinearProgram(self.build(run.objective), run)
        while (relaxation := lp.solve()) is not None:
            self._prepared.report_bound(relaxation.bound)
            x = relaxation.x
            with run.phase("separation"):
                rows = Rows.stacked(self._opening_rows(x), self._subtour_rows(x))
            if len(rows.lower) == 0:
                return Fractional(x[self._open], x[self._first] + x[self._arc].sum(axis=1))
            run.count("cuts", len(rows.lower))
            lp.add_rows(rows)
        if lp.is_infeasible:
            self._prepared.report_bound(np.inf)
        return None

    def _opening_rows(self, x: Floats) -> Rows:
        """Return the violated rows (2.15)."""
        at = np.nonzero(x[self._arc] > x[self._open][:, None, None] + 1e-6)
        row = np.arange(len(at[0]))
        terms = (row, self._arc[at], 1), (row, self._open[at[0]], -1)
        return Rows.of(matrix_of((len(row), len(x)), *terms), -np.inf, 0)

    def _subtour_rows(self, x: Floats) -> Rows:
        """Return violated rows (2.8)."""
        prepared = self._prepared
        flow = np.pad(x[self._arc].sum(axis=0), (1, 0))
        flow[0, 1:], flow[1:, 0] = x[self._first].sum(axis=0), x[self._last].sum(axis=0)
        share = np.append(0, prepared.demand / max(prepared.capacity.max(), 1))
        edge = flow + flow.T
        sets = violated_sets(edge, share, 1e-5) if self._is_strong else _detached_sets(edge)
        sets = self._sparsest(sets)
        inside, visits = sets[:, 1:], np.ceil(sets @ share - 1e-9).clip(1)
        # By (2.7) the row may as well count the arcs into its set. For a large set they are fewer.
        is_large = 2 * inside.sum(axis=1) > prepared.customers
        row, one, other = np.nonzero((inside ^ is_large[:, None])[:, :, None] & inside[:, None])
        large, first = np.nonzero(inside & is_large[:, None])
        terms = (row, self._arc[:, one, other], 1), (large, self._first[:, first], 1)
        return Rows.of(
            matrix_of((len(sets), len(x)), *terms),
            np.where(is_large, visits, -np.inf),
            np.where(is_large, np.inf, inside.sum(axis=1) - visits),
        )

    def _sparsest(self, sets: Mask) -> Mask:
        """Keep as many as one round has room for. Others are found again if they stay violated."""
        size = sets.sum(axis=1)
        nonzeros = len(self._open) * size * np.minimum(size, sets.shape[1] - size)
        order = np.argsort(nonzeros, kind="stable")
        fitting = np.searchsorted(nonzeros[order].cumsum(), _ROUND_NONZEROS) + 1
        return sets.take(order[:fitting], axis=0)


def _detached_sets(edge: Floats) -> Mask:
    """Return a row for each component of the flows but that of node 0, which is all depots."""
    count, label = connected_components(edge > 1e-6)
    sets: Mask = np.delete(np.arange(count), label[0])[:, None] == label
    return sets
