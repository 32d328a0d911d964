"""The paper's model as a MIP, with only those limits on transport that flows have violated."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.highs import MixedIntegerProgram
from .._core.limits import UNLIMITED
from ._arc_model import ArcModel
from ._road_siting import RoadSiting


def solve_mip(siting: RoadSiting, nodes: int = UNLIMITED) -> None:
    """Solve the model by constraint generation, with at most `nodes` nodes for each round.

    Each round's model is a relaxation. Another follows if its solutions violate a further limit.
    """
    run, prepared = siting.run, siting.prepared
    model, included = ArcModel(prepared, openings=True), -1
    is_opening = np.arange(model.columns) > model.disposed[-1]

    def offer(x: Floats) -> None:
        # HiGHS's own flows meet the rows only to its tolerance, so they are computed again.
        if prepared.meets_site_limits(is_open := x[is_opening] > 0.5):
            siting.routing.route_to(is_open)

    def is_complete() -> bool:
        return bool(included == prepared.violated.sum())

    while not (run.stopped or is_complete()):
        included, start = prepared.violated.sum(), None
        if best := run.solution:
            amounts = np.concatenate([best.flow, best.disposed]) / model.unit
            start = np.concatenate([amounts, best.disposed > 0])
        program = MixedIntegerProgram(model.with_openings(), run, is_opening)
        program.skip_heuristics()
        program.solve(start, offer, nodes, is_complete)
        if program.is_infeasible and run.solution is None:
            run.report_bound(np.inf)
        if not program.is_finished:
            return
