"""The one wrapper around HiGHS. Import it late: it loads highspy and SciPy's sparse matrices."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .errors import InternalError
from .fit import FIT_TOLERANCE
from .limits import LEAST_GAP, UNLIMITED
from .model import Model, Rows
from .run import Run

_LARGEST_COST = 2.0**12
"""HiGHS's tolerances are absolute, so costs are scaled to about this."""

_MIP_TOLERANCE = 1e-6
"""HiGHS discards nodes that could gain this much, and its bound leaves them out."""

_EXPECTED_STATUSES = [
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kInterrupt,
]
_MOST_SCALINGS = 4
_MOST_CUT_ROUNDS = 100
_MAGNIFICATION = 2.0**20
_PRECISION = 1e-7 / _MAGNIFICATION
"""HiGHS's feasibility tolerance, as it acts on an LP that `_refined` has magnified."""
_SMALL_LP_NONZEROS = 100_000
_UNWATCHED_ITERATIONS = 500
"""The simplex iterations that a small LP may take before it must poll the run."""


class LpSolution(NamedTuple):
    x: Floats
    bound: float
    """It is recomputed from the duals, so it is valid whatever HiGHS's tolerances allowed."""
    dual: Floats
    """Each row's dual, in HiGHS's scale: negative if its upper side binds, and else positive."""
    reduced: Floats
    """Each variable's reduced cost, in the problem's units."""


class _Solver:
    """HiGHS holding a model, scaled and as a minimisation."""

    def __init__(self, model: Model, run: Run[Any], integer: Mask) -> None:
        matrix = model.rows.matrix
        if max(matrix.nnz, *matrix.shape) >= 2**31 or not np.isfinite(model.cost).all():
            raise InternalError("HiGHS was given too large a model, or a cost that is not finite")
        largest = max(np.abs(model.cost).max(initial=0.0), abs(model.offset) / 1e6)
        self._run, self._original_cost, self._has_big_m = run, model.cost.copy(), model.has_big_m
        self.is_infeasible = False
        """Whether the last solve found that there is no solution."""
        self._set_scale(model.objective_scale or largest or 1.0)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._configure(output_flag=False, threads=1, random_seed=run.limits.seed % (2**31 - 1))
        self._configure(small_matrix_value=1e-12)
        _expect(
            self._highs.passModel(
                matrix.shape[1], matrix.shape[0], matrix.nnz,
                int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize),
                model.offset / self._unit, self._cost, model.lower, model.upper,
                model.rows.lower, model.rows.upper,
                matrix.indptr, matrix.indices, matrix.data, integer.astype(np.int32),
            )
        )  # fmt: skip

    def _run_highs(self) -> highspy.HighsStatus:
        status: highspy.HighsStatus = self._highs.run()
        self.is_infeasible = self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        return status

    def _send_rows(self, rows: Rows) -> None:
        matrix = rows.matrix
        _expect(
            self._highs.addRows(
                matrix.shape[0], rows.lower, rows.upper,
                matrix.nnz, matrix.indptr, matrix.indices, matrix.data,
            )
        )  # fmt: skip

    def _set_scale(self, objective_scale: float) -> None:
        self._objective_scale = objective_scale
        self._unit = -self._run.sense * 2.0 ** math.ceil(math.log2(objective_scale)) / _LARGEST_COST
        """What one unit of HiGHS's objective is worth in the problem's."""
        self._cost = self._scaled(self._original_cost)

    def _scaled(self, cost: Floats) -> Floats:
        capped = np.minimum(cost, 1e8 * self._objective_scale) if self._has_big_m else cost
        return capped / self._unit

    def _rescale_to(self, value: float, factor: float) -> bool:
        """Scale a big-M model anew if `value` is off its scale by `factor`. Return whether so."""
        is_near = self._objective_scale / factor < value < self._objective_scale * factor
        if is_near or not (self._has_big_m and 0 < value < math.inf):
            return False
        self._set_scale(value)
        self._send_costs(np.arange(len(self._cost)))
        return True

    def _send_costs(self, columns: Indices) -> None:
        indices = columns.astype(np.int32)
        _expect(self._highs.changeColsCost(len(columns), indices, self._cost[columns]))

    def _configure(self, **options: object) -> None:
        for name, value in options.items():
            _expect(self._highs.setOptionValue(name, value))


