"""What the LP and the MIP share: HiGHS holding a model whose costs are scaled."""

import math
from typing import Any

import highspy
import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from ..errors import InternalError
from ..model import Model, Rows
from ..run import Run

_LARGEST_COST = 2.0**12
"""HiGHS's tolerances are absolute, so costs are scaled to about this."""

MOST_SCALINGS = 4
"""How often one solve may scale its costs anew."""


class Solver:
    """HiGHS holding a model, scaled and as a minimisation. A `stand_in` takes HiGHS's calls."""

    def __init__(self, model: Model, run: Run[Any], integer: Mask, stand_in: Any = None) -> None:
        matrix = model.rows.matrix
        if max(matrix.nnz, *matrix.shape) >= 2**31 or not np.isfinite(model.cost).all():
            raise InternalError("HiGHS was given too large a model, or a cost that is not finite")
        largest = max(np.abs(model.cost).max(initial=0.0), abs(model.offset) / 1e6)
        self._run, self._original_cost, self._has_big_m = run, model.cost.copy(), model.has_big_m
        self.is_infeasible = False
        """Whether the last solve found that there is no solution."""
        self._set_scale(model.objective_scale or largest or 1.0)
        self._highs: Any = stand_in or highspy.Highs()  # type: ignore[no-untyped-call]
        self._configure(output_flag=False, threads=1, random_seed=run.limits.seed % (2**31 - 1))
        self._configure(small_matrix_value=1e-12)
        expect(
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
        expect(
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
        expect(self._highs.changeColsCost(len(columns), indices, self._cost[columns]))

    def _configure(self, **options: object) -> None:
        for name, value in options.items():
            expect(self._highs.setOptionValue(name, value))


def expect(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise InternalError("HiGHS refused a call")
