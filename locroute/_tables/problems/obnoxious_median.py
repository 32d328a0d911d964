"""`ObnoxiousMedian` out of a scenario's tables."""

from ...obnoxious_median import ObnoxiousMedian
from .. import columns
from ..costs import costs_between
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..roads import ROAD_KEYS
from ..rules import NUISANCE_KEYS, OTHER_RULE_KEYS, nuisance_rules, site_rules
from ..scenario import Scenario


def build(scenario: Scenario) -> ObnoxiousMedian:
    scenario.expect(
        "p clients sites", f"distances {ROAD_KEYS} {FORCED_KEYS} {NUISANCE_KEYS} {OTHER_RULE_KEYS}"
    )
    clients = read_places(scenario, "clients", optional=[columns.WEIGHT])
    fixed_cost = [columns.FIXED_COST] * ("budget" in scenario.given)
    sites = read_places(scenario, "sites", *fixed_cost, others=FORCED_COLUMNS)
    distance = costs_between(scenario, "", clients, sites, columns.DISTANCE).values
    return ObnoxiousMedian(
        distance=distance,
        p=scenario.given["p"],
        weight=clients.values.get("weight"),
        clients=clients.places,
        sites=sites.places,
        site_rules=site_rules(scenario, "", sites, has_own_p=True)
        + nuisance_rules(scenario, distance, clients),
        **forced_sites(scenario, "", sites),
    )
