"""A solution of `LocationRouting` as layers."""

import numpy as np

from ...location_routing import LocationRouting, Solution
from ...location_routing._check import duration_of
from ..layers import (
    Layer,
    Lines,
    View,
    capacitated_sites,
    demand_points,
    labels,
    path_text,
)


def _layers(problem: LocationRouting, solution: Solution) -> list[Layer]:
    depots, count, routes = len(problem.depot_capacity), len(problem.demand), solution.routes
    names = np.append(labels(problem.depots, depots), labels(problem.customers, count))
    tours = [
        np.array([depot, *(depots + stop for stop in stops), depot]) for depot, stops in routes
    ]
    home, number, stop = np.zeros((3, count), int)
    for index, route in enumerate(routes):
        own = list(route.customers)
        home[own], number[own], stop[own] = route.depot, index + 1, np.arange(len(own)) + 1
    load = np.bincount(home, problem.demand, depots).astype(float)
    return [
        capacitated_sites(
            problem.depots, problem.depot_capacity, problem.depot_fixed_cost, solution.depots, load
        ),
        demand_points(
            problem.customers, "demand", problem.demand, depot=names[home], route=number, stop=stop
        ),
        Lines(
            (problem.depots, problem.customers),
            tours,
            {
                "route": range(1, len(routes) + 1),
                "depot": [names[route.depot] for route in routes],
                "load": [problem.demand[list(route.customers)].sum() for route in routes],
                "cost": [
                    problem.route_cost + problem.distance[tour[:-1], tour[1:]].sum()
                    for tour in tours
                ],
                "path": [path_text(names[tour]) for tour in tours],
                "duration": [duration_of(problem, route) for route in routes],
            },
        ),
    ]


VIEW = View(
    layer_names=("depots", "customers", "routes"),
    layers=_layers,
    needs_coordinates=("depots", "customers"),
)
