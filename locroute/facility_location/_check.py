"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import matrices, validate
from .._core.fit import flow_error, shown
from .._core.forcing import forcing_violations
from .._core.matrices import Matrix
from .._core.places import names_of
from .._core.record import is_sparse
from .._core.result import Check
from .._searches.siting.echelon import Nouns, cost_of
from .._searches.siting.flow_check import flow_violations
from .._searches.siting.siting import SitesAndFlows
from ._problem import FacilityLocation
from ._solution import Solution

NOUNS = Nouns("customer", "site", "demand")


def check(problem: FacilityLocation, solution: object) -> Check:
    listed, flow, unmet = _arrays_of(problem, solution)
    sites, violations = validate.index_violations("site", listed, len(problem.capacity))
    echelon, (opened, flow) = problem._with_overflow, _with_overflow(problem, sites, flow, unmet)
    violations += _unmet_violations(problem, unmet) or flow_violations(
        echelon, NOUNS, problem.demand, opened, flow
    )
    if problem.single_source:
        violations += _split_violations(problem.demand, flow)
    violations += forcing_violations("site", sites, problem.forced_open, problem.forced_closed)
    violations += problem._rules.violations(sites)
    return Check(cost_of(echelon, opened, flow), tuple(violations))


def _unmet_violations(problem: FacilityLocation, unmet: Floats) -> list[str]:
    if not unmet.any():
        return []
    must_be_served = True if problem.unmet_cost is None else np.isinf(problem.unmet_cost)
    is_wrong = (unmet < -flow_error(problem.demand)) | ((unmet > 0) & must_be_served)
    return [
        f"customer {customer} has an unmet demand of {shown(unmet[customer])}"
        + ", and must be served in full" * bool(unmet[customer] > 0)
        for customer in np.flatnonzero(is_wrong)
    ]


def _split_violations(demand: Floats, flow: Matrix) -> list[str]:
    """A customer's flows beside its largest must add up to no more than the error of a flow."""
    pairs = matrices.nonzero(flow)
    row, _, amount = pairs.where(pairs.value > 0)
    largest = np.zeros(len(demand))
    np.maximum.at(largest, row, amount)
    rest = np.bincount(row, amount, len(demand)) - largest
    return [
        f"the demand of customer {customer} is split, and single_source forbids that"
        for customer in np.flatnonzero((rest > flow_error(demand)) & (demand > 0))
    ]


def parts_of(problem: FacilityLocation, solution: Solution) -> SitesAndFlows:
    return [_with_overflow(problem, solution.sites, solution.flow, solution.unmet)]


def _with_overflow(
    problem: FacilityLocation, sites: Indices, flow: Matrix, unmet: Floats
) -> tuple[Indices, Matrix]:
    """Return the open sites and the flows, with those of the overflow site if there is one."""
    if problem.unmet_cost is None:
        return sites, flow
    return np.append(sites, len(problem.capacity)), matrices.with_column(flow, unmet, 0)


def solution_of(problem: FacilityLocation, parts: SitesAndFlows) -> Solution:
    """Undo `parts_of`."""
    [(sites, flow)], count = parts, len(problem.capacity)
    if problem.unmet_cost is None:
        return _solution(problem, sites, flow, None)
    return _solution(problem, sites[sites < count], *matrices.without_last_column(flow))


def as_solution(problem: FacilityLocation, solution: object) -> Solution:
    return _solution(problem, *_arrays_of(problem, solution))


def _solution(
    problem: FacilityLocation, sites: Indices, flow: Matrix, unmet: Floats | None
) -> Solution:
    sites = np.sort(sites)
    return Solution(sites=sites, flow=flow, names=names_of(problem.sites, sites), unmet=unmet)


def _arrays_of(problem: FacilityLocation, solution: object) -> tuple[Indices, Matrix, Floats]:
    """Return the sites, the flow and the unmet demand, of which an object may lack the last."""
    sites, flow = (
        validate.attribute(solution, name, "facility_location") for name in ("sites", "flow")
    )
    unmet, shape = getattr(solution, "unmet", None), problem.unit_cost.shape
    sites, flow = validate.indices("sites", sites), matrices.checked_flows("flow", flow, shape)
    if is_sparse(flow) != is_sparse(problem.unit_cost):
        flow = matrices.flows_like(problem.unit_cost, matrices.nonzero(flow))
    return (
        sites,
        flow,
        np.zeros(shape[0]) if unmet is None else validate.signed("unmet", unmet, shape[:1]),
    )
