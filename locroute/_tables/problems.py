"""Each problem out of its tables."""

import dataclasses
import math
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.errors import InputError
from .._core.family import Problem
from .._core.globe import FlatMap
from .._core.limits import require_pairs
from .._core.places import Places
from .._families import FAMILIES
from .._files.source import read_bytes
from ..facility_location import FacilityLocation
from ..hazmat_routing import HazmatRouting, RoadNetwork
from ..location_allocation import LocationAllocation
from ..location_routing import LocationRouting
from ..obnoxious_median import ObnoxiousMedian
from ..waste_disposal import WasteDisposal
from . import columns as c
from .costs import cost_keys, costs_among, costs_between
from .keys import Keys
from .listings import Listing, read_listing
from .pairs import Pairs

_FORCED = "forced_open forced_closed"
_WIDEST_MAP_KM = 2500
_MOST_FACILITIES = 100_000


def from_tables(problem: str | type[Problem[Any]], /, **keys: object) -> Any:
    """Build a problem from tables, as a scenario file does.

    Args:
        problem: Its class, or its name in a scenario, such as "facility-location".
        **keys: Those of the scenario. A table is a pandas, GeoPandas or Polars frame, a dict of
            columns, or the path of a CSV or xlsx file; or a dict of one of these, under the key
            "table", and its options.

    Raises:
        InputError: A key or a table is wrong. The message names the row and the column.
    """
    names = {family.problem: name for name, family in FAMILIES.items()}
    name = names.get(problem, problem) if isinstance(problem, type) else problem
    return build(name, Keys(keys, None, read_bytes))


def build(name: object, keys: Keys) -> Problem[Any]:
    builder = _BUILDERS[validate.choice("problem", name, tuple(_BUILDERS))]
    return builder(keys)


def _obnoxious_median(keys: Keys) -> ObnoxiousMedian:
    keys.expect("p clients sites", f"distances {_FORCED}")
    clients = read_listing(keys, "clients", optional=[c.WEIGHT])
    sites = read_listing(keys, "sites")
    distance = costs_between(keys, "", clients, sites, c.DISTANCE)
    return ObnoxiousMedian(
        distance=distance,
        p=keys.given["p"],
        weight=clients.values.get("weight"),
        clients=clients.places,
        sites=sites.places,
        **_forced(keys, "", sites),
    )


def _facility_location(keys: Keys) -> FacilityLocation:
    keys.expect("customers sites", f"{cost_keys('')} {_FORCED}")
    customers = read_listing(keys, "customers", c.DEMAND)
    sites = read_listing(keys, "sites", c.CAPACITY, c.FIXED_COST)
    unit_cost = costs_between(keys, "", customers, sites, c.COST)
    return FacilityLocation(
        demand=customers.values["demand"],
        capacity=sites.values["capacity"],
        fixed_cost=sites.values["fixed_cost"],
        unit_cost=unit_cost,
        customers=customers.places,
        sites=sites.places,
        **_forced(keys, "", sites),
    )


def _waste_disposal(keys: Keys) -> WasteDisposal:
    forced = [f"{level}_{key}" for level in ("plant", "disposal") for key in _FORCED.split()]
    optional = " ".join([cost_keys("product_"), cost_keys("waste_"), *forced])
    keys.expect("customers plants disposal_sites", optional)
    customers = read_listing(keys, "customers", c.DEMAND)
    plants = read_listing(keys, "plants", c.CAPACITY, c.FIXED_COST, c.WASTE_FRACTION)
    sites = read_listing(keys, "disposal_sites", c.CAPACITY, c.FIXED_COST)
    product_cost = costs_between(keys, "product_", customers, plants, c.COST)
    waste_cost = costs_between(keys, "waste_", plants, sites, c.COST)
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
        **_forced(keys, "plant_", plants),
        **_forced(keys, "disposal_", sites),
    )


def _hazmat_routing(keys: Keys) -> HazmatRouting:
    keys.expect("nodes roads towns sites reach", f"cost_per_distance {_FORCED}")
    nodes = read_listing(keys, "nodes")
    nodes.require_coordinates()
    network = _network(keys, nodes)
    towns = read_listing(keys, "towns", c.WASTE, c.SITE_LIMIT, c.ARC_LIMIT, others=[c.NODE])
    sites = read_listing(keys, "sites", c.CAPACITY, c.FIXED_COST, others=[c.NODE])
    town_nodes, site_nodes = _nodes_of(towns, nodes), _nodes_of(sites, nodes)
    amounts: dict[str, Any] = towns.values | sites.values
    rate = validate.number("cost_per_distance", keys.given.get("cost_per_distance", 1))
    require_pairs(len(town_nodes), max(len(site_nodes), len(network.roads)))
    problem = HazmatRouting.from_network(
        network,
        town_nodes=town_nodes,
        site_nodes=site_nodes,
        reach=keys.given["reach"],
        cost_per_length=rate,
        **amounts,
    )
    return dataclasses.replace(
        problem,
        towns=dataclasses.replace(nodes.places._subset(town_nodes), names=towns.names),
        sites=dataclasses.replace(nodes.places._subset(site_nodes), names=sites.names),
        **_forced(keys, "", sites),
    )


