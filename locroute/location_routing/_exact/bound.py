"""The Lagrangian bound, which holds for any duals and so does not rest on the LP being solved."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.pricing.prices import Prices
from locroute_kernels.states import CLOSED, FREE, OPEN

from .network import Network
from .pricing import Priced
from .row_table import RowTable

_ROUNDING = 1e-12
"""The part of the duals' size that covers the rounding errors in all sums."""


class Certificate(NamedTuple):
    """Duals with their bound. A solution of the node costs at least

    `bound` + what it departs from the best y by, at `opening` + the reduced cost of any one route.
    """

    bound: float
    opening: Floats
    """Shape (depots,). The reduced cost of each y_k, with the most that its routes could gain."""
    prices: Prices

    def route_limits(self, state: States, cutoff: float) -> Floats:
        """Return for each depot the reduced cost from which a route cannot beat the cutoff."""
        limits: Floats = cutoff - self.bound - np.where(state == FREE, self.opening.clip(0), 0)
        return limits

    def fixed(self, state: States, cutoff: float) -> States:
        """Return the state with those depots fixed whose other value cannot beat the cutoff."""
        is_settled = (state == FREE) & (self.bound + np.abs(self.opening) >= cutoff)
        return np.where(is_settled, np.where(self.opening > 0, CLOSED, OPEN), state).astype(np.int8)


def certify(
    network: Network, table: RowTable, state: States, dual: Floats, prices: Prices, priced: Priced
) -> Certificate:
    """Bound a node, after exact pricing at these duals. Every solution costs at least

        dual @ at_least + sum_k reduced_k y_k + the sum of its routes' reduced costs,

    where reduced_k is the reduced cost of y_k. The last sum is bounded in two ways, and the better
    counts. Depot k runs at most most_routes_k y_k routes. And there are at most as many routes as
    customers, of which few can be long.
    """
    reduced = network.prepared.problem.depot_fixed_cost - table.of_openings @ dual
    size = np.abs(dual) @ (1 + np.abs(table.at_least) + abs(table.of_openings).sum(axis=0))
    long, short = network.most_long_routes, network.customers - network.most_long_routes
    found = []
    for opening, of_routes in [
        (reduced + network.most_routes * priced.least, 0.0),
        (reduced, long * priced.least.min() + short * priced.least_short),
    ]:
        bound = dual @ table.at_least + _best_openings(opening, state) + of_routes
        found.append(Certificate(float(bound - _ROUNDING * (size + abs(bound))), opening, prices))
    return max(found, key=lambda certificate: certificate.bound)


def dual_value(network: Network, table: RowTable, state: States, dual: Floats) -> float:
    """Return the bound that these duals would give if no route had a negative reduced cost."""
    reduced = network.prepared.problem.depot_fixed_cost - table.of_openings @ dual
    return float(dual @ table.at_least) + _best_openings(reduced, state)


def _best_openings(opening: Floats, state: States) -> float:
    """Return the least of opening @ y over the y that agree with the state."""
    return float(opening[(state == OPEN) | ((state == FREE) & (opening < 0))].sum())
