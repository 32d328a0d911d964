"""Linear models as arrays. Import it late: it loads SciPy's sparse matrices."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from locroute_kernels.arrays import Floats, Indices, Mask

type Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Entries of a sparse matrix: their rows, columns and values, which are broadcast together."""

_MARGIN = 2e-5
"""Twenty times the tolerance to which HiGHS meets the rows of a MIP."""


class Rows(NamedTuple):
    """The constraints lower <= matrix @ x <= upper."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    @staticmethod
    def of(matrix: sparse.csr_array, lower: float | Floats, upper: float | Floats) -> Rows:
        count = matrix.shape[0]
        return Rows(matrix, np.full(count, lower, float), np.full(count, upper, float))

    @staticmethod
    def stacked(*blocks: Rows) -> Rows:
        # SciPy's vstack takes longer over its checks than a small LP takes to solve.
        matrices = [block.matrix for block in blocks]
        starts = np.cumsum([0, *(matrix.nnz for matrix in matrices)])
        ends = [matrix.indptr[1:] + start for matrix, start in zip(matrices, starts, strict=False)]
        parts = (
            np.concatenate([matrix.data[: matrix.nnz] for matrix in matrices]),
            np.concatenate([matrix.indices[: matrix.nnz] for matrix in matrices]),
            np.concatenate([[0], *ends]),
        )
        return Rows(
            sparse.csr_array(parts, (len(parts[2]) - 1, matrices[0].shape[1])),
            np.concatenate([block.lower for block in blocks]),
            np.concatenate([block.upper for block in blocks]),
        )


def compressed(dense: Floats) -> sparse.csr_array:
    """Convert a dense matrix to CSR, in a fraction of the time that SciPy takes."""
    row, column = np.nonzero(dense)
    parts = dense[row, column], column, np.searchsorted(row, np.arange(len(dense) + 1))
    return sparse.csr_array(parts, dense.shape)


def matrix_of(shape: tuple[int, int], *terms: Term) -> sparse.csr_array:
    """Build a sparse matrix from terms. Entries at the same position are added."""
    spread = [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
    row, column, value = (np.concatenate(parts) for parts in zip(*spread, strict=True))
    return sparse.csr_array((value.astype(float), (row, column)), shape)


@dataclass(frozen=True)
class Model:
    """Optimise cost @ x + offset, in the sense of the run that solves it."""

    cost: Floats
    lower: Floats
    upper: Floats
    rows: Rows
    offset: float = 0.0
    objective_scale: float | None = None
    """The size of a typical objective value, by which costs are scaled. By default the largest."""
    has_big_m: bool = False
    """Whether some costs may be far above the optimum: see `big_m_model`."""

    def loosened(self, integer: Mask) -> Model:
        """Return a relaxation in which nothing hangs on less than HiGHS's tolerances.

        Where amounts are widely spread, HiGHS may cut off a solution that fills a site exactly.
        So each inequality and each continuous variable gets a margin, and a term that can never
        reach that margin is dropped, and its row widened by as much. Variables start at 0.
        """
        matrix, lower, upper = self.rows
        row = np.repeat(np.arange(len(lower)), np.diff(matrix.indptr))
        reach = matrix.data * self.upper[matrix.indices]
        is_tiny = np.abs(reach) < _MARGIN
        gained, lost = (
            np.bincount(row[is_tiny], part[is_tiny], len(lower))
            for part in (reach.clip(0), -reach.clip(max=0))
        )
        margin = _MARGIN * ((lower < upper) | (gained + lost > 0))
        kept = matrix_of(
            matrix.shape, (row[~is_tiny], matrix.indices[~is_tiny], matrix.data[~is_tiny])
        )
        return replace(
            self,
            upper=self.upper + _MARGIN * (~integer & (self.upper > 0)),
            rows=Rows(kept, lower - gained - margin, upper + lost + margin),
        )


def big_m_model(cost: Floats, lower: Floats, upper: Floats, rows: Rows, incumbent: float) -> Model:
    """Make a minimisation whose costs are not negative, and may include big-M values.

    Users write a cost such as 1e12 to mean "never". Scaling by the largest cost would push all the
    real ones below HiGHS's tolerances. So the scale is `incumbent`, the value of a solution or
    infinity if none is known, and costs over 1e8 times that are capped. Lowering costs keeps every
    lower bound valid. If the optimum turns out to be of another order, the model is scaled anew.
    """
    if not 0 < incumbent < math.inf:
        incumbent = 10 * float(np.median(cost[cost > 0])) if cost.any() else 1.0
    return Model(cost, lower, upper, rows, objective_scale=incumbent, has_big_m=True)


def no_good_cut(columns: Indices, is_one: Mask, width: int) -> Rows:
    """Return the row that excludes just these values of some binary variables y.

    (the sum of y over the zeros) + (the sum of 1 - y over the ones) >= 1
    """
    matrix = matrix_of((1, width), (0, columns, np.where(is_one, -1, 1)))
    return Rows.of(matrix, 1.0 - is_one.sum(), np.inf)


def variable_unit(amount: Floats, most: Floats) -> Floats:
    """Return the amount that a flow variable's 1 stands for: `amount`, if the flow can be near it.

    A flow that can be `most` at most, such as one to a tiny site, gets a smaller unit. Otherwise
    its coefficient in that site's row would be too large for HiGHS.
    """
    return np.minimum(amount, 1e3 * most)


class ModelBuilder:
    """A minimisation over variables that are not negative, put together from blocks."""

    def __init__(self) -> None:
        self._cost, self._upper, self.integer = np.empty(0), np.empty(0), np.empty(0, bool)
        self._blocks: list[Rows] = []

    def variables(self, cost: Floats, upper: ArrayLike = 1.0, *, integer: bool = False) -> Indices:
        """Add a variable for each entry of `cost`, and return their indices in its shape."""
        indices = len(self._cost) + np.arange(cost.size).reshape(cost.shape)
        self._cost = np.append(self._cost, cost)
        self._upper = np.append(self._upper, np.broadcast_to(upper, cost.shape))
        self.integer = np.append(self.integer, np.full(cost.size, integer))
        return indices

    def add(
        self, count: int, lower: float | Floats, upper: float | Floats, *terms: Term
    ) -> Indices:
        """Add `count` rows, lower <= sum of the terms <= upper. Terms count their rows from 0."""
        return self.add_rows(Rows.of(matrix_of((count, len(self._cost)), *terms), lower, upper))

    def add_rows(self, rows: Rows) -> Indices:
        """Add rows on the first variables, and return their indices."""
        first = sum(len(block.lower) for block in self._blocks)
        self._blocks.append(rows)
        return first + np.arange(len(rows.lower))

    def build(self, incumbent: float) -> Model:
        """Return the model. `incumbent` is as in `big_m_model`."""
        for block in self._blocks:  # later variables widen the earlier rows
            matrix: Any = block.matrix
            matrix.resize((len(block.lower), len(self._cost)))
        lower = np.zeros(len(self._cost))
        return big_m_model(
            self._cost, lower, self._upper.copy(), Rows.stacked(*self._blocks), incumbent
        )
