"""A solution of `WasteDisposal` as layers."""

from ...waste_disposal import Solution, WasteDisposal
from ..layers import Layer, View, capacitated_sites, demand_points, flows


def _layers(problem: WasteDisposal, solution: Solution) -> list[Layer]:
    plants = capacitated_sites(
        problem.plants,
        problem.plant_capacity,
        problem.plant_fixed_cost,
        solution.plants,
        solution.product_flow.sum(axis=0),
    )
    disposal_sites = capacitated_sites(
        problem.disposal_sites,
        problem.disposal_capacity,
        problem.disposal_fixed_cost,
        solution.disposal_sites,
        solution.waste_flow.sum(axis=0),
    )
    customers = demand_points(problem.customers, "demand", problem.demand)
    return [
        plants,
        disposal_sites,
        customers,
        flows(solution.product_flow, problem.product_cost, customers, plants, outward=True),
        flows(solution.waste_flow, problem.waste_cost, plants, disposal_sites, outward=False),
    ]


VIEW = View(
    layer_names=("plants", "disposal_sites", "customers", "product_flows", "waste_flows"),
    layers=_layers,
    needs_coordinates=("customers", "plants", "disposal_sites"),
)
