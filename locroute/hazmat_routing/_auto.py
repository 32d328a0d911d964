"""Method "auto": the shared branch-and-bound, which takes turns with HiGHS where it is weak."""

from .._core.result import relative_gap
from .._searches.siting import methods
from ._mip import solve_mip
from ._road_siting import RoadSiting

_WIDE_GAP = 0.025
_MOST_ARCS = 1500
"""On a larger network, HiGHS is worth its time only while there is no solution."""


def search_exactly(siting: RoadSiting) -> None:
    methods.solve_by_branching(siting, lambda nodes: _solve_mip_if_gap_is_wide(siting, nodes))


def _solve_mip_if_gap_is_wide(siting: RoadSiting, nodes: int) -> None:
    """Give HiGHS this many nodes. Near infeasibility, its cuts bound better than prices do."""
    run, prepared = siting.run, siting.prepared
    is_wide = relative_gap(run.objective, run.bound) > _WIDE_GAP and prepared.violated.any()
    if run.solution is None or (is_wide and len(prepared.arc_cost) <= _MOST_ARCS):
        solve_mip(siting, nodes)
