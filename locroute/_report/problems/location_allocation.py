"""A solution of `LocationAllocation` as layers."""

import numpy as np

from ...location_allocation import LocationAllocation, Solution
from ...location_allocation._check import unit_costs_at
from ..layers import Layer, View, candidate_sites, demand_points, flows


def _layers(problem: LocationAllocation, solution: Solution) -> list[Layer]:
    places, count = problem.customers, len(problem.supply)
    if problem._map is None:
        places = problem._places_at(problem.points, None if places is None else places.names)
    customers, load = demand_points(places, "demand", problem.demand), solution.flow.sum(axis=0)
    placed = candidate_sites(
        solution.facilities, count, np.arange(count), load=load, supply=problem.supply
    )
    del placed.columns["open"]
    rate = unit_costs_at(problem, solution.locations)
    return [placed, customers, flows(solution.flow, rate, customers, placed, outward=True)]


VIEW = View(layer_names=("facilities", "customers", "flows"), layers=_layers, needs_coordinates=())
