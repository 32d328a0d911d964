"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from .._core import validate
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from .._searches.siting.direct import SitesAndFlows
from .._searches.siting.echelon import Nouns, cost_of
from .._searches.siting.flow_check import flow_violations
from ._problem import FacilityLocation
from ._solution import Solution

NOUNS = Nouns("customer", "site", "demand")


def check(problem: FacilityLocation, solution: object) -> Check:
    [(sites, flow)] = _parts_of(problem, solution)
    violations = flow_violations(problem._echelon, NOUNS, problem.demand, sites, flow)
    violations += forcing_violations("site", sites, problem.forced_open, problem.forced_closed)
    return Check(cost_of(problem._echelon, sites, flow), tuple(violations))


def solution_of(problem: FacilityLocation, parts: SitesAndFlows) -> Solution:
    [(sites, flow)] = parts
    return Solution(sites=np.sort(sites), flow=flow, names=names_of(problem.sites, np.sort(sites)))


def as_solution(problem: FacilityLocation, solution: object) -> Solution:
    return solution_of(problem, _parts_of(problem, solution))


def _parts_of(problem: FacilityLocation, solution: object) -> SitesAndFlows:
    sites, flow = (
        validate.attribute(solution, name, "facility_location") for name in ("sites", "flow")
    )
    return [
        (validate.indices("sites", sites), validate.signed("flow", flow, problem.unit_cost.shape))
    ]
