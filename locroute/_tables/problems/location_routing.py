"""`LocationRouting` out of a scenario's tables."""

from ...location_routing import LocationRouting
from .. import columns
from ..costs import cost_keys, costs_among
from ..forcing import FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..scenario import Scenario


def build(scenario: Scenario) -> LocationRouting:
    scenario.expect(
        "depots customers", f"vehicle_capacity route_cost {cost_keys('')} {FORCED_KEYS}"
    )
    depots = read_places(scenario, "depots", columns.CAPACITY, columns.FIXED_COST)
    customers = read_places(scenario, "customers", columns.DEMAND)
    distance = costs_among(scenario, depots, customers)
    return LocationRouting(
        distance=distance,
        demand=customers.values["demand"],
        depot_capacity=depots.values["capacity"],
        depot_fixed_cost=depots.values["fixed_cost"],
        vehicle_capacity=scenario.given.get("vehicle_capacity"),
        route_cost=scenario.given.get("route_cost", 0),
        depots=depots.places,
        customers=customers.places,
        **forced_sites(scenario, "", depots),
    )
