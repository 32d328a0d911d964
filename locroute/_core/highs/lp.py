"""LPs whose bounds and proofs of infeasibility hold whatever HiGHS's tolerances allowed."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ..fit import FIT_TOLERANCE
from ..model import Model, Rows
from ..run import Run
from .solver import MOST_SCALINGS, Solver, expect

_EXPECTED_STATUSES = [
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kInterrupt,
]
_LOOSENING = 1e-6
_MAGNIFICATION = 2.0**20
_PRECISION = 1e-7 / _MAGNIFICATION
"""HiGHS's feasibility tolerance, as it acts on an LP that is magnified by that."""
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
    is_precise: bool = True
    """False if `solve_precisely` could not refine x, which must then not become a solution."""


class LinearProgram(Solver):
    """An LP that is re-solved from its last basis after changes. Its variables must be bounded.

    `stretch` is the rounding noise that fits, as the core's fit.py gives it. The LP counts as
    infeasible only if it stays so when its inequalities and upper bounds give way by that part.
    """

    def __init__(self, model: Model, run: Run[Any], stretch: float = FIT_TOLERANCE) -> None:
        super().__init__(model, run, np.zeros(len(model.cost), bool))
        self._stretch = stretch
        self._offset = model.offset
        self._lower, self._upper = model.lower.copy(), model.upper.copy()
        self._rows, self._model_rows = model.rows, len(model.rows.lower)
        self._configure(
            presolve="off", solver="simplex", simplex_iteration_limit=_UNWATCHED_ITERATIONS
        )

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        expect(self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))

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
            expect(self._highs.deleteRows(slack.sum(), np.flatnonzero(slack).astype(np.int32)))
            self._rows = Rows(matrix[~slack], lower[~slack], upper[~slack])

    def solve(self) -> LpSolution | None:
        """Return the optimum, or None if there is none or the run stopped: see `is_infeasible`."""
        found = self._solve()
        for _ in range(MOST_SCALINGS):
            if found is None or not self._rescale_to(self._value_of(found.x), 300):
                break
            found = self._solve() or found
        return found

    def solve_precisely(self) -> LpSolution | None:
        """Do the same for a caller that turns x into flows, which HiGHS's 1e-7 is too coarse for.

        Each inequality must be scaled to a capacity of 1. If the LP has no solution as it stands,
        the inequalities and upper bounds give way by as little as they must.
        """
        found = self.solve()
        if found is None or self._violation(found.x) <= _PRECISION:
            return found
        for stretch in (0, self._stretch / 32, self._stretch):
            self._run.count("refinements")
            if (refined := self._solve_around(found.x, _MAGNIFICATION, stretch)) is not None:
                return refined._replace(bound=max(refined.bound, found.bound))
            if self.is_infeasible:
                return None
        self._run.note_lack_of_precision()
        return found._replace(is_precise=False)

    def _violation(self, x: Floats) -> float:
        matrix, lower, upper = self._rows
        activity = matrix @ x
        return float(np.maximum(lower - activity, activity - upper).max(initial=0))

    def _solve_around(
        self, x: Floats, magnification: float, stretch: float, *, of_all_rows: bool = False
    ) -> LpSolution | None:
        """Take one step of Gleixner, Steffy and Wolter's iterative refinement.

        With m the magnification, solve for the correction d = m (x' - x), from the last basis:

            min c d  with  m (b_low - A x) <= A d <= m (b_up - A x),  m (l - x) <= d <= m (u - x).

        That LP has the same duals, and HiGHS's tolerance on d is m times finer on x'. The upper
        bounds and the inequalities, or all rows, give way by `stretch`.
        """
        matrix, row_lower, row_upper = self._rows
        upper = self._stretched_upper(stretch)
        give, activity = stretch * (of_all_rows | (row_lower < row_upper)), matrix @ x
        sides = self._lower - x, upper - x, row_lower - give - activity, row_upper + give - activity
        self._send_bounds(*(magnification * side for side in sides))
        self._iterate()
        found = None
        if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            correction = self._highs.getSolution()
            found = self._with_safe_bound(
                (x + np.array(correction.col_value) / magnification).clip(self._lower, upper),
                np.array(correction.row_dual),
            )
        elif self.is_infeasible:
            self._confirm_infeasible()
        self._send_bounds(self._lower, self._upper, row_lower, row_upper)
        return found

    def _stretched_upper(self, stretch: float) -> Floats:
        """A fixed variable does not give way. It is an opening, whose rows do so already."""
        return self._upper * (1 + stretch * (self._lower < self._upper))

    def _send_bounds(
        self, lower: Floats, upper: Floats, row_lower: Floats, row_upper: Floats
    ) -> None:
        columns = np.arange(len(lower), dtype=np.int32)
        expect(self._highs.changeColsBounds(len(columns), columns, lower, upper))
        for row, sides in enumerate(zip(row_lower.tolist(), row_upper.tolist(), strict=True)):
            expect(self._highs.changeRowBounds(row, *sides))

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
        if (x := self.solve_for_x()) is not None:
            return self._with_safe_bound(x, np.array(self._highs.getSolution().row_dual))
        if not self.is_infeasible or self._confirm_infeasible():
            return None
        # HiGHS gives up where only a tiny pivot would do. A looser LP has nearly the same duals.
        loose = self._solve_around(np.zeros(len(self._cost)), 1, _LOOSENING, of_all_rows=True)
        if loose is None and not (self.is_infeasible or self._run.stopped):
            self._run.note_lack_of_precision()
        return loose

    def _confirm_infeasible(self) -> bool:
        """Set `is_infeasible` to whether HiGHS's ray y proves it by Farkas's lemma, and return it.

        It does if y gives a positive bound on the LP with no costs, even with the noise that fits.
        """
        matrix, lower, upper = self._rows
        self.is_infeasible = bool(
            ((np.diff(matrix.indptr) == 0) & ((lower > 0) | (upper < 0))).any()
        )
        _, has_ray, ray = self._highs.getDualRay()
        for sign in (1, -1) if has_ray else ():
            bound, _ = self._dual_bound(0 * self._cost, sign * np.array(ray), self._stretch)
            self.is_infeasible |= bound > 0
        return self.is_infeasible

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
        bound, reduced = self._dual_bound(self._cost, dual, 0)
        return LpSolution(x, self._unit * bound + self._offset, dual, self._unit * reduced)

    def _dual_bound(self, cost: Floats, dual: Floats, stretch: float) -> tuple[float, Floats]:
        """Bound the LP with this cost by weak duality. Return that, and the reduced costs.

        For min c x with b_low <= A x <= b_up and l <= x <= u, any multipliers y give

            bound = sum_i y_i (b_low_i if y_i > 0 else b_up_i) + sum_j min(r_j l_j, r_j u_j)

        with the reduced costs r = c - y A. So HiGHS's duals need not be feasible, only good. A
        multiplier whose side is infinite counts as 0, and a margin covers the sum's rounding. The
        inequalities and upper bounds give way by `stretch`.
        """
        matrix, row_lower, row_upper = self._rows
        give = stretch * (row_lower < row_upper)
        side = np.where(dual > 0, row_lower - give, row_upper + give)
        usable = np.isfinite(side)
        weights = np.repeat(dual * usable, np.diff(matrix.indptr)) * matrix.data
        reduced = cost - np.bincount(matrix.indices, weights, len(cost))
        best = np.where(reduced > 0, self._lower, self._stretched_upper(stretch))
        terms = np.concatenate([dual[usable] * side[usable], reduced * best])
        return float(terms.sum() - 1e-15 * np.abs(terms).sum()), reduced
