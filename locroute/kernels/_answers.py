"""What the kernels, and their twins for Numba, return."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Indices, Mask


class Knapsack(NamedTuple):
    value: float
    x: Mask
    """True for each item taken."""
    bound: float
    """No solution is better. It equals `value` unless the time ran out."""


class ContinuousKnapsack(NamedTuple):
    value: float
    x: Floats
    dual: float
    """What one more unit of capacity is worth."""


class MultiKnapsack(NamedTuple):
    value: float
    x: Mask
    bound: float
    """No solution is worth more."""
    solutions: Mask
    """Distinct feasible solutions, one a row, the best first."""
    values: Floats


class Transportation(NamedTuple):
    """`cost - customer_dual[:, None] - site_dual` is the reduced cost; `site_dual` is <= 0."""

    value: float
    x: Floats
    """x[customer, site]."""
    customer_dual: Floats
    site_dual: Floats
    basis: NDArray[np.int64]
    """What a warm start needs. Its content is private."""


class FlowBounds(NamedTuple):
    lower: Floats
    upper: Floats
    feasible: bool
    """False if the tests prove that no flow exists. True does not prove that one does."""
    unique: bool
    """The bounds have met: `lower` is the only flow."""


class Tour(NamedTuple):
    value: float
    x: Indices
    """The places in the order of their visits, from place 0."""
    bound: float
    """No tour costs less."""


class Weber(NamedTuple):
    value: float
    x: Floats
    """The location."""
    bound: float
    """No location costs less."""


class WeberBatch(NamedTuple):
    """The same, with an entry for each row of weights."""

    value: Floats
    x: Floats
    bound: Floats
