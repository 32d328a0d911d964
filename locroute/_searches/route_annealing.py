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


class Durations(NamedTuple):
    """A limit on each route's duration. All figures are whole numbers."""

    leaving: Floats
    """Shape (places, places). The legs' times, which include the services."""
    arriving: Floats
    """Its transpose."""
    limit: float
    usual: float
    """About what one more customer adds to a route, which sets the penalty on overtime."""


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
    *,
    max_routes: Ints | None = None,
    durations: Durations | None = None,
) -> RouteSearch:
    """Make one thread's search. With no `vehicle` capacity, each depot runs one tour.

    `depots` holds their capacities and their fixed costs. `max_routes` has an entry for each.
    """
    room = math.inf if vehicle is None else vehicle
    plan = RoutePlan(
        distances.leaving, distances.arriving, demand, *depots, min(room, demand.sum()), route_cost
    )
    if durations is not None:
        plan.limit_duration(durations.leaving, durations.arriving, durations.limit)
    if max_routes is None:
        max_routes = np.full(len(depots[0]), 1 if vehicle is None else len(demand) + 1, np.intc)
    penalty, usual_time = 3 * (distances.typical + route_cost / 5), durations and durations.usual
    return RouteSearch(plan, distances.neighbour, max_routes, penalty, usual_time or 0, seed)


def shortest_tour(cost: Floats, steps: int) -> Ints:
    """Return a good tour through all places, from place 0."""
    distances, is_depot = distances_of(cost, 1), np.ones(1, bool)
    search = new_search(distances, np.zeros(len(cost) - 1), (np.zeros(1), np.zeros(1)), None, 0, 0)
    search.load(is_depot, np.empty(0, np.intc))
    for temperature in np.geomspace(1, 0.02, 20):
        search.anneal(steps // 20, temperature * distances.typical)
    return search.outcome()[1]
