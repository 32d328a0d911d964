"""The restricted master problem of one node: its rows, its routes and their LP."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.states import CLOSED, OPEN

from ..._core.highs import Basis, MasterProgram
from ..._core.model import Model, Rows
from .._routes import Routes
from .network import Network
from .row_table import RowTable
from .rows import Row, Totals

INTEGRAL = 1e-6
"""A value this near to a whole number counts as that."""
FRACTIONAL = 1e-4
"""A value this far from one is worth branching on."""
_SCALE = 256
"""The LP's costs are scaled as if its value were this much smaller than the penalty."""


class Snapshot(NamedTuple):
    """All that it takes to set a master up again. Nodes share it, so it is never changed."""

    rows: tuple[Row, ...]
    routes: Routes
    centre: Floats
    basis: Basis | None = None


@dataclass(frozen=True, eq=False)
class Relaxed:
    """An optimum of the restricted master."""

    network: Network
    value: float
    dual: Floats
    opening: Floats
    """Shape (depots,). The y_k."""
    routes: Routes
    """Those that it uses."""
    use: Floats
    """Shape (routes,). Their values."""
    is_feasible: bool
    """Whether it does without the artificial variables."""

    @property
    def is_integral(self) -> bool:
        return self.is_feasible and bool((np.abs(self.use - self.use.round()) < FRACTIONAL).all())

    @functools.cached_property
    def route_counts(self) -> Floats:
        """Shape (depots,)."""
        return np.bincount(self.routes.depot, self.use, self.network.depots).astype(float)

    @functools.cached_property
    def visits(self) -> Floats:
        """Shape (depots, customers)."""
        route, shape = self.routes.route_of_stop, (self.network.depots, self.network.customers)
        visits = np.zeros(shape)
        np.add.at(visits, (self.routes.depot[route], self.routes.stops), self.use[route])
        return visits

    def edge_flows(self, depots: Mask | None = None) -> Floats:
        """Return shape (customers, customers): the flow of all or some depots, both ways."""
        use = self.use if depots is None else self.use * depots[self.routes.depot]
        flow, before = (
            np.zeros((self.network.customers + 1,) * 2),
            self.network.legs_of(self.routes)[0],
        )
        np.add.at(flow, (before, self.routes.stops), use[self.routes.route_of_stop])
        return flow[:-1, :-1] + flow[:-1, :-1].T


