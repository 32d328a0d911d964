"""The layers of each problem's solutions."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .. import (
    facility_location,
    hazmat_routing,
    location_allocation,
    location_routing,
    obnoxious_median,
    waste_disposal,
)
from .._core.errors import InputError
from .._core.places import Places
from .._families import family_of
from .._siting.level import TOLERANCE, Level
from .._solve import check, unwrapped
from ..location_allocation._check import lengths
from .layers import Layer, Lines, Points, flows, labels, points_of, served, sites


class _View(NamedTuple):
    names: str
    """Of its layers. The first holds the decision."""
    layers: Callable[[Any, Any], list[Layer]]
    located: str
    """The problem's attributes that need coordinates."""


def layer_names(problem: object) -> list[str]:
    return _VIEWS[family_of(problem).name].names.split()


def layers_of(problem: Any, result: object) -> dict[str, Layer]:
    family, solution = family_of(problem), unwrapped("result", result)
    if violations := check(problem, solution).violations:
        raise InputError(f"the result does not solve this problem: {'; '.join(violations[:5])}")
    layers = _VIEWS[family.name].layers(problem, family.adopt(problem, solution))
    return dict(zip(layer_names(problem), layers, strict=True))


def require_coordinates(problem: object, purpose: str) -> None:
    systems = set()
    for name in _VIEWS[family_of(problem).name].located.split():
        if points_of(places := getattr(problem, name)) is None:
            raise InputError(f"{purpose} needs coordinates, and this problem's {name} have none")
        systems.add(places.lat is None)
    if len(systems) > 1:
        raise InputError(f"{purpose} needs x and y, or lat and lon, for all of the places alike")


def _obnoxious_median(
    problem: obnoxious_median.ObnoxiousMedian, solution: obnoxious_median.Solution
) -> list[Layer]:
    count, distance = problem.distance.shape[1], problem.distance[:, solution.sites]
    nearest = labels(problem.sites, count)[solution.sites[distance.argmin(axis=1)]]
    spans = distance.min(axis=1)
    return [
        sites(problem.sites, count, solution.sites),
        served(problem.clients, "weight", problem.weight, nearest_site=nearest, distance=spans),
    ]


def _level(places: Places | None, level: Level, chosen: Indices, flow: Floats) -> Points:
    capacity, fixed, _ = level
    load = flow.sum(axis=0)
    return sites(places, len(load), chosen, load=load, capacity=capacity, fixed_cost=fixed)


def _facility_location(
    problem: facility_location.FacilityLocation, solution: facility_location.Solution
) -> list[Layer]:
    serving = _level(problem.sites, problem._level, solution.sites, solution.flow)
    customers = served(problem.customers, "demand", problem.demand)
    shipped = flows(solution.flow, problem.unit_cost, customers, serving, outward=True)
    return [serving, customers, shipped]


def _waste_disposal(
    problem: waste_disposal.WasteDisposal, solution: waste_disposal.Solution
) -> list[Layer]:
    upper, lower = problem._levels
    plants = _level(problem.plants, upper, solution.plants, solution.product_flow)
    takers = _level(problem.disposal_sites, lower, solution.disposal_sites, solution.waste_flow)
    customers = served(problem.customers, "demand", problem.demand)
    return [
        plants,
        takers,
        customers,
        flows(solution.product_flow, upper.unit_cost, customers, plants, outward=True),
        flows(solution.waste_flow, lower.unit_cost, plants, takers, outward=False),
    ]


def _hazmat_routing(
    problem: hazmat_routing.HazmatRouting, solution: hazmat_routing.Solution
) -> list[Layer]:
    nodes, xy = problem.nodes, points_of(problem.nodes)
    names, sources = labels(nodes, len(problem.supply)), np.flatnonzero(problem.supply)
    where = problem.sites if xy is None else nodes and nodes._subset(problem.site_nodes)
    level = Level(problem.capacity, problem.fixed_cost, np.empty(0))
    takers = _level(where, level, solution.sites, solution.disposed[None])
    takers.columns["name"] = site_names = labels(problem.sites, len(problem.capacity))
    makers = served(nodes and nodes._subset(sources), "waste", problem.supply[sources])
    makers.columns["name"] = names[sources]
    tail, head = names[problem.arcs.T]
    routes = solution.routes
    return [
        takers,
        makers,
        _exposures(problem.towns, solution),
        Lines(
            None if xy is None else list(xy[problem.arcs]),
            {"from": tail, "to": head, "amount": solution.flow, "unit_cost": problem.arc_cost},
            solution.flow,
        ),
        Lines(
            None if xy is None else [xy[list(route.nodes)] for route in routes],
            {
                "from": [names[route.nodes[0]] for route in routes],
                "to": [site_names[route.site] for route in routes],
                "amount": [route.amount for route in routes],
                "path": [_joined(names[list(route.nodes)]) for route in routes],
            },
            is_drawn=False,
        ),
    ]


