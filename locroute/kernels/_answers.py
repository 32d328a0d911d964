"""What the kernels, and their twins for Numba, return."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Indices, Mask


class Knapsack(NamedTuple):
    """The answer of `knapsack`, `covering_knapsack` and `subset_sum`.

    Examples:
        >>> value, x, bound = locroute.kernels.knapsack([6, 10, 12], [1, 2, 3], 5)
        >>> value, x.tolist(), bound
        (22.0, [False, True, True], 22.0)
    """

    value: float
    """The total profit, cost or weight of the items taken."""
    x: Mask
    """Shape (items,). True for each item taken."""
    bound: float
    """No solution is better. It equals `value` unless the time ran out."""


class ContinuousKnapsack(NamedTuple):
    """The answer of `continuous_knapsack`.

    Examples:
        >>> value, x, dual = locroute.kernels.continuous_knapsack([6, 8], [1, 2], 2)
        >>> value, x.tolist(), dual
        (10.0, [1.0, 0.5], 4.0)
    """

    value: float
    """The total profit."""
    x: Floats
    """Shape (items,). The amount taken of each."""
    dual: float
    """What one more unit of capacity is worth."""


class MultiKnapsack(NamedTuple):
    """The answer of `multi_knapsack`.

    Examples:
        >>> found = locroute.kernels.multi_knapsack([5, 4, 3], [[2, 2, 1], [1, 2, 2]], [3, 3])
        >>> found.value, found.solutions[0].tolist()
        (8.0, [True, False, True])
    """

    value: float
    """The profit of the best solution found."""
    x: Mask
    """Shape (items,). True for each item that it takes."""
    bound: float
    """No solution is worth more."""
    solutions: Mask
    """Shape (solutions, items). Distinct feasible solutions, the best first."""
    values: Floats
    """Shape (solutions,). Their profits."""


class Transportation(NamedTuple):
    """The answer of `transportation`.

    The reduced costs are `cost - customer_dual[:, None] - site_dual`.

    Examples:
        >>> plan = locroute.kernels.transportation([[1, 4], [2, 3]], demand=[5, 5], supply=[6, 9])
        >>> plan.customer_dual.tolist(), plan.site_dual.tolist()
        ([2.0, 3.0], [-1.0, 0.0])
    """

    value: float
    """The total cost."""
    x: Floats
    """Shape (customers, sites). The amounts shipped."""
    customer_dual: Floats
    """Shape (customers,). The cost of one more unit of each demand."""
    site_dual: Floats
    """Shape (sites,). The change in cost for one more unit of each supply. None is positive."""
    basis: NDArray[np.int64]
    """What a warm start needs. Its content is private."""


class FlowBounds(NamedTuple):
    """The answer of `tighten_flow_bounds`.

    Examples:
        >>> bounds = locroute.kernels.tighten_flow_bounds(0, 9, demand=[5], supply=[2, 3])
        >>> bounds.unique, bounds.lower.tolist()
        (True, [[2.0, 3.0]])
    """

    lower: Floats
    """Shape (customers, sites). No feasible flow is below these."""
    upper: Floats
    """Shape (customers, sites). No feasible flow is above these."""
    feasible: bool
    """False if the tests prove that no flow exists. True does not prove that one does."""
    unique: bool
    """True if the bounds have met, so that `lower` is the only flow."""


class Tour(NamedTuple):
    """The answer of `atsp`.

    Examples:
        >>> value, x, bound = locroute.kernels.atsp([[0, 9, 1], [1, 0, 9], [9, 1, 0]])
        >>> value, x.tolist(), bound
        (3.0, [0, 2, 1], 3.0)
    """

    value: float
    """The cost of the tour, with its way back to the start."""
    x: Indices
    """Shape (places,). The places in the order of their visits, from place 0."""
    bound: float
    """No tour costs less."""


class Weber(NamedTuple):
    """The answer of `weber`.

    Examples:
        >>> value, x, bound = locroute.kernels.weber([[0, 0], [3, 4]], weight=[2, 1])
        >>> value, x.tolist(), round(bound, 6)
        (5.0, [0.0, 0.0], 5.0)
    """

    value: float
    """The weighted sum of the distances from `x` to the points."""
    x: Floats
    """Shape (2,). The location."""
    bound: float
    """No location costs less."""


class WeberBatch(NamedTuple):
    """The answer of `weber_batch`: that of `weber` for each row of weights.

    Examples:
        >>> found = locroute.kernels.weber_batch([[0, 0], [3, 4]], weights=[[2, 1], [2, 3]])
        >>> found.value.tolist()
        [5.0, 10.0]
    """

    value: Floats
    """Shape (rows,). The weighted sums of distances."""
    x: Floats
    """Shape (rows, 2). The locations."""
    bound: Floats
    """Shape (rows,). No location costs less."""
