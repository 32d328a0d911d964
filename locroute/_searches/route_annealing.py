"""One thread's annealing of routes, and the budget that it runs on."""

import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Ints
from locroute_kernels.routing.neighbours import is_symmetric, nearest
from locroute_kernels.routing.plan import Plan
from locroute_kernels.routing.search import RouteSearch

_NEIGHBOURS = 80


class Map(NamedTuple):
    """What all threads read of the distances."""

    leaving: Floats
    arriving: Floats
    neighbour: Ints
    step: float
    """A typical distance between neighbours, which sets the temperatures."""


def map_of(distance: Floats, depots: int) -> Map:
    arriving = distance if is_symmetric(distance) else np.ascontiguousarray(distance.T)
    neighbour, spans = nearest(distance, arriving, depots, min(_NEIGHBOURS, len(distance) - depots))
    spans = spans[:, 1:6]
    step = np.median(spans[spans > 0]) if spans.any() else distance[:depots].mean() or 1
    return Map(distance, arriving, neighbour, float(step))


def new_search(
    roads: Map,
    demand: Floats,
    depots: tuple[Floats, Floats],
    vehicle: float | None,
    route_cost: float,
    seed: int,
) -> RouteSearch:
    """`depots` are their capacities and costs. With no `vehicle` capacity, each runs one tour."""
    room = math.inf if vehicle is None else vehicle
    plan = Plan(roads.leaving, roads.arriving, demand, *depots, min(room, demand.sum()), route_cost)
    penalty = 3 * (roads.step + route_cost / 5) / (demand.mean() or 1)
    return RouteSearch(plan, roads.neighbour, vehicle is None, penalty, seed)


def shortest_tour(cost: Floats, steps: int) -> Ints:
    """A good tour through all places, from place 0."""
    roads, is_depot = map_of(cost, 1), np.ones(1, bool)
    search = new_search(roads, np.zeros(len(cost) - 1), (np.zeros(1), np.zeros(1)), None, 0, 0)
    search.load(is_depot, np.empty(0, np.intc))
    for heat in np.geomspace(1, 0.02, 20):
        search.anneal(steps // 20, heat * roads.step)
    return search.outcome()[1]
