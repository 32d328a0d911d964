"""`HazmatRouting` out of a scenario's tables."""

import dataclasses
from typing import Any, Literal

import numpy as np

from locroute_kernels.arrays import Indices

from ..._core import validate
from ..._core.limits import require_pairs
from ...hazmat_routing import HazmatRouting, RoadNetwork
from .. import columns
from ..amounts import read_columns
from ..forcing import FORCED_COLUMNS, FORCED_KEYS, forced_sites
from ..pair_layout import KnownNames, PairLayout
from ..place_table import PlaceTable, read_places
from ..rules import NUISANCE_KEYS, RULE_KEYS, nuisance_rules, site_rules
from ..scenario import Scenario
from ..unused import has_optional


def build(scenario: Scenario) -> HazmatRouting:
    scenario.expect(
        "nodes roads towns sites reach",
        f"cost_per_distance site_weight {FORCED_KEYS} {RULE_KEYS} {NUISANCE_KEYS}",
    )
    nodes = read_places(scenario, "nodes")
    nodes.require_coordinates()
    scenario.is_measured = True
    network = _network(scenario, nodes)
    towns = read_places(
        scenario,
        "towns",
        columns.WASTE,
        columns.SITE_LIMIT,
        columns.ARC_LIMIT,
        others=[columns.NODE],
    )
    sites = read_places(
        scenario,
        "sites",
        columns.CAPACITY,
        columns.FIXED_COST,
        others=[columns.NODE, *FORCED_COLUMNS],
    )
    town_nodes, site_nodes = _nodes_of(towns, nodes), _nodes_of(sites, nodes)
    amounts: dict[str, Any] = towns.values | sites.values
    rate = validate.number("cost_per_distance", scenario.given.get("cost_per_distance", 1))
    require_pairs(len(town_nodes), max(len(site_nodes), len(network.roads)))
    problem = HazmatRouting.from_network(
        network,
        town_nodes=town_nodes,
        site_nodes=site_nodes,
        reach=scenario.given["reach"],
        cost_per_length=rate,
        site_weight=_site_weight(scenario),
        **amounts,
    )
    town_places = dataclasses.replace(nodes.places._subset(town_nodes), names=towns.names)
    site_places = dataclasses.replace(nodes.places._subset(site_nodes), names=sites.names)
    rules = site_rules(scenario, "", sites._replace(places=site_places))
    if any(key in scenario.given for key in NUISANCE_KEYS.split()):
        rules += nuisance_rules(scenario, town_places.distance_to(site_places), towns)
    return dataclasses.replace(
        problem,
        towns=town_places,
        sites=site_places,
        site_rules=tuple(rules),
        **forced_sites(scenario, "", sites),
    )._priced_by(*problem._tariffs)


def _site_weight(scenario: Scenario) -> float | Literal["capacity"]:
    """A list of weights is refused, since nothing would tie its entries to the table's rows."""
    if "site_weight" not in scenario.given:
        return 1.0
    validate.choice("site_weight", scenario.given["site_weight"], ("capacity",))
    return "capacity"


def _network(scenario: Scenario, nodes: PlaceTable) -> RoadNetwork:
    roads = scenario.table(
        "roads", [columns.ORIGIN, columns.DESTINATION, columns.LENGTH, columns.ONE_WAY]
    )
    ends = PairLayout(KnownNames([nodes]), roads.options, columns.LENGTH).ends(roads)
    if ends is None:
        raise roads.missing("the columns from and to", columns.ORIGIN, columns.DESTINATION)
    return RoadNetwork(
        nodes=nodes.places,
        roads=np.column_stack([roads.references(end, nodes.names, "nodes") for end in ends]),
        length=read_columns(roads, columns.LENGTH)[0]
        if has_optional(roads, columns.LENGTH)
        else None,
        one_way=roads.flags(columns.ONE_WAY) if has_optional(roads, columns.ONE_WAY) else False,
    )


def _nodes_of(places: PlaceTable, nodes: PlaceTable) -> Indices:
    """Without a column of its own for that, a place is at the node of its name."""
    table = places.table
    position = table.position(columns.NODE) if table.has(columns.NODE) else places.names_position
    return table.references(position, nodes.names, "nodes")
