"""A solution of `FacilityLocation` as layers."""

import numpy as np

from ..._core.matrices import largest_flows, loads
from ...facility_location import FacilityLocation, Solution
from ..layers import Columns, Layer, View, capacitated_sites, demand_points, flows


def _layers(problem: FacilityLocation, solution: Solution) -> list[Layer]:
    sites = capacitated_sites(
        problem.sites,
        problem.capacity,
        problem.fixed_cost,
        solution.sites,
        loads(solution.flow),
    )
    columns: Columns = {}
    if problem.single_source:
        site = largest_flows(solution.flow)
        columns["site"] = np.where(
            site >= 0, np.asarray(sites.columns["name"])[site], np.array(None)
        )
    if problem.unmet_cost is not None:
        columns["unmet"] = solution.unmet
        columns["cost_of_unmet"] = solution.unmet * np.where(
            solution.unmet > 0, problem.unmet_cost, 0
        )
    customers = demand_points(problem.customers, "demand", problem.demand, **columns)
    shipped = flows(solution.flow, problem.unit_cost, customers, sites, outward=True)
    return [sites, customers, shipped]


VIEW = View(
    layer_names=("sites", "customers", "flows"),
    layers=_layers,
    needs_coordinates=("customers", "sites"),
)