class Master:
    """The LP's columns are the y_k, then artificial variables, then the routes.

    Each customer has two artificial variables, for too few visits and for too many, whose costs box
    its dual in. One more meets all other rows. So the LP always has a solution, and a node without
    one shows itself by a bound that rises with their `penalty`.
    """

    def __init__(
        self, network: Network, totals: Totals, start: Snapshot, state: States, penalty: float
    ) -> None:
        self._network, self._totals, self.penalty = network, totals, penalty
        self.table, self.routes = RowTable(network, totals, start.rows), start.routes
        self.centre = start.centre
        """Shape (rows,). The duals that seem best so far, towards which others are drawn."""
        depots, customers = network.depots, network.customers
        self._first_route = depots + 2 * customers + 1
        self._is_banned = np.zeros(len(self.routes), bool)
        fixed_cost = network.prepared.problem.depot_fixed_cost
        cost = np.concatenate(
            [fixed_cost, np.full(2 * customers + 1, penalty), network.costs(self.routes)]
        )
        lower, upper = np.zeros(len(cost)), np.full(len(cost), np.inf)
        lower[:depots], upper[:depots] = state == OPEN, state != CLOSED
        model = Model(
            cost, lower, upper, self._lp_rows(self.table, customers),
            objective_scale=penalty / _SCALE, has_big_m=True,
        )  # fmt: skip
        self.lp = MasterProgram(model, network.prepared.run, start.basis)

    def _lp_rows(self, table: RowTable, equations: int) -> Rows:
        """Return the table's rows on the LP's columns. The first so many visit the customers."""
        least_left = table.of_openings.minimum(0).sum(axis=0)
        shortfall = np.maximum(table.at_least - least_left, 0)
        shortfall[:equations] = 0
        visiting = sparse.eye_array(self._network.customers, len(table), format="csr")
        columns = [
            table.of_openings,
            visiting if equations else sparse.csr_array(visiting.shape),
            -visiting if equations else sparse.csr_array(visiting.shape),
            sparse.csr_array(shortfall[None]),
            table.coefficients(self.routes),
        ]
        upper = np.where(np.arange(len(table)) < equations, table.at_least, np.inf)
        return Rows(sparse.vstack(columns, format="csr").T.tocsr(), table.at_least, upper)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.table.rows, self.routes, self.centre, self.lp.basis())

    def solve(self) -> Relaxed | None:
        """Return None if the run has stopped, or HiGHS has failed."""
        if (found := self.lp.solve()) is None:
            return None
        depots, customers = self._network.depots, self._network.customers
        found.dual[customers:] = found.dual[customers:].clip(0)
        use = found.x[self._first_route :]
        used = np.flatnonzero(use > INTEGRAL)
        is_feasible = bool(found.x[depots : self._first_route].max() < 1e-9)
        return Relaxed(
            self._network, found.value, found.dual, found.x[:depots], self.routes[used], use[used],
            is_feasible,
        )  # fmt: skip

    def add_routes(self, routes: Routes) -> None:
        self.lp.add_columns(self._network.costs(routes), self.table.coefficients(routes))
        self.routes = Routes.joined([self.routes, routes])
        self._is_banned = np.append(self._is_banned, np.zeros(len(routes), bool))

    def add_rows(self, rows: Sequence[Row]) -> None:
        if rows:
            self.lp.add_rows(self.lp_rows(rows))
            self.table = RowTable(self._network, self._totals, [*self.table.rows, *rows])
            self.centre = np.append(self.centre, np.zeros(len(rows)))

    def lp_rows(self, rows: Sequence[Row]) -> Rows:
        """Return further rows as the LP would hold them."""
        return self._lp_rows(RowTable(self._network, self._totals, rows), 0)

    def set_state(self, state: States) -> None:
        """Fix the depots that are OPEN or CLOSED."""
        lower, upper = (state == OPEN).astype(float), (state != CLOSED).astype(float)
        self.lp.set_bounds(np.arange(len(state)), lower, upper)

    def set_box(self, radius: float) -> None:
        """Keep the customers' duals within this distance of the centre, and under the penalty."""
        centre = self.centre[: self._network.customers].clip(-self.penalty, self.penalty)
        cost = np.append(centre + radius, radius - centre).clip(max=self.penalty)
        self.lp.set_costs(self._network.depots + np.arange(len(cost)), cost)

    def ban(self, routes: Mask) -> None:
        """Fix these routes at 0. They go at the next `prune_routes`, once they are not basic."""
        if len(new := np.flatnonzero(routes & ~self._is_banned)):
            self.lp.set_bounds(self._first_route + new, np.zeros(len(new)), np.zeros(len(new)))
            self._is_banned |= routes

    def prune_routes(self, dual: Floats, most: int) -> None:
        """Just after a solve, keep about `most` routes: the basic ones, and the next cheapest."""
        routes = self.routes
        reduced = self.table.prices(dual).reduced_costs(routes.depot, routes.start, routes.stops)
        reduced[self._is_banned] = np.inf
        is_kept = self.lp.basic()[0][self._first_route :]
        is_kept[np.argsort(reduced, kind="stable")[: min(most, np.sum(~self._is_banned))]] = True
        if not is_kept.all():
            self.lp.delete_columns(self._first_route + np.flatnonzero(~is_kept))
            self.routes, self._is_banned = routes[is_kept], self._is_banned[is_kept]

    def drop_slack_cuts(self) -> None:
        """Just after a solve, delete the cuts that do not bind."""
        is_slack = self.lp.basic()[1] & np.array([row.is_cut for row in self.table.rows])
        if is_slack.any():
            self.lp.delete_rows(np.flatnonzero(is_slack))
            kept = [self.table.rows[at] for at in np.flatnonzero(~is_slack)]
            self.table = RowTable(self._network, self._totals, kept)
            self.centre = self.centre[~is_slack]
