"""What is left of a cover, on HiGHS's branch-and-cut."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from locroute_kernels.arrays import Floats
from locroute_kernels.covering.instance import ANY_COUNT

from ..._core.highs import MixedIntegerProgram
from ..._core.model import Model, Rows, matrix_of, no_good_cut
from .cover import Cover

_TOLERANCE = 1e-6
"""HiGHS discards nodes that could gain this much, in its own scale."""
_TRUSTED_PART = 1 / 64
"""Below this part of the model's scale, HiGHS's tolerances are no longer small."""

type Pause = Callable[[], bool]
"""Is called between HiGHS's steps, such as nodes and rounds of cuts. It returns True to end it."""


def solve_mip(cover: Cover, pause: Pause | None = None) -> None:
    """Solve the model, and again for as long as that gets further without reaching a proof.

    A better incumbent or bound gives the model a finer scale. Sites that meet a rule only within
    HiGHS's tolerance are cut off.
    """
    run, cuts = cover.run, list[Rows]()
    while not run.stopped:
        before, program = (run.objective, run.bound), _Program(cover, cuts, pause)
        x = program.search()
        if program.was_ended:
            return
        sites = np.arange(cover.instance.sites)
        if x is not None and not cover.rules.are_met(is_open := x[sites] > 0.5):
            cuts.append(no_good_cut(sites, is_open, len(x)))
        elif (run.objective, run.bound) == before and not run.stopped:
            run.note_lack_of_precision()
            return


def _model_of(cover: Cover, cuts: list[Rows], scale: float) -> Model:
    """The variables are y_j, which opens site j, and in a maximal cover z_i, which covers client i.

        min  cost y       with  sum_(j in N_i) y_j >= need_i,  or
        min  -weight z    with  sum_(j in N_i) y_j >= z_i.

    No site that costs more than the cutoff can open, and no client that weighs more than the bound
    can be covered. So no coefficient need be far above the `scale`.
    """
    instance = cover.instance
    clients, sites = instance.clients, instance.sites
    start, site = instance.compressed_rows()
    columns = sites + clients * instance.is_maximal
    matrix = sparse.csr_array((np.ones(len(site)), site, start), (clients, columns))
    if instance.is_maximal:
        row = np.arange(clients)
        blocks = [Rows.of(matrix - matrix_of(matrix.shape, (row, sites + row, 1)), 0, math.inf)]
        cost = np.concatenate([np.zeros(sites), -np.minimum(cover.amounts, 2 * scale)])
        upper = np.ones(columns)
    else:
        blocks = [Rows.of(matrix, instance.needs.astype(float), math.inf)]
        upper = (cover.amounts <= cover.cutoff).astype(float)
        cost = cover.amounts * upper
    if instance.p != ANY_COUNT:
        count = matrix_of((1, columns), (0, np.arange(sites), 1))
        blocks.append(Rows.of(count, instance.p, instance.p))
    if len(cover.rules):
        blocks.append(cover.rules.rows_with_margin(np.arange(sites), columns))
    rows = Rows.stacked(*blocks, *cuts)
    return Model(cost, np.zeros(columns), upper, rows, instance.offset, objective_scale=scale)


class _Program(MixedIntegerProgram):
    """One search for a value below the cutoff. It has a run of its own, so that it can be ended."""

    def __init__(self, cover: Cover, cuts: list[Rows], pause: Pause | None) -> None:
        run, instance = cover.run, cover.instance
        self._cover, self._pause, self._cutoff = cover, pause, cover.cutoff
        self._scale = (run.bound if instance.is_maximal else instance.offset + self._cutoff) or 1.0
        self.was_ended = False
        model = _model_of(cover, cuts, self._scale)
        inner = run.subproblem(run.limits.gap, run.iterations_left)
        super().__init__(model, inner, np.arange(len(model.cost)) < instance.sites)
        limit = (instance.offset + self._cutoff) / self._unit + _TOLERANCE
        self._configure(objective_bound=limit)
        if pause is not None:
            self.skip_heuristics()

    def search(self) -> Floats | None:
        """Return HiGHS's last solution, if it has any."""
        cover, found = self._cover, list[Floats]()

        def offer(x: Floats) -> None:
            found.append(x)
            cover.offer(np.flatnonzero(x[: cover.instance.sites] > 0.5))

        self.solve(None, offer)
        cover.run.count("mip_seconds", self._run.stats["mip_seconds"])
        cover.run.count_iterations("nodes", int(self._run.stats["nodes"]))
        if self.is_infeasible and not self._run.stopped:
            self._report_value(self._cutoff)
        return found[-1] if found else None

    def _report_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            value = (bound - _TOLERANCE) * self._unit - self._cover.instance.offset
            self._report_value(min(value, self._cutoff))
        if self._cover.run.stopped or (self._pause is not None and self._pause()):
            self.was_ended = True
            self._run.stop("ended by the outer search")

    def _report_value(self, value: float) -> None:
        cover, least = self._cover, _TRUSTED_PART * self._scale
        if cover.instance.is_maximal:
            cover.report(min(value, -least - cover.instance.offset))
        elif cover.instance.offset + value >= least:
            cover.report(value)
