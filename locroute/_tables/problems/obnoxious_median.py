"""`ObnoxiousMedian` out of a scenario's tables."""

from ...obnoxious_median import ObnoxiousMedian
from .. import columns
from ..costs import costs_between
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..place_table import read_places
from ..scenario import Scenario


def build(scenario: Scenario) -> ObnoxiousMedian:
    scenario.expect("p clients sites", f"distances {FORCED_KEYS}")
    clients = read_places(scenario, "clients", optional=[columns.WEIGHT])
    sites = read_places(scenario, "sites", others=FORCED_COLUMNS)
    distance = costs_between(scenario, "", clients, sites, columns.DISTANCE).values
    return ObnoxiousMedian(
        distance=distance,
        p=scenario.given["p"],
        weight=clients.values.get("weight"),
        clients=clients.places,
        sites=sites.places,
        **forced_sites(scenario, "", sites),
    )
