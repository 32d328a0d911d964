"""A solution of `FacilityLocation` as layers."""

from ...facility_location import FacilityLocation, Solution
from ..layers import Layer, View, capacitated_sites, demand_points, flows


def _layers(problem: FacilityLocation, solution: Solution) -> list[Layer]:
    sites = capacitated_sites(
        problem.sites,
        problem.capacity,
        problem.fixed_cost,
        solution.sites,
        solution.flow.sum(axis=0),
    )
    customers = demand_points(problem.customers, "demand", problem.demand)
    shipped = flows(solution.flow, problem.unit_cost, customers, sites, outward=True)
    return [sites, customers, shipped]


VIEW = View(
    layer_names=("sites", "customers", "flows"),
    layers=_layers,
    needs_coordinates=("customers", "sites"),
)