class LinearProgram(_Solver):
    """An LP that is re-solved from its last basis after changes. Its variables must be bounded."""

    def __init__(self, model: Model, run: Run[Any]) -> None:
        super().__init__(model, run, np.zeros(len(model.cost), bool))
        self._offset = model.offset
        self._lower, self._upper = model.lower.copy(), model.upper.copy()
        self._rows, self._model_rows = model.rows, len(model.rows.lower)
        self._configure(
            presolve="off", solver="simplex", simplex_iteration_limit=_UNWATCHED_ITERATIONS
        )

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        _expect(self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))

    def set_costs(self, columns: Indices, cost: Floats) -> None:
        self._original_cost[columns], self._cost[columns] = cost, self._scaled(cost)
        self._send_costs(columns)

    def add_rows(self, rows: Rows) -> None:
        self._rows = Rows.stacked(self._rows, rows)
        self._send_rows(rows)

    def drop_slack_rows(self, x: Floats, least: float = 1e-4) -> None:
        """Delete the added rows that the last solution, `x`, leaves slack."""
        matrix, lower, upper = self._rows
        activity = matrix @ x
        slack = np.minimum(activity - lower, upper - activity) > least
        slack[: self._model_rows] = False
        if slack.any():
            _expect(self._highs.deleteRows(slack.sum(), np.flatnonzero(slack).astype(np.int32)))
            self._rows = Rows(matrix[~slack], lower[~slack], upper[~slack])

    def solve(self) -> LpSolution | None:
        """Return the optimum, or None if there is none or the run stopped: see `is_infeasible`."""
        found = self._solve()
        for _ in range(_MOST_SCALINGS):
            if found is None or not self._rescale_to(self._value_of(found.x), 300):
                break
            found = self._solve() or found
        return found

    def solve_precisely(self) -> LpSolution | None:
        """Do the same for a caller that turns x into flows, which HiGHS's 1e-7 is too coarse for.

        Each inequality must be scaled to a capacity of 1. If the LP has no solution as it stands,
        the inequalities and upper bounds may stretch by what the core's fit.py lets pass as noise.
        """
        found = self.solve()
        if found is None or self._violation(found.x) <= _PRECISION:
            return found
        for stretch in (0, FIT_TOLERANCE / 32, FIT_TOLERANCE):
            if (refined := self._refined(found.x, stretch)) is not None:
                return refined._replace(bound=max(refined.bound, found.bound))
            if not self.is_infeasible:
                return found
        return None

    def _violation(self, x: Floats) -> float:
        matrix, lower, upper = self._rows
        activity = matrix @ x
        return float(np.maximum(lower - activity, activity - upper).max(initial=0))

    def _refined(self, x: Floats, stretch: float) -> LpSolution | None:
        """Take one step of Gleixner, Steffy and Wolter's iterative refinement.

        With m the magnification, solve for the correction d = m (x' - x), from the last basis:

            min c d  with  m (b_low - A x) <= A d <= m (b_up - A x),  m (l - x) <= d <= m (u - x).

        That LP has the same duals, and HiGHS's tolerance on d is m times finer on x'.
        """
        matrix, row_lower, row_upper = self._rows
        upper = self._upper * (1 + stretch * (self._lower < self._upper))
        row_room, activity = row_upper + stretch * np.isinf(row_lower), matrix @ x
        shifted = self._lower - x, upper - x, row_lower - activity, row_room - activity
        self._send_bounds(*(_MAGNIFICATION * side for side in shifted))
        self._iterate()
        refined = None
        if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            correction = self._highs.getSolution()
            refined = self._with_safe_bound(
                (x + np.array(correction.col_value) / _MAGNIFICATION).clip(self._lower, upper),
                np.array(correction.row_dual),
            )
        self._send_bounds(self._lower, self._upper, row_lower, row_upper)
        self._run.count("refinements")
        return refined

    def _send_bounds(
        self, lower: Floats, upper: Floats, row_lower: Floats, row_upper: Floats
    ) -> None:
        columns = np.arange(len(lower), dtype=np.int32)
        _expect(self._highs.changeColsBounds(len(columns), columns, lower, upper))
        for row, sides in enumerate(zip(row_lower.tolist(), row_upper.tolist(), strict=True)):
            _expect(self._highs.changeRowBounds(row, *sides))

    def solve_for_x(self) -> Floats | None:
        """Do the same for a caller that needs no bound, and return only the variables' values."""
        with self._run.phase("lp"):
            self._iterate()
            if self._highs.getModelStatus() not in _EXPECTED_STATUSES:
                # Large costs have caused numerical trouble: scale by them, and start cold.
                self._highs.clearSolver()
                self._rescale_to(float(self._original_cost.max(initial=0)), 1)
                self._iterate()
        self._run.count("lps")
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        x: Floats = np.array(self._highs.getSolution().col_value).clip(self._lower, self._upper)
        return x

    def _solve(self) -> LpSolution | None:
        if (x := self.solve_for_x()) is None:
            return None
        return self._with_safe_bound(x, np.array(self._highs.getSolution().row_dual))

    def _value_of(self, x: Floats) -> float:
        return float(self._original_cost[x > 1e-9] @ x[x > 1e-9])

    def _iterate(self) -> None:
        """A callback costs more than a small LP's iteration, so only long solves get one."""
        highs, run = self._highs, self._run
        if self._rows.matrix.nnz < _SMALL_LP_NONZEROS and not run.stopped:
            self._run_highs()
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return
        self._configure(simplex_iteration_limit=2**31 - 1)
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(run.stopped))
        self._run_highs()
        highs.cbSimplexInterrupt.clear()
        self._configure(simplex_iteration_limit=_UNWATCHED_ITERATIONS)

    def _with_safe_bound(self, x: Floats, dual: Floats) -> LpSolution:
        """Bound the LP by weak duality.

        For min c x with b_low <= A x <= b_up and l <= x <= u, any multipliers y give

            bound = sum_i y_i (b_low_i if y_i > 0 else b_up_i) + sum_j min(r_j l_j, r_j u_j)

        with the reduced costs r = c - y A. So HiGHS's duals need not be feasible, only good. A
        multiplier whose side is infinite counts as 0, and a margin covers the sum's rounding.
        """
        side = np.where(dual > 0, self._rows.lower, self._rows.upper)
        usable, matrix = np.isfinite(side), self._rows.matrix
        weights = np.repeat(dual * usable, np.diff(matrix.indptr)) * matrix.data
        reduced = self._cost - np.bincount(matrix.indices, weights, len(self._cost))
        best = np.where(reduced > 0, self._lower, self._upper)
        terms = np.concatenate([dual[usable] * side[usable], reduced * best])
        bound = self._unit * (terms.sum() - 1e-15 * np.abs(terms).sum()) + self._offset
        return LpSolution(x, float(bound), dual, self._unit * reduced)


