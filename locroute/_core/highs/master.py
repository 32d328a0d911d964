"""The restricted master of column generation: an LP that gains and loses columns and rows."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from locroute_kernels.arrays import Floats, Indices, Mask

from ..model import Model, Rows
from ..run import Run
from .solver import Solver, expect

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_ITERATIONS_BETWEEN_POLLS = 2000
_TOLERANCE = 1e-7
"""HiGHS's, on a reduced cost."""
_SETUP_ITERATIONS = 25
"""What a call costs before its first simplex iteration."""

type Basis = Any
"""HiGHS's own record, which fits an LP of the same columns and rows."""


class MasterSolution(NamedTuple):
    """Nothing here is a bound. The caller makes one from the duals, by pricing."""

    value: float
    x: Floats
    dual: Floats
    """In the problem's units. It is positive where a row's lower side binds."""


class MasterProgram(Solver):
    """A minimisation that is re-solved from its last basis. It must always have a solution."""

    def __init__(self, model: Model, run: Run[Any], basis: Basis | None = None) -> None:
        super().__init__(model, run, np.zeros(len(model.cost), bool))
        self.work = 0
        """The effort of all solves so far, at about a nanosecond a unit."""
        self._is_primal_feasible = False
        self._configure(presolve="off", solver="simplex", simplex_scale_strategy=0)
        if basis is not None:
            self.restore(basis)

    @property
    def tolerance(self) -> float:
        """The simplex method takes no notice of a reduced cost above minus this."""
        return _TOLERANCE * self._unit

    def add_columns(self, cost: Floats, columns: sparse.csr_array) -> None:
        """Add variables from 0 to infinity. Each is a row of `columns`."""
        count = len(cost)
        expect(
            self._highs.addCols(
                count, self._scaled(cost), np.zeros(count), np.full(count, np.inf),
                columns.nnz, columns.indptr, columns.indices, columns.data,
            )
        )  # fmt: skip

    def add_rows(self, rows: Rows) -> None:
        self._send_rows(rows)
        self._is_primal_feasible = False

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        expect(self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))
        self._is_primal_feasible = False

    def set_costs(self, columns: Indices, cost: Floats) -> None:
        expect(
            self._highs.changeColsCost(len(columns), columns.astype(np.int32), self._scaled(cost))
        )

    def delete_columns(self, columns: Indices) -> None:
        expect(self._highs.deleteCols(len(columns), columns.astype(np.int32)))

    def delete_rows(self, rows: Indices) -> None:
        expect(self._highs.deleteRows(len(rows), rows.astype(np.int32)))

    def basic(self) -> tuple[Mask, Mask]:
        """Mark the basic columns and rows. Such rows, and other columns, can go at no cost."""
        columns, rows = (
            np.zeros(n, bool) for n in (self._highs.getNumCol(), self._highs.getNumRow())
        )
        status, basic = self._highs.getBasicVariables()
        expect(status)
        columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = True
        return columns, rows

    def basis(self) -> Basis | None:
        basis = self._highs.getBasis()
        return basis if basis.valid else None

    def restore(self, basis: Basis) -> None:
        expect(self._highs.setBasis(basis))

    def solve(self) -> MasterSolution | None:
        """Return the optimum, or None if the run has stopped or even a cold start fails."""
        self._run.count("lps")
        if not self._iterate_to_optimum() and not self._run.stopped:
            self._highs.clearSolver()
            self._is_primal_feasible = False
            self._configure(simplex_scale_strategy=2)
            self._iterate_to_optimum()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        self._is_primal_feasible, found = True, self._highs.getSolution()
        return MasterSolution(
            self._value(), np.array(found.col_value), self._unit * np.array(found.row_dual)
        )

    def estimate(self, iterations: int) -> float:
        """Return the value after at most so many iterations of the dual simplex method."""
        self._is_primal_feasible = False
        self._iterate(iterations)
        return self._value()

    def _value(self) -> float:
        return float(self._unit * self._highs.getObjectiveValue())

    def _iterate_to_optimum(self) -> bool:
        most = 50 * (self._highs.getNumRow() + 100)  # beyond this it is going round in circles
        for _ in range(0, most, _ITERATIONS_BETWEEN_POLLS):
            self._iterate(_ITERATIONS_BETWEEN_POLLS)
            status = self._highs.getModelStatus()
            if status != highspy.HighsModelStatus.kIterationLimit or self._run.stopped:
                break
        return bool(status == highspy.HighsModelStatus.kOptimal)

    def _iterate(self, iterations: int) -> None:
        highs = self._highs
        self._configure(
            simplex_iteration_limit=iterations,
            simplex_strategy=_PRIMAL_SIMPLEX if self._is_primal_feasible else _DUAL_SIMPLEX,
        )
        with self._run.phase("lp"):
            self._run_highs()
        made = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        self._run.count("simplex_iterations", made)
        self.work += (made + _SETUP_ITERATIONS) * (highs.getNumNz() + 60 * highs.getNumRow())
