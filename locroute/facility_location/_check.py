"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.fit import flow_error, shown
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from .._searches.siting.echelon import Nouns, cost_of
from .._searches.siting.flow_check import flow_violations
from .._searches.siting.siting import SitesAndFlows
from ._problem import FacilityLocation
from ._solution import Solution

NOUNS = Nouns("customer", "site", "demand")


def check(problem: FacilityLocation, solution: object) -> Check:
    found = as_solution(problem, solution)
    sites, violations = validate.index_violations("site", found.sites, len(problem.capacity))
    [(with_overflow, flow)] = parts_of(
        problem, Solution(sites=sites, flow=found.flow, unmet=found.unmet)
    )
    violations += _unmet_violations(problem, found.unmet) or flow_violations(
        problem._with_overflow, NOUNS, problem.demand, with_overflow, flow
    )
    if problem.single_source:
        violations += _split_violations(problem.demand, flow)
    violations += forcing_violations("site", sites, problem.forced_open, problem.forced_closed)
    violations += problem._rules.violations(sites)
    return Check(cost_of(problem._with_overflow, with_overflow, flow), tuple(violations))


def _unmet_violations(problem: FacilityLocation, unmet: Floats) -> list[str]:
    must_be_served = True if problem.unmet_cost is None else np.isinf(problem.unmet_cost)
    is_wrong = (unmet < -flow_error(problem.demand)) | ((unmet > 0) & must_be_served)
    return [
        f"customer {customer} has an unmet demand of {shown(unmet[customer])}"
        + ", and must be served in full" * bool(unmet[customer] > 0)
        for customer in np.flatnonzero(is_wrong)
    ]


def _split_violations(demand: Floats, flow: Floats) -> list[str]:
    """A customer's flows beside its largest must add up to no more than the error of a flow."""
    rest = flow.clip(0).sum(axis=1) - flow.max(axis=1)
    return [
        f"the demand of customer {customer} is split, and single_source forbids that"
        for customer in np.flatnonzero((rest > flow_error(demand)) & (demand > 0))
    ]


def parts_of(problem: FacilityLocation, solution: Solution) -> SitesAndFlows:
    """Return the open sites and the flows, with those of the overflow site if there is one."""
    if problem.unmet_cost is None:
        return [(solution.sites, solution.flow)]
    sites = np.append(solution.sites, len(problem.capacity))
    return [(sites, np.column_stack([solution.flow, solution.unmet]))]


def solution_of(problem: FacilityLocation, parts: SitesAndFlows) -> Solution:
    """Undo `parts_of`."""
    [(sites, flow)], count = parts, len(problem.capacity)
    unmet = None if problem.unmet_cost is None else flow[:, count]
    return _solution(problem, sites[sites < count], flow[:, :count], unmet)


def as_solution(problem: FacilityLocation, solution: object) -> Solution:
    sites, flow = (
        validate.attribute(solution, name, "facility_location") for name in ("sites", "flow")
    )
    return _solution(
        problem,
        validate.indices("sites", sites),
        validate.signed("flow", flow, problem.unit_cost.shape),
        getattr(solution, "unmet", None),
    )


def _solution(
    problem: FacilityLocation, sites: Indices, flow: Floats, unmet: ArrayLike | None
) -> Solution:
    sites = np.sort(sites)
    exist = ((sites >= 0) & (sites < len(problem.capacity))).all()
    names = names_of(problem.sites, sites) if exist else None
    return Solution(sites=sites, flow=flow, names=names, unmet=unmet)