class MixedIntegerProgram(_Solver):
    """A MIP on HiGHS's own branch-and-cut. `integer` marks the integer variables."""

    def __init__(self, model: Model, run: Run[Any], integer: Mask) -> None:
        super().__init__(model, run, integer)
        self._integer = integer
        self.cut_rounds = 0
        """How often `solve` has cut HiGHS's optimum off."""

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
            if scalings < _MOST_SCALINGS and self._rescale_to(scale, 10):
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
        _expect(self._highs.changeColsBounds(len(costly), costly.astype(np.int32), zeros, zeros))

    def _solve(
        self, start: Floats | None, on_solution: Callable[[Floats], object], nodes: int
    ) -> None:
        run, highs = self._run, self._highs
        failures: list[BaseException] = []

        def guarded(handle: Callable[[Any], None]) -> Callable[[Any], None]:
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
            _expect(highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start))
        # Presolve and the root's LP make no callbacks, but presolve reads the time limit.
        with run.phase("mip"), run.on_stop(lambda: highs.setOptionValue("time_limit", 0.0)):
            status = self._run_highs()
        highs.clearCallbacks()
        if failures:
            raise failures[0]
        _expect(status)
        info = highs.getInfo()
        run.count_iterations("nodes", max(info.mip_node_count, 0))
        if highs.getSolution().value_valid:
            on_solution(np.array(highs.getSolution().col_value))
        self._report_bound(info.mip_dual_bound)

    def _report_bound(self, bound: float) -> None:
        # Far below the scale of a big-M model, HiGHS's tolerances are no longer small.
        if math.isfinite(bound) and not (self._has_big_m and bound < 1):
            self._run.report_bound((bound - _MIP_TOLERANCE) * self._unit)


def _expect(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise InternalError("HiGHS refused a call")
