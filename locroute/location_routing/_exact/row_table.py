"""What the master's rows mean for a route: its coefficients in them, and the prices it pays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.pricing.coefficients import entries, pairs
from locroute_kernels.pricing.prices import Prices

from .._routes import Routes
from .network import Network
from .rows import CutsetRow, LinearRow, LoadRow, Row, SubsetRow, Totals

_NO_TERMS = LinearRow(np.empty(0, np.intp), np.empty(0), 0)


class RowTable:
    """Some rows, in the arrays from which routes get their coefficients and their prices."""

    def __init__(self, network: Network, totals: Totals, rows: Sequence[Row]) -> None:
        self._network, self._totals, self.rows = network, totals, tuple(rows)
        self.at_least: Floats = np.array([row.at_least for row in rows], float)
        self._load_rows = list(zip(*self._of_kind(LoadRow), strict=True))
        linear = [self._linear_part(row) for row in rows]
        start = np.array([0, *(len(row.totals) for row in linear)])
        self._weights = sparse.csr_array(
            (
                np.concatenate([np.empty(0), *(row.weights for row in linear)]),
                np.concatenate([np.empty(0, np.intp), *(row.totals for row in linear)]),
                start.cumsum(),
            ),
            (len(rows), totals.count),
        ).T.tocsr()
        """Shape (totals, rows)."""
        self.of_openings: sparse.csr_array = self._weights[totals.opening]
        """Shape (depots, rows). The coefficients of the y_k."""
        cutsets, self._cutsets = self._of_kind(CutsetRow)
        self._sign = np.array([row.sign for row in cutsets], float)
        self.depot_cutsets = [
            (at, row.depots) for at, row in enumerate(cutsets) if row.depots is not None
        ]
        """Each one's position among the cutsets, and its depots."""
        self._cutset_member = self._stacked([row.member for row in cutsets])
        subsets, self.subsets = self._of_kind(SubsetRow)
        self._subset_member = self._stacked([row.member for row in subsets])
        self._subset_memory = self._stacked([row.memory for row in subsets])

    def __len__(self) -> int:
        return len(self.rows)

    def _of_kind[KindT: (CutsetRow, SubsetRow, LoadRow)](
        self, kind: type[KindT]
    ) -> tuple[list[KindT], Indices]:
        at = np.flatnonzero([isinstance(row, kind) for row in self.rows])
        return [row for row in self.rows if isinstance(row, kind)], at

    def _linear_part(self, row: Row) -> LinearRow:
        if isinstance(row, LoadRow):
            return LinearRow(self._totals.opening[[row.depot]], np.array([row.parts], float), 0)
        return row if isinstance(row, LinearRow) else _NO_TERMS

    def _stacked(self, masks: list[Mask]) -> Mask:
        """Return shape (customers, masks)."""
        return np.ascontiguousarray(np.array(masks, bool).reshape(-1, self._network.customers).T)

    def coefficients(self, routes: Routes) -> sparse.csr_array:
        """Return shape (routes, rows)."""
        matrix: sparse.csr_array = self._totals.of_routes(routes) @ self._weights
        if len(self._cutsets) + len(self.subsets) + len(self._load_rows):
            counts = np.hstack(
                [
                    entries(routes.start, routes.stops, self._cutset_member),
                    pairs(routes.start, routes.stops, self._subset_member, self._subset_memory),
                    self._steps_reached(routes),
                ]
            )
            for cutset, depots in self.depot_cutsets:
                counts[:, cutset] *= depots[routes.depot]
            at = np.flatnonzero(counts != 0)
            route, cut = np.divmod(at, counts.shape[1])
            sign = np.append(self._sign, np.full(counts.shape[1] - len(self._sign), -1))
            row = np.array([*self._cutsets, *self.subsets, *(at for _, at in self._load_rows)])
            start = np.searchsorted(route, np.arange(len(routes) + 1))
            parts = counts.ravel()[at] * sign[cut], row[cut], start
            matrix = matrix + sparse.csr_array(parts, matrix.shape)
        return matrix

    def _steps_reached(self, routes: Routes) -> NDArray[np.int16]:
        """Return shape (routes, load rows)."""
        counts = np.zeros((len(routes), len(self._load_rows)), np.int16)
        load = routes.totals(self._network.prepared.demand[routes.stops])
        for column, (row, _) in zip(counts.T, self._load_rows, strict=True):
            column[:] = np.searchsorted(row.steps, load, "right") * (routes.depot == row.depot)
        return counts

    def prices(self, dual: Floats) -> Prices:
        """Turn the rows' duals into what a route pays and earns."""
        prepared, totals, earned = self._network.prepared, self._totals, self._weights @ dual
        departure = prepared.problem.route_cost - earned[totals.routes]
        prices = Prices(prepared.distance, earned[totals.visits], departure)
        paid = dual[self._cutsets] * self._sign
        for cutset, depots in self.depot_cutsets:
            if paid[cutset]:
                prices.add_depot_cutset(self._cutset_member[:, cutset].copy(), depots, paid[cutset])
                paid[cutset] = 0
        prices.add_cutsets(np.ascontiguousarray(self._cutset_member.T[paid != 0]), paid[paid != 0])
        if (is_active := dual[self.subsets] > 0).any():
            member, memory = (
                np.ascontiguousarray(masks.T[is_active])
                for masks in (self._subset_member, self._subset_memory)
            )
            prices.set_subset_rows(member, memory, dual[self.subsets][is_active])
        active = [(row, dual[at]) for row, at in self._load_rows if dual[at] > 0]
        for depot in {row.depot for row, _ in active}:
            steps = [
                (load, price) for row, price in active if row.depot == depot for load in row.steps
            ]
            load, price = np.array(sorted(steps)).T.copy()
            prices.set_load_steps(depot, prepared.demand, load, price.cumsum())
        return prices
