"""The strong formulation, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation, labels_of
from .._searches.siting.formulation import add_flows
from ._problem import FacilityLocation


def formulation(problem: FacilityLocation) -> Formulation:
    model, demand, is_whole = Formulation(), problem.demand, problem.single_source
    builder, customers = model.builder, labels_of(problem.customers, len(demand))
    sites = labels_of(problem.sites, len(problem.capacity))
    forced = problem.forced_open, problem.forced_closed
    opening = model.openings("open", sites, problem.fixed_cost, *forced)
    stem, labels = "serve" if is_whole else "flow", (customers, sites)
    flows = add_flows(model, stem, problem._echelon, opening, demand, labels, are_whole=is_whole)

    price = np.full(len(demand), np.inf) if problem.unmet_cost is None else problem.unmet_cost
    short = np.flatnonzero(np.isfinite(price) & (demand > 0))
    unit = demand[short] if is_whole else np.ones(len(short))
    unmet = builder.variables(unit * price[short], demand[short] / unit, integer=is_whole)
    model.name(unmet, "unmet", customers[short])

    served = np.flatnonzero(demand)
    due = np.ones(len(served)) if is_whole else demand[served]
    supplied = np.searchsorted(served, np.append(flows.row, short))
    rows = builder.add(len(served), due, due, (supplied, np.append(flows.variable, unmet), 1))
    model.name_rows(rows, "demand", customers[served])
    # The other rows imply this one, but solvers find cover cuts in it.
    capacity = np.minimum(problem.capacity, demand.sum())
    rows = builder.add(1, demand.sum(), np.inf, (0, opening, capacity), (0, unmet, unit))
    model.name_rows(rows, "total_capacity")
    model.add_rules(problem._rules, opening)
    return model
