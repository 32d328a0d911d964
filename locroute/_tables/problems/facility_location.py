"""`FacilityLocation` out of a scenario's tables."""

from ...facility_location import FacilityLocation
from .. import columns
from ..costs import cost_keys, costs_between
from ..forcing import FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..scenario import Scenario


def build(scenario: Scenario) -> FacilityLocation:
    scenario.expect("customers sites", f"{cost_keys('')} {FORCED_KEYS}")
    customers = read_places(scenario, "customers", columns.DEMAND)
    sites = read_places(scenario, "sites", columns.CAPACITY, columns.FIXED_COST)
    unit_cost = costs_between(scenario, "", customers, sites, columns.COST)
    return FacilityLocation(
        demand=customers.values["demand"],
        capacity=sites.values["capacity"],
        fixed_cost=sites.values["fixed_cost"],
        unit_cost=unit_cost,
        customers=customers.places,
        sites=sites.places,
        **forced_sites(scenario, "", sites),
    )
