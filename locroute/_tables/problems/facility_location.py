"""`FacilityLocation` out of a scenario's tables."""

from ...facility_location import FacilityLocation
from .. import columns
from ..costs import cost_keys, costs_between, has_no_pair
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..scenario import Scenario


def build(scenario: Scenario) -> FacilityLocation:
    scenario.expect("customers sites", f"{cost_keys('')} {FORCED_KEYS}")
    customers = read_places(scenario, "customers", columns.DEMAND)
    sites = read_places(
        scenario, "sites", columns.CAPACITY, columns.FIXED_COST, others=FORCED_COLUMNS
    )
    demand, fixed_cost = customers.values["demand"], sites.values["fixed_cost"]
    costs = costs_between(scenario, "", customers, sites, columns.COST)
    most_cost = fixed_cost.sum() + demand @ costs.row_maxima()
    return FacilityLocation(
        demand=demand,
        capacity=sites.values["capacity"],
        fixed_cost=fixed_cost,
        unit_cost=costs.settled(most_cost, customers, has_no_pair(demand)),
        customers=customers.places,
        sites=sites.places,
        **forced_sites(scenario, "", sites),
    )
