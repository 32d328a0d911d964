"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from .._core.tolerances import CHECK_TOLERANCE
from .._searches.siting.echelon import overloads
from ._problem import HazmatRouting
from ._routes import routes_of
from ._solution import Solution

ROUNDING_FACTOR = 1 + 1e-10
"""The methods multiply each limit by this, so that rounding alone cannot violate it."""


def check(problem: HazmatRouting, solution: object) -> Check:
    listed, flow, disposed = _parts_of(problem, solution)
    sites, violations = validate.index_violations("site", listed, len(disposed))
    violations += forcing_violations("site", sites, problem.forced_open, problem.forced_closed)
    tolerance, nodes = CHECK_TOLERANCE * problem.supply.max(), len(problem.supply)
    violations += [
        f"the flow on arc {arc} is negative" for arc in np.flatnonzero(flow < -tolerance)
    ]
    violations += [
        f"site {site} takes a negative amount" for site in np.flatnonzero(disposed < -tolerance)
    ]
    closed = np.flatnonzero((flow > 0) & np.isinf(problem.arc_cost))
    violations += [f"arc {arc} is closed and has a flow of {flow[arc]:g}" for arc in closed]
    leaving, entering = (np.bincount(end, flow, nodes) for end in problem.arcs.T)
    removed = leaving - entering + np.bincount(problem.site_nodes, disposed, nodes)
    violations += [
        f"node {node} has a supply of {problem.supply[node]:g} and is rid of {removed[node]:g}"
        for node in np.flatnonzero(np.abs(removed - problem.supply) > tolerance)
    ]
    violations += overloads("site", sites, disposed, problem.capacity, tolerance)
    for kind, exposure, limit in [
        ("sites", problem.site_exposure[:, sites].sum(axis=1), problem.site_exposure_limit),
        ("transport", problem.arc_exposure @ flow, problem.arc_exposure_limit),
    ]:
        violations += [
            f"town {town} has an exposure from {kind} of {exposure[town]:g} and a limit of "
            f"{limit[town]:g}"
            for town in np.flatnonzero(exposure > limit * (1 + CHECK_TOLERANCE))
        ]
    return Check(cost_of(problem, sites, flow), tuple(violations))


def cost_of(problem: HazmatRouting, sites: Indices, flow: Floats) -> float:
    used = flow > 0
    return float(problem.fixed_cost[sites].sum() + (problem.arc_cost[used] * flow[used]).sum())


def solution_of(problem: HazmatRouting, sites: Indices, flow: Floats, disposed: Floats) -> Solution:
    return Solution(
        sites=np.sort(sites),
        flow=flow,
        disposed=disposed,
        names=names_of(problem.sites, np.sort(sites)),
        routes=routes_of(problem, flow, disposed),
        site_exposure=problem.site_exposure[:, sites].sum(axis=1),
        site_exposure_limit=problem.site_exposure_limit,
        arc_exposure=problem.arc_exposure @ flow,
        arc_exposure_limit=problem.arc_exposure_limit,
    )


def as_solution(problem: HazmatRouting, solution: object) -> Solution:
    return solution_of(problem, *_parts_of(problem, solution))


def _parts_of(problem: HazmatRouting, solution: object) -> tuple[Indices, Floats, Floats]:
    sites, flow, disposed = (
        validate.attribute(solution, name, "hazmat_routing")
        for name in ("sites", "flow", "disposed")
    )
    return (
        validate.indices("sites", sites),
        validate.signed("flow", flow, problem.arc_cost.shape),
        validate.signed("disposed", disposed, problem.capacity.shape),
    )
