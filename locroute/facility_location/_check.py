"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from .._core import validate
from .._core.forcing import forcing_faults
from .._core.places import names_of
from .._core.result import Check
from .._siting.level import Nouns, audit, checked_flow
from .._siting.siting import Plan
from ._problem import FacilityLocation
from ._solution import Solution

NOUNS = Nouns("customer", "site", "demand")


def check(problem: FacilityLocation, solution: object) -> Check:
    [(sites, flow)] = _plan_of(problem, solution)
    cost, faults = audit(problem._level, NOUNS, problem.demand, sites, flow)
    faults += forcing_faults("site", sites, problem.forced_open, problem.forced_closed)
    return Check(cost, tuple(faults))


def solution_of(problem: FacilityLocation, plan: Plan) -> Solution:
    [(sites, flow)] = plan
    return Solution(sites=np.sort(sites), flow=flow, names=names_of(problem.sites, np.sort(sites)))


def adopt(problem: FacilityLocation, solution: object) -> Solution:
    return solution_of(problem, _plan_of(problem, solution))


def _plan_of(problem: FacilityLocation, solution: object) -> Plan:
    sites, flow = (
        validate.attribute(solution, name, "facility_location") for name in ("sites", "flow")
    )
    return [(validate.indices("sites", sites), checked_flow("flow", flow, problem.unit_cost.shape))]
