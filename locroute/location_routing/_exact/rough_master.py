"""The root's master, solved roughly by a first-order method."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.pricing.primal_dual import iterate

from .._routes import Routes
from .master import Relaxed, Snapshot
from .network import Network
from .row_table import RowTable
from .rows import Row, Totals, key_of

_STEPS = 200
"""In one call."""
_BOX = 0.5
"""How far a customer's dual may move in one call, in mean duals of a customer."""
_PRIMAL_WEIGHT = 1.0
"""The ratio of the duals' steps to the variables', in mean duals of a customer."""
_LEAST_USE = 0.003
"""A route of a smaller value is not shown to the separation of cuts."""
_SLACK = 0.05
"""A cut with this much slack, and no dual, is dropped."""


class RoughMaster:
    """It has rows and routes as a `Master` has, and after a change goes on from its last point."""

    def __init__(self, network: Network, totals: Totals, start: Snapshot) -> None:
        self._network, self._totals = network, totals
        self.table, self.routes = RowTable(network, totals, start.rows), start.routes
        self.dual = start.centre.copy()
        self._x = np.zeros(network.depots + len(self.routes))
        """The y_k, and then the routes' values."""
        self._usual = float(self.dual[: network.customers].mean()) or 1.0
        self._activity, self._value = np.zeros(len(self.table)), 0.0

    def improve(self) -> int:
        """Move towards the optimum, and return the work that this took.

        The steps are Pock and Chambolle's, after scaling each row to a largest route entry of 1. A
        row on the y_k alone is scaled by the fixed costs, which its dual must grow to.
        """
        network, table = self._network, self.table
        of_routes = table.coefficients(self.routes)
        matrix = sparse.vstack([table.of_openings, of_routes], format="csr")
        size, largest = abs(matrix), np.zeros(len(table))
        np.maximum.at(largest, of_routes.indices, np.abs(of_routes.data))
        fixed_cost = network.prepared.problem.depot_fixed_cost
        largest[largest == 0] = self._usual / max(np.median(fixed_cost), self._usual)
        scale = 1 / largest
        weight = _PRIMAL_WEIGHT * self._usual
        is_equation = np.arange(len(table)) < network.customers
        least = np.where(is_equation, self.dual - _BOX * self._usual, 0)
        most = np.where(is_equation, self.dual + _BOX * self._usual, np.inf)
        primal_step = 1 / (weight * (size @ scale).clip(1))
        dual_step = weight * scale / size.sum(axis=0).clip(1)
        cost = np.append(fixed_cost, network.costs(self.routes))
        upper = np.where(np.arange(len(cost)) < network.depots, 1.0, np.inf)
        start, row = matrix.indptr.astype(np.intc), matrix.indices.astype(np.intc)
        iterate(
            start, row, matrix.data, cost, upper, table.at_least, least, most,
            primal_step, dual_step, self._x, self.dual, _STEPS,
        )  # fmt: skip
        self._activity, self._value = self._x @ matrix, float(cost @ self._x)
        return int(matrix.nnz * 2 * _STEPS)

    @property
    def relaxed(self) -> Relaxed:
        opening, use = np.split(self._x, [self._network.depots])
        used = np.flatnonzero(use > _LEAST_USE)
        return Relaxed(
            self._network, self._value, self.dual, opening, self.routes[used], use[used], False
        )

    def cheapest_routes(self, most: int) -> Routes:
        return self.routes[self._by_merit()[:most]]

    def _by_merit(self) -> Indices:
        """Order the routes: those in use by their values, then the others by reduced cost."""
        routes, prices = self.routes, self.table.prices(self.dual)
        reduced = prices.reduced_costs(routes.depot, routes.start, routes.stops)
        return np.lexsort([reduced, -self._x[self._network.depots :]])

    def renew_routes(self, routes: Routes, most: int) -> None:
        """Keep the `most` best routes, and add those of these and of the incumbent that are new.

        With the incumbent's routes the master has a solution, which keeps its duals bounded.
        """
        network, solution = self._network, self._network.prepared.run.solution
        kept = self._by_merit()[:most]
        incumbent = Routes.of(solution.routes if solution else ())
        joined = Routes.joined([self.routes[kept], incumbent, routes])
        use = np.append(self._x[network.depots + kept], np.zeros(len(joined) - len(kept)))
        first = np.sort(np.unique(self._keys(joined), return_index=True)[1])
        self.routes, self._x = joined[first], np.append(self._x[: network.depots], use[first])

    def _keys(self, routes: Routes) -> Floats:
        """Hash each route by its legs, in either direction if the problem is symmetric."""
        network = self._network
        leaving, arriving = np.random.default_rng(0).integers(
            2**20, size=(2, len(network.prepared.distance))
        )
        arriving = leaving if network.resources.is_symmetric else arriving
        before, place = routes.places(network.depots)
        last = leaving[place[routes.start[1:] - 1]] * arriving[routes.depot]
        keys: Floats = routes.totals(leaving[before] * arriving[place]) + last
        return keys

    def renew_cuts(self, cuts: Sequence[Row]) -> None:
        """Just after `improve`, drop the slack cuts, and add those of these that are new."""
        is_slack = (self.dual == 0) & (self._activity > self.table.at_least + _SLACK)
        kept = np.flatnonzero(~(is_slack & [row.is_cut for row in self.table.rows]))
        rows = [self.table.rows[at] for at in kept]
        known = set(map(key_of, rows))
        cuts = [cut for cut in cuts if key_of(cut) not in known]
        rows += cuts
        self.table = RowTable(self._network, self._totals, rows)
        self.dual = np.append(self.dual[kept], np.zeros(len(cuts)))
