"""Algorithm 2.1, which rounds a solution of RLR1 to one tour a depot."""

from typing import TYPE_CHECKING

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.routing.tours import Tours

from .._prepare import Prepared
from .capacities import Capacities

if TYPE_CHECKING:
    from .rlr1 import Fractional


def rounded(
    prepared: Prepared, capacities: Capacities, lp: Fractional, epsilon: float, repair: bool
) -> Tours:
    """Give each customer to the open depot with the highest ratio (2.16). It may be overloaded."""
    problem, capacity = prepared.problem, capacities.each
    is_open = (lp.opening > epsilon) | (lp.opening == lp.opening.max())
    ratio = np.where(is_open[:, None], lp.arriving / np.maximum(lp.opening, 1e-9)[:, None], -1)
    assigned = ratio.argmax(axis=0)
    if repair and (np.bincount(assigned, prepared.demand, len(capacity)) > capacity).any():
        assigned = _within_capacities(prepared, is_open, ratio)
        is_open[assigned] = True
    tours = Tours(
        prepared.distance, prepared.demand, capacity, problem.depot_fixed_cost, problem.route_cost
    )
    for customer, depot in enumerate(assigned):
        tours.add(depot, prepared.depots + customer)
    spare = capacity[is_open].sum() - capacities.least_total
    for depot in np.setdiff1d(np.flatnonzero(is_open), assigned).tolist():
        if capacity[depot] <= spare:
            spare -= capacity[depot]
        else:
            tours.open(depot)
    return tours


def _within_capacities(prepared: Prepared, is_open: Mask, ratio: Floats) -> Indices:
    """Assign the customers again, the largest first, each to the best depot that has room for it.

    Where no open depot has room, the cheapest closed one that has is opened.
    """
    room, assigned = prepared.capacity.copy(), np.empty(prepared.customers, np.intp)
    cost_to_open = np.where(is_open, 0, prepared.problem.depot_fixed_cost)
    for customer in np.argsort(-prepared.demand, kind="stable"):
        overload = np.maximum(prepared.demand[customer] - room, 0)
        depot = assigned[customer] = np.lexsort([-ratio[:, customer], cost_to_open, overload])[0]
        room[depot] -= prepared.demand[customer]
        cost_to_open[depot] = 0
    return assigned
