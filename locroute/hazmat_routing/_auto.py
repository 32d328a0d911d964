"""Method "auto": the shared branch-and-bound, with an LP at each node where limits are tight."""

import functools

from locroute_kernels.roads.search import LpSearch

from .._core.result import relative_gap
from .._searches.siting import branch_and_bound
from .._searches.siting.root import Root, solve_root
from ._mip import solve_mip
from ._road_siting import RoadSiting

_MOST_FOR_LP = 250
"""Towns and sites together. The LP is dense, and a pivot's time grows with their square."""
_TIGHT = 0.002
"""Limits on transport count as tight if their tolls add up to this part of the root's bound."""
_OPEN_GAP = 0.005
"""They also do if some flow has broken one, and a first stretch of the tree leaves such a gap."""
_WIDE_GAP = 0.025
_MOST_ARCS = 1500
"""On a larger network, HiGHS is worth its time only while there is no solution."""
_LP_ALONE = 1_500_000_000
"""For this much work the LP's own dives find the solutions."""


def search_exactly(siting: RoadSiting) -> None:
    run, root = siting.run, solve_root(siting)
    if root is None:
        return
    is_small = len(siting.demand) + len(siting.capacity) <= _MOST_FOR_LP
    if not (is_small and siting.road_limits and root.bound > 0):
        branch_and_bound.search(siting, root, functools.partial(_take_turn_with_mip, siting))
        return

    def needs_lp(_: int) -> bool:
        is_open = relative_gap(run.objective, run.bound) > _OPEN_GAP
        return run.solution is None or (is_open and bool(siting.prepared.violated.any()))

    has_failed = run.solution is None and siting.prepared.violated.any()
    is_tight = has_failed or root.toll.sum() >= _TIGHT * root.bound
    if not is_tight:
        branch_and_bound.search(siting, root, needs_lp)
    if not run.stopped and (is_tight or needs_lp(0)):
        branch_and_bound.search(siting, root, worker=_LpWorker)


class _LpWorker(branch_and_bound.Worker):
    def __init__(self, siting: RoadSiting, root: Root, index: int) -> None:
        kernel = LpSearch(siting.network, siting.tolled_network(), root.bound)
        super().__init__(siting, root, index, kernel)

    def _heuristic_share(self) -> float:
        return 0.0 if self._depth_first.work < _LP_ALONE else 0.15

    def _should_dive(self) -> bool:
        return self._depth_first.work >= _LP_ALONE and super()._should_dive()


def _take_turn_with_mip(siting: RoadSiting, nodes: int) -> bool:
    """Give HiGHS this many nodes. Near infeasibility, its cuts bound better than prices do."""
    run, prepared = siting.run, siting.prepared
    is_wide = relative_gap(run.objective, run.bound) > _WIDE_GAP and prepared.violated.any()
    if run.solution is None or (is_wide and len(prepared.arc_cost) <= _MOST_ARCS):
        solve_mip(siting, nodes)
    return False
