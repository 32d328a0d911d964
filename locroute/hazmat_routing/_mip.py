"""The paper's model as a MIP, with only those limits on transport that flows have broken."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.highs import MixedIntegerProgram
from .._core.limits import UNLIMITED
from .._core.result import relative_gap
from ._arc_model import ArcModel
from ._road_siting import RoadSiting

_STUCK = 0.025
_MOST_ARCS = 1500
"""Beyond this HiGHS does not get far enough to be worth the time, if there is a solution."""


def solve_mip(siting: RoadSiting, nodes: int = UNLIMITED) -> None:
    """Each model is a relaxation. It is solved again if its optimum breaks a further limit."""
    run, scaled = siting.run, siting.scaled
    model, included = ArcModel(scaled, openings=True), -1
    is_opening = np.arange(model.columns) > model.disposed[-1]

    def offer(x: Floats) -> None:
        # HiGHS's own flows meet the rows only to its tolerance, so they are computed again.
        if scaled.allows(is_open := x[is_opening] > 0.5):
            siting.routing.settle(is_open)

    def is_whole() -> bool:
        return bool(included == scaled.violated.sum())

    while not (run.stopped or is_whole()):
        included, start = scaled.violated.sum(), None
        if best := run.solution:
            amounts = np.concatenate([best.flow, best.disposed]) / model.unit
            start = np.concatenate([amounts, best.disposed > 0])
        program = MixedIntegerProgram(model.whole(), run, is_opening)
        program.skip_heuristics()
        program.solve(start, offer, nodes, is_whole)
        if program.is_infeasible and run.solution is None:
            run.report_bound(np.inf)
        if not program.is_finished:
            return


def solve_mip_if_stuck(siting: RoadSiting, nodes: int) -> None:
    """Near infeasibility, an LP's cuts do better than prices."""
    run, scaled = siting.run, siting.scaled
    is_far = relative_gap(run.objective, run.bound) > _STUCK and scaled.violated.any()
    if run.solution is None or (is_far and len(scaled.arc_cost) <= _MOST_ARCS):
        solve_mip(siting, nodes)
