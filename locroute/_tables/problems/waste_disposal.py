"""`WasteDisposal` out of a scenario's tables."""

from ...waste_disposal import WasteDisposal
from .. import columns
from ..costs import cost_keys, costs_between
from ..forcing import FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..scenario import Scenario


def build(scenario: Scenario) -> WasteDisposal:
    forced = [f"{kind}_{key}" for kind in ("plant", "disposal") for key in FORCED_KEYS.split()]
    optional = " ".join([cost_keys("product_"), cost_keys("waste_"), *forced])
    scenario.expect("customers plants disposal_sites", optional)
    customers = read_places(scenario, "customers", columns.DEMAND)
    plants = read_places(
        scenario, "plants", columns.CAPACITY, columns.FIXED_COST, columns.WASTE_FRACTION
    )
    sites = read_places(scenario, "disposal_sites", columns.CAPACITY, columns.FIXED_COST)
    product_cost = costs_between(scenario, "product_", customers, plants, columns.COST)
    waste_cost = costs_between(scenario, "waste_", plants, sites, columns.COST)
    return WasteDisposal(
        demand=customers.values["demand"],
        plant_capacity=plants.values["capacity"],
        plant_fixed_cost=plants.values["fixed_cost"],
        waste_fraction=plants.values["waste_fraction"],
        product_cost=product_cost,
        disposal_capacity=sites.values["capacity"],
        disposal_fixed_cost=sites.values["fixed_cost"],
        waste_cost=waste_cost,
        customers=customers.places,
        plants=plants.places,
        disposal_sites=sites.places,
        **forced_sites(scenario, "plant_", plants),
        **forced_sites(scenario, "disposal_", sites),
    )
