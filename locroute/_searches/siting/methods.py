"""The methods that the problems with capacitated sites have in common."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from locroute_kernels.arrays import Indices, Mask
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from ..._core.scheduler import WORK_SLICE
from ..rule_search import state_of
from . import branch_and_bound, local_search
from .improvement import Improvement
from .root import solve_root
from .siting import Siting
from .start import start

if TYPE_CHECKING:
    from .flow_model import SiteModel

MOST_VARIABLES = 1_000_000
"""The most flow variables that a model for HiGHS may have."""


def solve_by_branching(siting: Siting[Any]) -> None:
    """Solve the root, and then branch."""
    if root := start(siting):
        branch_and_bound.search(siting, root)


def solve_by_local_search(siting: Siting[Any]) -> None:
    """Solve the root, and run the heuristic. Under rules, a first solution may take the tree."""
    if root := start(siting):
        if len(siting.rules.stated):
            branch_and_bound.search_for_solution(siting, root)
        if siting.run.solution is not None:
            local_search.search(siting, root, Improvement)


def repair(siting: Siting[Any], sites: Indices) -> None:
    """Open these sites, and ever more of those with the least f_j / s_j until they suffice.

    Each such set is first changed as little as the rules need.
    """
    capacity_cost = siting.fixed_cost / np.maximum(siting.capacity, 1e-100)
    capacity_cost += 1e200 * (siting.capacity == 0)
    sites = np.union1d(sites, np.flatnonzero(siting.rules.root_state == OPEN))
    capacity_cost[sites] = -1
    rank, flows = np.argsort(np.argsort(capacity_cost, kind="stable")), Flows(siting.network)
    for more in [0, *2 ** np.arange(len(capacity_cost).bit_length() + 1)]:
        is_open: Mask | None = rank < len(sites) + more
        if len(siting.rules.stated):
            is_open = siting.rules.repaired(rank < len(sites) + more, np.add(rank, 1.0), int(more))
        if is_open is not None:
            siting.solve_flows(state_of(is_open), flows, exact=False)
        if siting.run.solution is not None or siting.run.stopped:
            return


def warm_up(siting: Siting[Any]) -> None:
    """Run a short local search that reports no Lagrangian bound, to give HiGHS a start."""
    run = siting.run
    if (root := solve_root(siting, reports_bound=False)) and run.solution is not None:
        local = local_search.LocalSearch(siting, root, 0)
        while not (run.stopped or local.stalled) and local.work < 50 * WORK_SLICE:
            with run.phase("heuristic"):
                run.count("moves", local.advance(WORK_SLICE))


def solve_by_mip(siting: Siting[Any], build: Callable[[], SiteModel]) -> None:
    """Give HiGHS the model, with the solution of a short local search to start from."""
    run = siting.run
    warm_up(siting)
    is_undecided = siting.is_relaxed or len(siting.rules.stated)
    if run.stopped or (run.solution is None and not is_undecided):
        return
    from ..._core.highs import MixedIntegerProgram

    with run.phase("setup"):
        model = build()
        program = MixedIntegerProgram(model.for_highs(), run, model.integer)
    program.solve(model.incumbent(), model.offer, cut_off=model.cut_off)
    if program.is_infeasible and (run.solution is None or program.cut_rounds):
        run.report_bound(np.inf)
