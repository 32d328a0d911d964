"""Linear models as arrays. Import it late: it loads SciPy's sparse matrices."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from locroute_kernels.arrays import Floats, Indices

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and values, which are broadcast together."""


class Rows(NamedTuple):
    """lower <= matrix @ x <= upper."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    @staticmethod
    def of(matrix: sparse.csr_array, lower: float | Floats, upper: float | Floats) -> "Rows":
        count = matrix.shape[0]
        return Rows(matrix, np.full(count, lower, float), np.full(count, upper, float))

    @staticmethod
    def stacked(*blocks: "Rows") -> "Rows":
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
    """The same as SciPy's conversion, in a fraction of its time."""
    row, column = np.nonzero(dense)
    parts = dense[row, column], column, np.searchsorted(row, np.arange(len(dense) + 1))
    return sparse.csr_array(parts, dense.shape)


def matrix_of(shape: tuple[int, int], *terms: Term) -> sparse.csr_array:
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
    magnitude: float | None = None
    """What the costs are scaled by, if not the largest."""
    is_tempered: bool = False


def tempered(cost: Floats, lower: Floats, upper: Floats, rows: Rows, known: float) -> Model:
    """A minimisation in which some costs may mean "never". `known` is a solution's value, if any.

    Costs far above the optimum are cut down to a size that HiGHS can bear, which keeps every bound
    valid. If the optimum turns out to be of another order than was thought, they are scaled anew.
    """
    if not 0 < known < math.inf:
        known = 10 * float(np.median(cost[cost > 0])) if cost.any() else 1.0
    return Model(cost, lower, upper, rows, magnitude=known, is_tempered=True)


class ModelBuilder:
    """A minimisation, put together from blocks of rows and of variables, none negative."""

    def __init__(self) -> None:
        self._cost, self._upper, self.integer = np.empty(0), np.empty(0), np.empty(0, bool)
        self._blocks: list[Rows] = []

    def variables(self, cost: Floats, upper: ArrayLike = 1.0, *, integer: bool = False) -> Indices:
        """Their indices, in the shape of `cost`."""
        indices = len(self._cost) + np.arange(cost.size).reshape(cost.shape)
        self._cost = np.append(self._cost, cost)
        self._upper = np.append(self._upper, np.broadcast_to(upper, cost.shape))
        self.integer = np.append(self.integer, np.full(cost.size, integer))
        return indices

    def add(self, count: int, lower: float | Floats, upper: float | Floats, *terms: Term) -> None:
        """Add `count` rows."""
        self._blocks.append(Rows.of(matrix_of((count, len(self._cost)), *terms), lower, upper))

    def build(self, known: float) -> Model:
        """`known` is as in `tempered`."""
        for block in self._blocks:  # later variables widen the earlier rows
            matrix: Any = block.matrix
            matrix.resize((len(block.lower), len(self._cost)))
        lower = np.zeros(len(self._cost))
        return tempered(self._cost, lower, self._upper.copy(), Rows.stacked(*self._blocks), known)
