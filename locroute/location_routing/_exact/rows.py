"""The rows of the master problem.

The master has a variable for each route, and y_k for opening depot k. Every row is an inequality
"... >= at_least", except that the first rows, which visit each customer once, are equations.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from locroute_kernels.arrays import Floats, Indices, Mask

from .._routes import Routes
from .network import Network


@dataclass(frozen=True, eq=False)
class LinearRow:
    """A weighted sum of `Totals`."""

    totals: Indices
    weights: Floats
    at_least: float
    is_cut: bool = True
    """Whether it may be dropped once it is slack."""


@dataclass(frozen=True, eq=False)
class CutsetRow:
    """`sign` times the number of times that routes enter a set of customers."""

    member: Mask
    sign: int
    at_least: float
    is_cut: bool = True
    depots: Mask | None = None
    """Those whose routes count, if not all do."""


@dataclass(frozen=True, eq=False)
class SubsetRow:
    """Minus the routes' pairs of visits to a set, between which they stay within its memory."""

    member: Mask
    memory: Mask
    at_least: float
    is_cut: bool = True


@dataclass(frozen=True, eq=False)
class LoadRow:
    """`parts` times y_k, less the number of the `steps` that each route of depot k carries."""

    depot: int
    parts: int
    steps: Floats
    """Rising loads."""
    at_least: float = 0
    is_cut: bool = True


type Row = LinearRow | CutsetRow | SubsetRow | LoadRow


def key_of(row: Row) -> tuple[object, ...]:
    """Return something hashable that is equal for equal rows."""
    return tuple(
        value.tobytes() if isinstance(value, np.ndarray) else value for value in vars(row).values()
    )


class Totals:
    """Numbers the quantities of a solution that a `LinearRow` can weigh."""

    def __init__(self, depots: int, customers: int) -> None:
        index = np.arange(depots * (customers + 2)).reshape(depots, -1)
        self.count = index.size
        self.visits: Indices = index[:, :customers]
        """Shape (depots, customers). The visits of each depot's routes to each customer."""
        self.routes: Indices = index[:, customers]
        """Shape (depots,). The number of each depot's routes."""
        self.opening: Indices = index[:, customers + 1]
        """Shape (depots,). The y_k."""

    def of_routes(self, routes: Routes) -> sparse.csr_array:
        """Return shape (routes, totals): what each route adds to them."""
        visits = self.visits[routes.depot[routes.route_of_stop], routes.stops]
        totals = np.insert(visits, routes.start[:-1], self.routes[routes.depot])
        start = routes.start + np.arange(len(routes) + 1)
        return sparse.csr_array((np.ones(len(totals)), totals, start), (len(routes), self.count))


def linear_row(
    *terms: tuple[ArrayLike, ArrayLike], at_least: float, is_cut: bool = True
) -> LinearRow:
    """Make a row from pairs of some `Totals` and their weights, which are broadcast together."""
    totals = [np.ravel(total) for total, _ in terms]
    weights = [
        np.full(len(each), weight, float) for each, (_, weight) in zip(totals, terms, strict=True)
    ]
    return LinearRow(np.concatenate(totals), np.concatenate(weights), at_least, is_cut)


def model_rows(network: Network, totals: Totals) -> list[Row]:
    """Return the rows that every master has.

        sum_k visits_kj = 1                         for each customer j
        sum_j demand_j visits_kj <= capacity_k y_k  for each depot k
        routes_k <= most_routes_k y_k
        routes_k >= y_k                             unless a site rule could need k to be idle
        sum_k routes_k >= the fewest routes

    and the site rules. Some optimum opens no idle depot that no rule needs, hence the fourth.
    """
    prepared, y = network.prepared, totals.opening
    stated: list[tuple[list[tuple[ArrayLike, ArrayLike]], float]] = [
        ([(visits, 1)], 1) for visits in totals.visits.T
    ]
    for depot in range(network.depots):
        share = np.minimum(prepared.demand / max(network.depot_load[depot], 1), 1)
        stated.append(([(y[depot], 1), (totals.visits[depot], -share)], 0))
    for depot in range(network.depots):
        stated.append(([(y[depot], network.most_routes[depot]), (totals.routes[depot], -1)], 0))
        if not prepared.rules.may_idle[depot]:
            stated.append(([(totals.routes[depot], 1), (y[depot], -1)], 0))
    stated.append(([(totals.routes, 1)], prepared.fewest_routes))
    if prepared.has_rules:
        rule, depots, weight, limit = prepared.rules.all.rows.scaled()
        ends = np.searchsorted(rule, np.arange(len(limit) + 1))
        for first, end, most in zip(ends, ends[1:], limit, strict=False):
            stated.append(([(y[depots[first:end]], -weight[first:end])], -most))
    return [linear_row(*terms, at_least=least, is_cut=False) for terms, least in stated]
