"""Sets up the annealing of routes, for location-routing and for the ATSP's first tour."""

import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Ints
from locroute_kernels.routing.neighbours import is_symmetric, nearest
from locroute_kernels.routing.plan import RoutePlan
from locroute_kernels.routing.search import RouteSearch

_NEIGHBOURS = 80


class Distances(NamedTuple):
    """The distances in the forms that the annealing reads. All threads share them."""

    leaving: Floats
    """Shape (places, places), from each row's place."""
    arriving: Floats
    """Its transpose, so that both directions are read along rows."""
    neighbour: Ints
    """Shape (customers, some): each customer itself, and then its nearest others."""
    typical: float
    """A typical distance between neighbours, which sets the temperatures."""


def distances_of(distance: Floats, depots: int, forbidden_cost: float = math.inf) -> Distances:
    """Prepare the distances. A leg at the `forbidden_cost` says nothing about what is typical."""
    arriving = distance if is_symmetric(distance) else np.ascontiguousarray(distance.T)
    neighbour, nearest_distances = nearest(
        distance, arriving, depots, min(_NEIGHBOURS, len(distance) - depots)
    )
    nearest_distances = nearest_distances[:, 1:6]
    usual = nearest_distances[(nearest_distances > 0) & (nearest_distances < forbidden_cost / 2)]
    typical = np.median(usual if len(usual) else distance[distance < forbidden_cost]) or 1
    return Distances(distance, arriving, neighbour, float(typical))


def new_search(
    distances: Distances,
    demand: Floats,
    depots: tuple[Floats, Floats],
    vehicle: float | None,
    route_cost: float,
    seed: int,
) -> RouteSearch:
    """Make one thread's search. With no `vehicle` capacity, each depot runs one tour.

    `depots` holds their capacities and their fixed costs.
    """
    room = math.inf if vehicle is None else vehicle
    plan = RoutePlan(
        distances.leaving, distances.arriving, demand, *depots, min(room, demand.sum()), route_cost
    )
    penalty = 3 * (distances.typical + route_cost / 5) / (demand.mean() or 1)
    return RouteSearch(plan, distances.neighbour, vehicle is None, penalty, seed)


def shortest_tour(cost: Floats, steps: int) -> Ints:
    """Return a good tour through all places, from place 0."""
    distances, is_depot = distances_of(cost, 1), np.ones(1, bool)
    search = new_search(distances, np.zeros(len(cost) - 1), (np.zeros(1), np.zeros(1)), None, 0, 0)
    search.load(is_depot, np.empty(0, np.intc))
    for temperature in np.geomspace(1, 0.02, 20):
        search.anneal(steps // 20, temperature * distances.typical)
    return search.outcome()[1]
