"""MIPs on HiGHS's own branch-and-cut."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from locroute_kernels.arrays import Floats, Mask

from ..limits import LEAST_GAP, UNLIMITED
from ..model import Model, Rows
from ..run import Run
from .solver import MOST_SCALINGS, Solver, expect

_MIP_TOLERANCE = 1e-6
"""HiGHS discards nodes that could gain this much, and its bound leaves them out."""

_MOST_CUT_ROUNDS = 100


class MixedIntegerProgram(Solver):
    """A MIP on HiGHS's own branch-and-cut. `integer` marks the integer variables."""

    def __init__(self, model: Model, run: Run[Any], integer: Mask) -> None:
        super().__init__(model, run, integer)
        self._integer = integer
        self.cut_rounds = 0
        """How often `solve` has cut HiGHS's optimum off."""
        self.excluded_bound = -run.sense * math.inf
        """A bound on the solutions that the model leaves out. No better one is reported."""

    @property
    def is_finished(self) -> bool:
        """Whether the last solve reached its optimum, and not a limit."""
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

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
            x = np.array(self._highs.getSolution().col_value)
            own = self._highs.getInfo().objective_function_value * self._unit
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
        run, highs = self._run, self._highs
        failures: list[BaseException] = []

        def guarded(handle: Callable[[Any], object]) -> Callable[[Any], None]:
            def callback(event: Any) -> None:  # an exception must not unwind through HiGHS
                try:
                    handle(event)
                except BaseException as error:
                    failures.append(error)
                    run.stop("interrupted")

            return callback

        def poll(event: Any) -> None:
            self._report_bound(event.data_out.mip_dual_bound)
            event.interrupt(run.stopped)

        highs.cbMipInterrupt.subscribe(guarded(poll))
        highs.cbMipImprovingSolution.subscribe(
            guarded(lambda event: on_solution(np.array(event.data_out.mip_solution)))
        )
        self._configure(
            time_limit=run.seconds_left,
            mip_rel_gap=0.99 * (run.limits.gap - LEAST_GAP),
            mip_abs_gap=0.0,
            mip_max_nodes=min(run.iterations_left, nodes, 2**31 - 1),
        )
        if self._has_big_m:
            self._fix_big_m_columns()
        if start is not None:
            expect(highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start))
        # Presolve and the root's LP make no callbacks, but presolve reads the time limit.
        with run.phase("mip"), run.on_stop(lambda: highs.setOptionValue("time_limit", 0.0)):
            status = self._run_highs()
        highs.clearCallbacks()
        if failures:
            raise failures[0]
        expect(status)
        info = highs.getInfo()
        run.count_iterations("nodes", max(info.mip_node_count, 0))
        if highs.getSolution().value_valid:
            on_solution(np.array(highs.getSolution().col_value))
        self._report_bound(info.mip_dual_bound)

    def _report_bound(self, bound: float) -> None:
        # Far below the scale of a big-M model, HiGHS's tolerances are no longer small.
        if math.isfinite(bound) and not (self._has_big_m and bound < 1):
            sense, own = self._run.sense, (bound - _MIP_TOLERANCE) * self._unit
            self._run.report_bound(sense * max(sense * own, sense * self.excluded_bound))
