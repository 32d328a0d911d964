"""A guess at the root's duals, around which column generation begins."""

import numpy as np

from locroute_kernels.arrays import Floats

from .network import Network

_NEAREST = 3
_DETOUR = 0.8
"""What one more stop adds to a route, in distances to its nearest few places."""
_MOST_OVER_USUAL = 20
"""A customer's dual is cut to so many times the median, lest a big-M cost set it."""


def first_duals(network: Network, rows: int) -> Floats:
    """Return the duals of so many `model_rows`.

    Each depot's capacity is priced at its fixed cost. A customer pays its share of that and of a
    full vehicle's trip, at the depot where they are least, and a detour.
    """
    prepared, depots, customers = network.prepared, network.depots, network.customers
    distance, fixed_cost = prepared.distance, prepared.problem.depot_fixed_cost
    trips = distance[:depots, depots:].T + distance[depots:, :depots] + prepared.problem.route_cost
    for_a_unit = trips / network.route_load.clip(1) + fixed_cost / network.depot_load.clip(1)
    inward = np.where(np.eye(len(distance)), np.inf, distance)[:, depots:]
    nearest = np.sort(inward, axis=0)[: min(_NEAREST, len(distance) - 1)]
    visit = prepared.demand * for_a_unit.min(axis=1) + _DETOUR * nearest.mean(axis=0)
    dual = np.zeros(rows)
    dual[:customers] = visit.clip(max=_MOST_OVER_USUAL * np.median(visit))
    dual[customers : customers + depots] = fixed_cost
    return dual
