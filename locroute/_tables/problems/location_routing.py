"""`LocationRouting` out of a scenario's tables."""

import numpy as np

from locroute_kernels.arrays import Mask

from ..._core import validate
from ...location_routing import LocationRouting
from .. import columns
from ..costs import cost_keys, costs_among
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..scenario import Scenario


def build(scenario: Scenario) -> LocationRouting:
    scenario.expect(
        "depots customers", f"vehicle_capacity route_cost {cost_keys('')} {FORCED_KEYS}"
    )
    depots = read_places(
        scenario, "depots", columns.CAPACITY, columns.FIXED_COST, others=FORCED_COLUMNS
    )
    customers = read_places(scenario, "customers", columns.DEMAND)
    legs, count = costs_among(scenario, depots, customers), len(depots.names)
    route_cost = validate.number("route_cost", scenario.given.get("route_cost", 0))
    # A plan leaves each customer once, and has at most one route for each customer.
    longest = legs.row_maxima()
    most_cost = depots.values["fixed_cost"].sum() + longest[count:].sum()
    most_cost += len(customers.names) * (route_cost + longest[:count].max())
    distance = legs.settled(
        most_cost,
        customers,
        lambda is_usable: ~(_reached(is_usable, count) & _reached(is_usable.T, count)),
    )
    return LocationRouting(
        distance=distance,
        demand=customers.values["demand"],
        depot_capacity=depots.values["capacity"],
        depot_fixed_cost=depots.values["fixed_cost"],
        vehicle_capacity=scenario.given.get("vehicle_capacity"),
        route_cost=route_cost,
        depots=depots.places,
        customers=customers.places,
        **forced_sites(scenario, "", depots),
    )


def _reached(is_usable: Mask, depots: int) -> Mask:
    """Return the customers to whom the usable legs lead from some depot."""
    is_reached = frontier = np.arange(len(is_usable)) < depots
    while frontier.any():
        frontier = is_usable[frontier].any(axis=0) & ~is_reached
        is_reached = is_reached | frontier
    return is_reached[depots:]
