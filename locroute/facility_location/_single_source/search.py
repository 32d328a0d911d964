"""The methods "auto" and "heuristic" for single sourcing."""

from dataclasses import replace

import numpy as np

from locroute_kernels.arrays import States
from locroute_kernels.single_source.assignment_search import AssignmentSearch
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from ..._core.result import relative_gap
from ..._searches.siting import branch_and_bound, local_search
from ..._searches.siting.root import Root, ascend, solve_root
from .heuristic import WholeSearch
from .siting import WholeSiting

_ROUNDING_SHARE = 0.1
"""The part of the tree's work that goes to ejection chains at its nodes."""
_WIDE_GAP = 0.03
_EARLY_WORK = 300_000_000


def solve_by_branching(siting: WholeSiting) -> None:
    if root := _solve_root(siting):
        branch_and_bound.search(siting, root, worker=_Worker)


def solve_by_local_search(siting: WholeSiting) -> None:
    """If the demands barely fit, the first solution may take the tree."""
    if root := _solve_root(siting):
        branch_and_bound.search_for_solution(siting, root, _Worker)
        if siting.run.solution is not None:
            local_search.search(siting, root, WholeSearch)


def _solve_root(siting: WholeSiting) -> Root | None:
    """Solve the root with split demand, and go on from its prices with the 0-1 knapsacks.

    The root keeps its reduced costs, which the annealing compares with the cost of split flows.
    """
    run, root = siting.run, solve_root(siting)
    if root is None:
        return None
    with run.phase("root"):
        kernel, flows = AssignmentSearch(siting.network, 0, 0), Flows(siting.network)
        node = kernel.pairs.node(root.node, np.full(len(siting.demand), -1, np.intc))
        if (volume := kernel.ascent_at(node)) is None:
            run.report_bound(np.inf)
            return None
        volume.start(node[: len(root.node)], root.price)
        ascend(siting, volume, flows)
    return None if run.stopped else replace(root, node=node, price=volume.best()[0])


class _Worker(branch_and_bound.Worker):
    """One thread's depth-first search over sites and pairs, and its heuristic."""

    def __init__(self, siting: WholeSiting, root: Root, index: int) -> None:
        self._whole = siting
        self._kernel = AssignmentSearch(
            siting.network, siting.run.limits.seed_of(index), _ROUNDING_SHARE
        )
        super().__init__(siting, root, index, self._kernel, WholeSearch(siting, root, index))

    def _heuristic_share(self) -> float:
        """The longer a proof takes, the less likely it is to come, and the more solutions count."""
        if self._run.solution is not None and self._local.stalled:
            return 0.1
        if relative_gap(self._run.objective, self._run.bound) > _WIDE_GAP:
            return 4
        return 0.3 if self._kernel.work < _EARLY_WORK else 2

    def _should_dive(self) -> bool:
        return False  # below a set of sites, a dive could take for ever

    def _is_leaf(self, node: States) -> bool:
        return False  # the kernel solves its own leaves

    def _take(self, found: States) -> None:
        self._whole.offer_assignment(self._kernel.found_assignment, found == OPEN)
