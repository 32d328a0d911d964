"""The paper's model M1 with its inequalities A, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation, labels_of
from .._searches.siting.formulation import add_flows
from ._problem import WasteDisposal


def formulation(problem: WasteDisposal) -> Formulation:
    model, demand, fraction = Formulation(), problem.demand, problem.waste_fraction
    builder, (upper, lower) = model.builder, problem._echelons
    customers = labels_of(problem.customers, len(demand))
    plants = labels_of(problem.plants, len(upper.capacity))
    sites = labels_of(problem.disposal_sites, len(lower.capacity))
    plant_open = model.openings("open_plant", plants, upper.fixed_cost, *problem._forced[0])
    site_open = model.openings("open_disposal", sites, lower.fixed_cost, *problem._forced[1])
    capacity = np.minimum(upper.capacity, demand.sum())
    product = add_flows(model, "product", upper, plant_open, demand, (customers, plants))
    waste = add_flows(model, "waste", lower, site_open, fraction * capacity, (plants, sites))

    rows = builder.add(len(demand), demand, demand, (product.row, product.variable, 1))
    model.name_rows(rows, "demand", customers)
    made = product.site, product.variable, fraction[product.site]
    rows = builder.add(len(plants), 0, 0, made, (waste.row, waste.variable, -1))
    model.name_rows(rows, "waste_balance", plants)
    # The other rows imply these two, but solvers find cover cuts in them.
    rows = builder.add(1, demand.sum(), np.inf, (0, plant_open, capacity))
    model.name_rows(rows, "total_plant_capacity")
    least = demand.sum() * fraction.min()
    rows = builder.add(1, least, np.inf, (0, site_open, np.minimum(lower.capacity, least)))
    model.name_rows(rows, "total_disposal_capacity")
    model.add_rules(problem._rules, np.append(plant_open, site_open))
    return model
