"""`WasteDisposal` out of a scenario's tables."""

from ...waste_disposal import WasteDisposal
from .. import columns
from ..costs import cost_keys, has_no_pair, tariff_of
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..roads import ROAD_KEYS
from ..rules import RULE_KEYS, site_rules
from ..scenario import Scenario
from ..shipping import shipping_costs


def build(scenario: Scenario) -> WasteDisposal:
    of_sites = f"{FORCED_KEYS} {RULE_KEYS}".split()
    keys = [f"{kind}_{key}" for kind in ("plant", "disposal") for key in of_sites]
    limits = "max_distance product_max_distance waste_max_distance"
    optional = " ".join([cost_keys("product_"), cost_keys("waste_"), limits, ROAD_KEYS, *keys])
    scenario.expect("customers plants disposal_sites", optional)
    customers = read_places(scenario, "customers", columns.DEMAND)
    plants = read_places(
        scenario,
        "plants",
        columns.CAPACITY,
        columns.FIXED_COST,
        columns.WASTE_FRACTION,
        optional=[columns.UNIT_COST],
        others=FORCED_COLUMNS,
    )
    sites = read_places(
        scenario,
        "disposal_sites",
        columns.CAPACITY,
        columns.FIXED_COST,
        optional=[columns.UNIT_COST],
        others=FORCED_COLUMNS,
    )
    product = shipping_costs(scenario, "product_", customers, plants)
    waste = shipping_costs(scenario, "waste_", plants, sites, outward=False)
    demand, fraction = customers.values["demand"], plants.values["waste_fraction"]
    most_cost = plants.values["fixed_cost"].sum() + sites.values["fixed_cost"].sum()
    most_cost += demand @ product.row_maxima() + demand.sum() * max(fraction * waste.row_maxima())
    product_cost = product.settled(most_cost, customers, has_no_pair(demand))
    waste_cost = waste.settled(most_cost, plants, has_no_pair(fraction))
    return WasteDisposal(
        demand=demand,
        plant_capacity=plants.values["capacity"],
        plant_fixed_cost=plants.values["fixed_cost"],
        waste_fraction=fraction,
        product_cost=product_cost,
        disposal_capacity=sites.values["capacity"],
        disposal_fixed_cost=sites.values["fixed_cost"],
        waste_cost=waste_cost,
        customers=customers.places,
        plants=plants.places,
        disposal_sites=sites.places,
        plant_rules=site_rules(scenario, "plant_", plants),
        disposal_rules=site_rules(scenario, "disposal_", sites),
        **forced_sites(scenario, "plant_", plants),
        **forced_sites(scenario, "disposal_", sites),
    )._priced_by(tariff_of(scenario, "product_", plants), tariff_of(scenario, "waste_", sites))
