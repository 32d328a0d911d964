"""MIPs on HiGHS's own branch-and-cut."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from ..limits import LEAST_GAP, UNLIMITED
from ..model import Model, Rows
from ..run import Run
from .child import NotedCalls, repeated, search_in_child
from .search import Listener, Outcome, search
from .solver import MOST_SCALINGS, Solver, expect

_MIP_TOLERANCE = 1e-6
"""HiGHS discards nodes that could gain this much, and its bound leaves them out."""

_MOST_CUT_ROUNDS = 100

_MOST_IN_PROCESS = 100_000
"""Nonzeros. A larger model's root LP takes far longer than the start of a child process."""


class MixedIntegerProgram(Solver):
    """A MIP on HiGHS's own branch-and-cut. `integer` marks the integer variables."""

    def __init__(self, model: Model, run: Run[Any], integer: Mask) -> None:
        is_large = model.rows.matrix.nnz > _MOST_IN_PROCESS
        super().__init__(model, run, integer, NotedCalls() if is_large else None)
        self._integer, self._outcome = integer, Outcome()
        self.cut_rounds = 0
        """How often `solve` has cut HiGHS's optimum off."""
        self.excluded_bound = -run.sense * math.inf
        """A bound on the solutions that the model leaves out. No better one is reported."""

    @property
    def is_finished(self) -> bool:
        """Whether the last solve reached its optimum, and not a limit."""
        return self._outcome.is_optimal

    def skip_heuristics(self) -> None:
        """Switch off HiGHS's heuristics and restarts, which dominate small trees on dense rows."""
        heuristics = ["rins", "rens", "root_reduced_cost", "feasibility_jump"]
        self._configure(
            mip_heuristic_effort=0.0,
            mip_allow_restart=False,
            mip_allow_cut_separation_at_nodes=False,
            **{f"mip_heuristic_run_{name}": False for name in heuristics},
        )

    def skip_presolve(self) -> None:
        """Switch off HiGHS's presolve, which takes seconds over long chains of implications."""
        self._configure(presolve="off")

    def solve(
        self,
        start: Floats | None,
        on_solution: Callable[[Floats], object],
        nodes: int = UNLIMITED,
        is_complete: Callable[[], bool] = lambda: True,
        cut_off: Callable[[Floats], Rows | None] = lambda x: None,
    ) -> None:
        """Solve it, and report bounds and nodes to the run as they come.

        If HiGHS finishes a complete big-M model and the run still has no proof, its tolerances
        are to blame. The model is then solved again: scaled anew, or with HiGHS's optimum cut off,
        or with tighter tolerances.

        Args:
            start: The values of a feasible solution's first variables. HiGHS finds the others.
            on_solution: Is given the values of each improving solution.
            nodes: The most nodes to process.
            is_complete: Says whether the model has all the problem's constraints, and is not
                just a relaxation.
            cut_off: Is given HiGHS's optimum. If that is good only within HiGHS's tolerances, it
                returns rows that exclude it, and no solution better than the run's incumbent.
        """
        run = self._run
        self._solve(start, on_solution, nodes)
        scalings, has_tight_tolerances = 0, False
        while self._has_big_m and not run.stopped and self.is_finished and is_complete():
            x, own = self._outcome.x, self._outcome.objective * self._unit
            assert x is not None
            scale = own if 0 < own < run.objective / 10 else run.objective
            if scalings < MOST_SCALINGS and self._rescale_to(scale, 10):
                scalings += 1
            elif self.cut_rounds < _MOST_CUT_ROUNDS and (rows := cut_off(x)) is not None:
                self.cut_rounds += 1
                self._send_rows(rows)
            elif not (has_tight_tolerances or run.stopped):
                has_tight_tolerances = True
                self._configure(mip_feasibility_tolerance=1e-9, primal_feasibility_tolerance=1e-9)
            else:
                run.note_lack_of_precision()
                return
            self._solve(None, on_solution, nodes)

    def _fix_big_m_columns(self) -> None:
        """Fix at 0 the variables whose cost is far above the incumbent's whole value.

        A better solution has less of them than HiGHS can tell from none. If they were left in,
        a value just below 0, within HiGHS's tolerance, could pay for all the rest.
        """
        costly = np.flatnonzero(
            self._original_cost > np.where(self._integer, 2, 1e7) * self._run.objective
        )
        zeros = np.zeros(len(costly))
        expect(self._highs.changeColsBounds(len(costly), costly.astype(np.int32), zeros, zeros))

    def _solve(
        self, start: Floats | None, on_solution: Callable[[Floats], object], nodes: int
    ) -> None:
        run = self._run

        def on_progress(bound: float, _: int) -> bool:
            self._report_bound(bound)
            return run.stopped

        self._configure(
            time_limit=run.seconds_left,
            mip_rel_gap=0.99 * (run.limits.gap - LEAST_GAP),
            mip_abs_gap=0.0,
            mip_max_nodes=min(run.iterations_left, nodes, 2**31 - 1),
        )
        if self._has_big_m:
            self._fix_big_m_columns()
        with run.phase("mip"):
            outcome = self._search(start, Listener(on_progress, on_solution))
        self._outcome, self.is_infeasible = outcome, outcome.is_infeasible
        run.count_iterations("nodes", max(outcome.nodes, 0))
        if outcome.x is not None:
            on_solution(outcome.x.copy())
        self._report_bound(outcome.bound)

    def _search(self, start: Floats | None, listener: Listener) -> Outcome:
        highs = self._highs
        if isinstance(highs, NotedCalls):
            if (outcome := search_in_child(highs, start, listener, self._run)) is not None:
                return outcome
            highs = self._highs = repeated(highs.calls)
        # Presolve makes no callbacks, but it reads the time limit.
        with self._run.on_stop(lambda: highs.setOptionValue("time_limit", 0.0)):
            return search(highs, start, listener)

    def _report_bound(self, bound: float) -> None:
        # Far below the scale of a big-M model, HiGHS's tolerances are no longer small.
        if math.isfinite(bound) and not (self._has_big_m and bound < 1):
            sense, own = self._run.sense, (bound - _MIP_TOLERANCE) * self._unit
            self._run.report_bound(sense * max(sense * own, sense * self.excluded_bound))