def _exposures(towns: Places | None, solution: hazmat_routing.Solution) -> Points:
    """The two kinds may have different numbers of rows, if the towns have no names."""
    count = max(len(solution.site_exposure), len(solution.arc_exposure))
    columns: dict[str, Any] = {"name": labels(towns, count)}
    at_limit = np.zeros(count, bool)
    for kind in ("site_exposure", "arc_exposure"):
        exposure, limit = np.zeros(count), np.full(count, np.inf)
        for name, values in [(kind, exposure), (f"{kind}_limit", limit)]:
            values[: len(getattr(solution, name))] = getattr(solution, name)
            columns[name] = values
        at_limit |= (exposure > 0) & (exposure >= limit * (1 - TOLERANCE))
    return Points(towns, columns, at_limit=at_limit)


def _location_routing(
    problem: location_routing.LocationRouting, solution: location_routing.Solution
) -> list[Layer]:
    depots, count, routes = len(problem.depot_capacity), len(problem.demand), solution.routes
    names = np.append(labels(problem.depots, depots), labels(problem.customers, count))
    tours = [
        np.array([depot, *(depots + stop for stop in stops), depot]) for depot, stops in routes
    ]
    home, number, stop = np.zeros((3, count), int)
    for index, route in enumerate(routes):
        own = list(route.customers)
        home[own], number[own], stop[own] = route.depot, index + 1, np.arange(len(own)) + 1
    level = Level(problem.depot_capacity, problem.depot_fixed_cost, np.empty(0))
    load = np.bincount(home, problem.demand, depots).astype(float)[None]
    parts = [xy for xy in map(points_of, (problem.depots, problem.customers)) if xy is not None]
    xy = np.vstack(parts) if len(parts) == 2 else None
    return [
        _level(problem.depots, level, solution.depots, load),
        served(
            problem.customers, "demand", problem.demand, depot=names[home], route=number, stop=stop
        ),
        Lines(
            None if xy is None else [xy[tour] for tour in tours],
            {
                "route": range(1, len(routes) + 1),
                "depot": [names[route.depot] for route in routes],
                "load": [problem.demand[list(route.customers)].sum() for route in routes],
                "cost": [
                    problem.route_cost + problem.distance[tour[:-1], tour[1:]].sum()
                    for tour in tours
                ],
                "path": [_joined(names[tour]) for tour in tours],
            },
        ),
    ]


def _location_allocation(
    problem: location_allocation.LocationAllocation, solution: location_allocation.Solution
) -> list[Layer]:
    places, count = problem.customers, len(problem.supply)
    if problem._map is None:
        places = problem._places_at(problem.points, None if places is None else places.names)
    customers, load = served(places, "demand", problem.demand), solution.flow.sum(axis=0)
    placed = sites(solution.facilities, count, np.arange(count), load=load, supply=problem.supply)
    del placed.columns["open"]
    rate = problem._costs * lengths(problem.points[:, None] - solution.locations, problem.norm)
    return [placed, customers, flows(solution.flow, rate, customers, placed, outward=True)]


def _joined(names: np.ndarray) -> str:
    return " > ".join(map(str, names))


_VIEWS = {
    "obnoxious-median": _View("sites clients", _obnoxious_median, "clients sites"),
    "facility-location": _View("sites customers flows", _facility_location, "customers sites"),
    "waste-disposal": _View(
        "plants disposal_sites customers product_flows waste_flows",
        _waste_disposal,
        "customers plants disposal_sites",
    ),
    "hazmat-routing": _View("sites sources towns roads routes", _hazmat_routing, "nodes"),
    "location-routing": _View("depots customers routes", _location_routing, "depots customers"),
    "location-allocation": _View("facilities customers flows", _location_allocation, ""),
}
