"""The methods that the problems with capacitated sites have in common."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from ..._core.fit import is_widely_spread
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._core.scheduler import WORK_SLICE
from ..rule_search import state_of
from . import branch_and_bound, local_search
from .root import solve_root
from .siting import Siting

if TYPE_CHECKING:
    from ..._core.model import Rows
    from .flow_model import SiteModel

MOST_VARIABLES = 1_000_000
"""The most flow variables that a model for HiGHS may have."""


class SitingMethod(Method):
    """The shared branch-and-bound if the method is exact, and otherwise the shared local search.

    `_siting_of` states the problem for them, or returns None if it is plainly infeasible.
    """

    _siting_of: ClassVar[Callable[[Any, Run[Any]], Siting[Any] | None]]

    def _solve(self, problem: Any, run: Run[Any]) -> None:
        if siting := type(self)._siting_of(problem, run):
            (solve_by_branching if self._exact else solve_by_local_search)(siting)


def solve_by_branching(siting: Siting[Any], on_pause: Callable[[int], None] | None = None) -> None:
    """Solve the root, and then branch. `on_pause` is as in `branch_and_bound.search`."""
    if root := solve_root(siting):
        branch_and_bound.search(siting, root, on_pause)


def solve_by_local_search(siting: Siting[Any]) -> None:
    """Solve the root, and then anneal. Under tight rules, the first solution may take the tree."""
    if root := solve_root(siting):
        if siting.run.solution is None and len(siting.rules.stated):
            branch_and_bound.search_for_solution(siting, root)
        if siting.run.solution is not None:
            local_search.search(siting, root)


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
            run.count("moves", local.advance(WORK_SLICE))


def solve_by_mip(siting: Siting[Any], build: Callable[[], "SiteModel"]) -> None:
    """Give HiGHS the model, with the solution of a short local search to start from."""
    run = siting.run
    warm_up(siting)
    if run.stopped or (run.solution is None and not len(siting.rules.stated)):
        return
    from ..._core.highs import MixedIntegerProgram

    with run.phase("setup"):
        model, flows = build(), Flows(siting.network)
        model.add_total_capacity()
        model.add_rules()
        whole = model.model()
        if is_widely_spread(siting.demand, siting.capacity) or siting.rules.stated.is_delicate:
            whole = whole.loosened(model.integer)
        program = MixedIntegerProgram(whole, run, model.integer)

    def offer(x: Floats) -> None:
        # HiGHS's own flows meet the rows only to its tolerance, so they are computed again.
        siting.solve_flows(state_of(x[model.integer] > 0.5), flows, exact=False)

    start = model.incumbent()
    opening = np.flatnonzero(model.integer)
    program.solve(start, offer, cut_off=functools.partial(cut_off_sites, siting, flows, opening))
    if program.is_infeasible and (run.solution is None or program.cut_rounds):
        run.report_bound(np.inf)


def cut_off_sites(siting: Siting[Any], flows: Flows, opening: Indices, x: Floats) -> "Rows | None":
    """Solve the flows on the sites that a MIP's solution x opens in its columns `opening`.

    Returns the row that excludes just that set of sites, or None if it may still hold a solution
    better than the incumbent.
    """
    from ..._core.model import no_good_cut

    is_open = x[opening] > 0.5
    if not siting.run.is_no_better(siting.solve_flows(state_of(is_open), flows)):
        return None
    return no_good_cut(opening, is_open, len(x))
