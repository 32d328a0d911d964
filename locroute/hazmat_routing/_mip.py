"""The paper's model as a MIP, with only those limits on transport that flows have violated."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.siting.flows import Flows

from .._core.fit import is_widely_spread
from .._core.highs import MixedIntegerProgram
from .._core.limits import UNLIMITED
from .._searches.rule_search import state_of
from .._searches.siting.flow_model import cut_off_sites
from ._arc_model import ArcModel
from ._road_siting import RoadSiting


def solve_mip(siting: RoadSiting, nodes: int = UNLIMITED) -> None:
    """Solve the model by constraint generation, with at most `nodes` nodes for each round.

    Each round's model is a relaxation. Another follows if its solutions violate a further limit.
    """
    run, prepared, flows = siting.run, siting.prepared, Flows(siting.network)
    model, included = ArcModel(prepared, openings=True), -1
    is_opening = np.isin(np.arange(model.columns), model.opening)
    is_spread = is_widely_spread(siting.demand, siting.capacity, model.unit[~is_opening])
    is_spread = is_spread or siting.rules.stated.is_delicate

    def offer(x: Floats) -> None:
        # HiGHS's own flows meet the rows only to its tolerance, so they are computed again.
        siting.solve_flows(state_of(x[is_opening] > 0.5), flows)

    cut_off = functools.partial(cut_off_sites, siting, flows, model.opening)

    def is_complete() -> bool:
        return bool(included == prepared.violated.sum())

    while not (run.stopped or is_complete()):
        limits = prepared.violated
        included = int(limits.sum())
        start = None if run.solution is None else model.point(run.solution)
        whole = model.with_openings(limits)
        program = MixedIntegerProgram(
            whole.loosened(is_opening) if is_spread else whole, run, is_opening
        )
        program.skip_heuristics()
        program.solve(start, offer, nodes, is_complete, cut_off)
        if program.is_infeasible and (run.solution is None or program.cut_rounds):
            run.report_bound(np.inf)
        if not program.is_finished:
            return