def _network(keys: Keys, nodes: Listing) -> RoadNetwork:
    roads = keys.table("roads", [c.ORIGIN, c.DESTINATION, c.LENGTH, c.ONE_WAY])
    ends = (roads.position(end) for end in (c.ORIGIN, c.DESTINATION))
    return RoadNetwork(
        nodes=nodes.places,
        roads=np.column_stack([roads.references(end, nodes.names, "nodes") for end in ends]),
        length=roads.numbers(c.LENGTH)[0] if roads.has_optional(c.LENGTH) else None,
        one_way=roads.flags(c.ONE_WAY) if roads.has_optional(c.ONE_WAY) else False,
    )


def _nodes_of(listing: Listing, nodes: Listing) -> Indices:
    """Without a column of its own for that, a place is at the node of its name."""
    table = listing.table
    column = c.NODE if table.has(c.NODE) else c.name_of(*listing.nouns)
    return table.references(table.position(column), nodes.names, "nodes")


def _location_routing(keys: Keys) -> LocationRouting:
    keys.expect("depots customers", f"vehicle_capacity route_cost {cost_keys('')} {_FORCED}")
    depots = read_listing(keys, "depots", c.CAPACITY, c.FIXED_COST)
    customers = read_listing(keys, "customers", c.DEMAND)
    distance = costs_among(keys, depots, customers)
    return LocationRouting(
        distance=distance,
        demand=customers.values["demand"],
        depot_capacity=depots.values["capacity"],
        depot_fixed_cost=depots.values["fixed_cost"],
        vehicle_capacity=keys.given.get("vehicle_capacity"),
        route_cost=keys.given.get("route_cost", 0),
        depots=depots.places,
        customers=customers.places,
        **_forced(keys, "", depots),
    )


def _location_allocation(keys: Keys) -> LocationAllocation:
    keys.expect("customers facilities", "norm costs")
    customers = read_listing(keys, "customers", c.DEMAND)
    customers.require_coordinates()
    given, places, unit_cost = keys.given["facilities"], None, None
    if isinstance(given, numbers.Real):
        supply = np.full(validate.whole("facilities", given, 1, _MOST_FACILITIES), math.inf)
        if "costs" in keys.given:
            raise InputError("costs are matched by name, so facilities must be a table")
    else:
        facilities = read_listing(keys, "facilities", c.SUPPLY)
        supply, places = facilities.values["supply"], Places(names=facilities.names)
        require_pairs(len(customers.names), len(supply))
        if "costs" in keys.given:
            finite = c.COST._replace(most=c.DISTANCE.most)
            pairs = Pairs(keys, "costs", finite, [customers, facilities])
            unit_cost = pairs.between(customers, facilities)
    points = _in_a_plane(customers)
    return LocationAllocation(
        points=points,
        demand=customers.values["demand"],
        supply=supply,
        unit_cost=unit_cost,
        norm=keys.given.get("norm", 2),
        customers=customers.places,
        facilities=places,
    )


def _in_a_plane(customers: Listing) -> Floats:
    points = customers.places._points()
    assert points is not None
    if customers.places.lat is None:
        return points
    flat = FlatMap(points).flattened(points)
    reach = np.hypot(*flat.T)
    if reach.max() > _WIDEST_MAP_KM:
        row, table = int(reach.argmax()), customers.table
        raise InputError(
            f"{table.grid.origin}, {table.row(row)}: {customers.names[row]!r} is {reach[row]:,.0f} "
            f"km from the customers' middle, and a flat map serves up to {_WIDEST_MAP_KM:,} km; "
            "give x and y in a projection of your own"
        )
    return flat


def _forced(keys: Keys, prefix: str, sites: Listing) -> dict[str, Any]:
    """A number that is also another site's name could mean either."""
    forced = {prefix + key: keys.given.get(prefix + key) for key in _FORCED.split()}
    for key, value in forced.items():
        for entry in value if isinstance(value, list | tuple) else [value]:
            if type(entry) is int and str(entry) in sites.names:
                at = sites.names.index(str(entry))
                if at != entry:
                    raise InputError(
                        f'{key} holds {entry}, an index; for the site of that name write "{entry}"'
                    )
    return forced


_BUILDERS: dict[str, Callable[[Keys], Problem[Any]]] = {
    "obnoxious-median": _obnoxious_median,
    "facility-location": _facility_location,
    "waste-disposal": _waste_disposal,
    "hazmat-routing": _hazmat_routing,
    "location-routing": _location_routing,
    "location-allocation": _location_allocation,
}
