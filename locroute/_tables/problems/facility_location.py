"""`FacilityLocation` out of a scenario's tables."""

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core.matrices import Matrix
from ...facility_location import FacilityLocation
from .. import columns
from ..costs import cost_keys, has_no_pair, tariff_of
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..place_table import PlaceTable, key_or_column, read_places
from ..roads import ROAD_KEYS
from ..rules import RULE_KEYS, site_rules
from ..scenario import Scenario
from ..shipping import shipping_costs
from ..sparse_shipping import sparse_costs, sparse_if_it_pays


def build(scenario: Scenario) -> FacilityLocation:
    scenario.expect(
        "customers sites",
        f"{cost_keys('')} {FORCED_KEYS} {RULE_KEYS} {ROAD_KEYS} "
        "max_distance single_source unmet_cost",
    )
    customers = read_places(scenario, "customers", columns.DEMAND, optional=[columns.UNMET_COST])
    sites = read_places(
        scenario,
        "sites",
        columns.CAPACITY,
        columns.FIXED_COST,
        optional=[columns.UNIT_COST],
        others=FORCED_COLUMNS,
    )
    demand = customers.values["demand"]
    unmet_cost = key_or_column(
        scenario, customers, columns.UNMET_COST, customers.values.get("unmet_cost")
    )
    # A customer with an empty cell must be served.
    given = np.broadcast_to(np.inf if unmet_cost is None else unmet_cost, demand.shape)
    price = np.where(np.isnan(given), np.inf, given)
    return FacilityLocation(
        demand=demand,
        capacity=sites.values["capacity"],
        fixed_cost=sites.values["fixed_cost"],
        unit_cost=_unit_cost(scenario, customers, sites, price),
        customers=customers.places,
        sites=sites.places,
        site_rules=site_rules(scenario, "", sites),
        single_source=scenario.given.get("single_source", False),
        unmet_cost=None if unmet_cost is None else price,
        **forced_sites(scenario, "", sites),
    )._priced_by(tariff_of(scenario, "", sites))


def _unit_cost(
    scenario: Scenario, customers: PlaceTable, sites: PlaceTable, unmet_cost: Floats
) -> Matrix:
    if (listed := sparse_costs(scenario, customers, sites)) is not None:
        return listed
    costs, demand = shipping_costs(scenario, "", customers, sites), customers.values["demand"]
    largest = np.maximum(costs.row_maxima(), np.where(unmet_cost < np.inf, unmet_cost, 0))
    most_cost = float(sites.values["fixed_cost"].sum() + demand @ largest)
    settled = costs.settled(most_cost, customers, has_no_pair(demand * np.isinf(unmet_cost)))
    return sparse_if_it_pays(scenario, settled)
