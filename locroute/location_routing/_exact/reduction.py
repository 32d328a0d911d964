"""Taking from a node the arcs and routes whose reduced costs exceed its gap."""

import math

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.pricing.prices import Prices
from locroute_kernels.states import CLOSED

from .._routes import Routes
from .bound import Certificate
from .column_generation import ColumnGeneration
from .master import Master, Snapshot
from .node import Subproblem
from .pricing import Labelling
from .rows import Row, SubsetRow

_SHRINKAGE = 0.7
"""Arcs are eliminated, and a list that was too long is tried, again at this part of the gap."""
_WIDEST_GAP = 0.5
"""In mean lengths of a route. With a wider one hardly an arc can go."""
_ELIMINATION_WORK = 10
"""As a multiple of an exact pricing."""
_LEAST_WORK = 20_000_000
_MOST_ARCS_FOR_LISTING = 25
"""For each customer and depot."""
_MOST_LISTED = 100_000
_LISTING_WORK = 200_000_000
"""For one depot."""


class Reduction:
    """One serves the whole tree: a gap at which listing fails in one node is too wide in others."""

    def __init__(self, labelling: Labelling) -> None:
        self._labelling, self._network = labelling, labelling.network
        self._listing_gap = math.inf

    def reduce(
        self, node: Subproblem, master: Master, generation: ColumnGeneration,
        certificate: Certificate, cutoff: float,
    ) -> Snapshot | None:  # fmt: skip
        """If the node's routes can now be listed, do so, and return a new master for them."""
        limits, gap = certificate.route_limits(node.state, cutoff), cutoff - certificate.bound
        prices, network = certificate.prices, self._network
        if node.listed is not None:
            is_kept = self._are_of_use(node.listed, node, prices, limits)
            if is_kept.sum() < _SHRINKAGE * len(is_kept):  # or else nodes go on sharing one list
                node.listed = node.listed[is_kept]
            master.ban(~self._are_of_use(master.routes, node, prices, limits))
            return None
        relaxed, depots = generation.relaxed, np.flatnonzero(node.state != CLOSED)
        length = np.average(network.costs(relaxed.routes), weights=relaxed.use)
        if gap >= min(_SHRINKAGE * node.reduced_at, _WIDEST_GAP * length):
            return None
        work = _LEAST_WORK + _ELIMINATION_WORK * generation.exact_work // len(depots)
        with network.prepared.run.phase("elimination"):
            arcs = generation.arcs = self._labelling.useful_arcs(
                prices, generation.arcs, depots, limits, work
            )
        node.packed_arcs, node.reduced_at = np.packbits(arcs), gap
        master.ban(~network.keep_to(master.routes, arcs))
        if (
            gap >= self._listing_gap
            or arcs.sum() > _MOST_ARCS_FOR_LISTING * network.customers * len(depots)
        ):
            return None
        with network.prepared.run.phase("enumeration"):
            node.listed = self._labelling.enumerate(
                prices, arcs, depots, limits, master.table.rows, _MOST_LISTED, _LISTING_WORK
            )
        if node.listed is None:
            self._listing_gap = _SHRINKAGE * gap
            return None
        self._listing_gap = max(self._listing_gap, 1.1 * gap)
        listed = node.listed
        reduced = prices.reduced_costs(listed.depot, listed.start, listed.stops)
        first = listed[np.argsort(reduced, kind="stable")[: generation.routes_kept]]
        return Snapshot(tuple(map(_with_full_memory, master.table.rows)), first, master.centre)

    def _are_of_use(self, routes: Routes, node: Subproblem, prices: Prices, limits: Floats) -> Mask:
        network, may_open = self._network, node.state != CLOSED
        reduced = prices.reduced_costs(routes.depot, routes.start, routes.stops)
        load = routes.totals(network.prepared.demand[routes.stops])
        is_of_use: Mask = may_open[routes.depot] & (reduced < limits[routes.depot])
        is_of_use &= load >= network.least_loads(np.flatnonzero(may_open))[routes.depot]
        return is_of_use


def _with_full_memory(row: Row) -> Row:
    """A limited memory serves only the labels, and weakens the cut."""
    if isinstance(row, SubsetRow):
        return SubsetRow(row.member, np.ones_like(row.memory), row.at_least)
    return row
