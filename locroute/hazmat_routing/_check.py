"""What a solution costs, and whether it is one, in plain NumPy."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.fit import flow_error, load_error, room, shown, smallest, stray_flow, sum_error
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from .._searches.siting.echelon import Nouns
from .._searches.siting.flow_check import may_hide_shortage, overloads, shortages
from ._problem import HazmatRouting
from ._routes import routes_of
from ._solution import Solution

_NOUNS = Nouns("town", "site", "waste")


def check(problem: HazmatRouting, solution: object) -> Check:
    listed, flow, disposed = _parts_of(problem, solution)
    sites, violations = validate.index_violations("site", listed, len(disposed))
    violations += forcing_violations("site", sites, problem.forced_open, problem.forced_closed)
    violations += problem._rules.violations(sites)
    violations += flow_violations(problem, sites, flow, disposed)
    for kind, exposure, limit, most in [
        (
            "sites",
            problem.site_exposure[:, sites].sum(axis=1),
            problem.site_exposure_limit,
            room(problem.site_exposure_limit),
        ),
        (
            "transport",
            problem.arc_exposure @ flow,
            problem.arc_exposure_limit,
            most_transport_exposure(problem),
        ),
    ]:
        violations += [
            f"town {town} has an exposure from {kind} of {shown(exposure[town])} and a limit of "
            f"{shown(limit[town])}"
            for town in np.flatnonzero(exposure > most)
        ]
    return Check(cost_of(problem, sites, flow), tuple(violations))


def most_transport_exposure(problem: HazmatRouting) -> Floats:
    """Return each town's limit on exposure from transport, with the error that flows may have."""
    limit, exposure = problem.arc_exposure_limit, problem.arc_exposure
    arcs = (
        np.count_nonzero(exposure, axis=1)
        if isinstance(exposure, np.ndarray)
        else np.diff(exposure.indptr)
    )
    mean = exposure.sum(axis=1) / np.maximum(arcs, 1)
    return limit + load_error(limit, mean * min(smallest(problem.supply), problem.supply.sum()))


def flow_violations(
    problem: HazmatRouting, sites: Indices, flow: Floats, disposed: Floats
) -> list[str]:
    """Return a message for each violated constraint on the flows, other than an exposure limit.

    Each node's balance is judged against its own waste. The traffic that passes through it adds
    only the error of the sum, so that a small town cannot vanish beside a large one.
    """
    supply, nodes, noise = problem.supply, len(problem.supply), stray_flow(problem.supply)
    violations = [f"the flow on arc {arc} is negative" for arc in np.flatnonzero(flow < -noise)]
    violations += [
        f"site {site} takes a negative amount" for site in np.flatnonzero(disposed < -noise)
    ]
    closed = np.flatnonzero((flow > 0) & np.isinf(problem.arc_cost))
    violations += [f"arc {arc} is closed and has a flow of {flow[arc]:g}" for arc in closed]
    leaving, entering = (np.bincount(end, flow, nodes) for end in problem.arcs.T)
    removed = leaving - entering + np.bincount(problem.site_nodes, disposed, nodes)
    error = np.where(supply > 0, flow_error(supply), noise) + sum_error(np.abs(entering))
    violations += [
        f"node {node} has a supply of {shown(supply[node])} and is rid of {shown(removed[node])}"
        for node in np.flatnonzero(np.abs(removed - supply) > error)
    ]
    is_open = np.isin(np.arange(len(disposed)), sites)
    violations += overloads("site", is_open, disposed > noise, disposed, problem.capacity, supply)
    capacity = np.where(is_open, problem.capacity, 0)
    if violations or not may_hide_shortage(supply, removed, disposed, capacity):
        return violations
    return shortages(_NOUNS, problem.arcs[flow > 0], supply, problem.site_nodes, capacity)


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
