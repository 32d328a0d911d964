"""Twins of the kernels that `numba.njit` functions can call, with `cache=True` too.

Each runs the same compiled code as its namesake in `locroute.kernels`, and returns the same named
tuple. They take NumPy arrays of any real type and layout, and compute in 64-bit floats. Their
errors are of the same classes, but do not name the entry at fault, and they do not see Ctrl-C.

The examples assume `import numba`, `import numpy as np` and `from locroute.kernels import jit`.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from locroute_kernels import bindings
from locroute_kernels.arrays import Floats
from locroute_kernels.compiling import compiled
from locroute_kernels.control import BAD_INPUT, INFEASIBLE, SOLVED, UNBOUNDED

from .._core.errors import InfeasibleError, InputError
from ._answers import ContinuousKnapsack, FlowBounds, Knapsack, Transportation, Weber

__all__ = [
    "continuous_knapsack",
    "covering_knapsack",
    "knapsack",
    "subset_sum",
    "tighten_flow_bounds",
    "transportation",
    "weber",
]

type RealArray = NDArray[np.floating | np.integer]


@compiled
def _floats(array: RealArray | float) -> Floats:
    return np.ascontiguousarray(np.asarray(array, dtype=np.float64))


@compiled
def _require(holds: bool) -> None:
    if not holds:
        raise InputError("the shapes of the arguments do not agree")


@compiled
def _raise_unless_solved(outcome: int) -> None:
    if outcome == BAD_INPUT:
        raise InputError("an argument holds NaN, a negative amount, or a value out of range")
    if outcome == INFEASIBLE:
        raise InfeasibleError("the problem has no solution")
    if outcome == UNBOUNDED:
        raise InputError("the value is unbounded")
    if outcome != SOLVED:
        raise MemoryError


@compiled
def _binary(profit: Floats, weight: Floats, limit: float, covers: bool, seconds: float) -> Knapsack:
    _require(profit.ndim == weight.ndim == 1 and len(profit) == len(weight))
    x, answer = np.empty(len(profit), np.bool_), np.empty(2)
    outcome = bindings.knapsack(
        profit.ctypes, weight.ctypes, len(x), limit, covers, seconds, x.ctypes, answer.ctypes
    )
    _raise_unless_solved(outcome if seconds >= 0 else BAD_INPUT)
    return Knapsack(answer[0], x, answer[1])


@compiled
def knapsack(
    profit: RealArray, weight: RealArray, capacity: float, time_limit: float = math.inf
) -> Knapsack:
    """Find the most profitable set of items that weighs at most `capacity`.

    This is `locroute.kernels.knapsack` for compiled code.

    Args:
        profit: Shape (items,).
        weight: Shape (items,).
        capacity: The greatest total weight.
        time_limit: Seconds, after which the best set so far is returned with a bound.

    Returns:
        The total profit, a mask of the items taken, and an upper bound.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.

    Examples:
        >>> @numba.njit
        ... def best_profit(profit, weight):
        ...     return jit.knapsack(profit, weight, 5.0).value
        >>> best_profit(np.array([6.0, 10, 12]), np.array([1.0, 2, 3]))
        22.0
    """
    return _binary(_floats(profit), _floats(weight), float(capacity), False, float(time_limit))


@compiled
def covering_knapsack(
    cost: RealArray, weight: RealArray, amount: float, time_limit: float = math.inf
) -> Knapsack:
    """Find the cheapest set of items that weighs at least `amount`.

    This is `locroute.kernels.covering_knapsack` for compiled code.

    Args:
        cost: Shape (items,).
        weight: Shape (items,).
        amount: The least total weight.
        time_limit: Seconds, after which the best set so far is returned with a bound.

    Returns:
        The total cost, a mask of the items taken, and a lower bound.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.
        InfeasibleError: All items together weigh less than `amount`.

    Examples:
        >>> @numba.njit
        ... def least_cost(cost, weight):
        ...     return jit.covering_knapsack(cost, weight, 4.0).value
        >>> least_cost(np.array([6.0, 10, 12]), np.array([1.0, 2, 3]))
        18.0
    """
    return _binary(_floats(cost), _floats(weight), float(amount), True, float(time_limit))


@compiled
def subset_sum(weight: RealArray, capacity: float, time_limit: float = math.inf) -> Knapsack:
    """Find the heaviest set of items that weighs at most `capacity`.

    This is `locroute.kernels.subset_sum` for compiled code.

    Args:
        weight: Shape (items,).
        capacity: The greatest total weight.
        time_limit: Seconds, after which the best set so far is returned with a bound.

    Returns:
        The total weight, a mask of the items taken, and an upper bound.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.

    Examples:
        >>> @numba.njit
        ... def fullest_load(weight):
        ...     return jit.subset_sum(weight, 14.0).value
        >>> fullest_load(np.array([4.0, 6, 9]))
        13.0
    """
    weights = _floats(weight)
    return _binary(weights, weights, float(capacity), False, float(time_limit))


@compiled
def continuous_knapsack(
    profit: RealArray,
    weight: RealArray,
    capacity: float,
    upper: RealArray | float = 1.0,
    equality: bool = False,
) -> ContinuousKnapsack:
    """Maximise `profit @ x` with `weight @ x <= capacity` and `0 <= x <= upper`.

    This is `locroute.kernels.continuous_knapsack` for compiled code.

    Args:
        profit: Shape (items,).
        weight: Shape (items,).
        capacity: The greatest total weight.
        upper: Shape (items,), or one number for all.
        equality: Whether to fill the capacity exactly.

    Returns:
        The total profit, the amounts `x`, and the dual of the capacity.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.
        InfeasibleError: With `equality`, the items cannot fill the capacity.

    Examples:
        >>> @numba.njit
        ... def amounts(profit, weight):
        ...     return jit.continuous_knapsack(profit, weight, 2.0).x
        >>> amounts(np.array([6.0, 8]), np.array([1.0, 2])).tolist()
        [1.0, 0.5]
    """
    profits, weights, uppers = _floats(profit), _floats(weight), _floats(upper)
    count, each = len(profits), np.asarray(upper).ndim
    _require(profits.ndim == weights.ndim == uppers.ndim == 1 and len(weights) == count)
    _require(each == 0 or len(uppers) == count)
    x, answer = np.empty(count), np.empty(2)
    outcome = bindings.continuous_knapsack(
        profits.ctypes, weights.ctypes, uppers.ctypes, each,
        count, float(capacity), equality, x.ctypes, answer.ctypes,
    )  # fmt: skip
    _raise_unless_solved(outcome)
    return ContinuousKnapsack(answer[0], x, answer[1])


@compiled
def _matrix(bound: RealArray | float | None, shape: tuple[int, int]) -> Floats:
    """Return a new matrix with these bounds, or an empty one for None."""
    if bound is None:
        return np.empty((0, 0))
    values = _floats(bound).ravel()
    if np.asarray(bound).ndim == 0:
        return np.full(shape, values[0])
    _require(np.asarray(bound).shape == shape)
    return values.copy().reshape(shape)


@compiled
def _is_float32(amounts: RealArray | float | None) -> bool:
    if amounts is None:
        return False
    return np.asarray(amounts).itemsize == 4 and np.asarray(amounts).dtype.kind == "f"


@compiled
def transportation(
    cost: RealArray,
    demand: RealArray,
    supply: RealArray,
    lower: RealArray | float | None = None,
    upper: RealArray | float | None = None,
    start: Transportation | None = None,
) -> Transportation:
    """Find the cheapest flow that meets each customer's demand within each site's supply.

    This is `locroute.kernels.transportation` for compiled code.

    Args:
        cost: Shape (customers, sites), for one unit. An infinite cost forbids the pair.
        demand: Shape (customers,).
        supply: Shape (sites,).
        lower: Shape (customers, sites), or one number for all: the least flow of each pair.
        upper: Likewise, the greatest flow of each pair.
        start: The answer to a problem of the same shape, for a warm start.

    Returns:
        The total cost, the flows, the duals, and the basis.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.
        InfeasibleError: There is no such flow.

    Examples:
        >>> @numba.njit
        ... def least_cost(cost, demand, supply):
        ...     return jit.transportation(cost, demand, supply).value
        >>> least_cost(np.array([[1.0, 4], [2, 3]]), np.array([5.0, 5]), np.array([6.0, 9]))
        19.0
    """
    costs, demands, supplies = _floats(cost), _floats(demand), _floats(supply)
    shape = customers, sites = len(demands), len(supplies)
    _require(costs.shape == shape and demands.ndim == supplies.ndim == 1)
    low, high = _matrix(lower, shape), _matrix(upper, shape)
    basis = np.full(customers + sites + (high.size + 62) // 63, -1, np.int64)
    if start is not None:
        _require(start.x.shape == shape)
        shared = min(len(start.basis), len(basis))
        basis[:shared] = start.basis[:shared]
    is_rounded = _is_float32(demand) or _is_float32(supply)
    is_rounded |= _is_float32(lower) or _is_float32(upper)
    x, customer_dual, site_dual = np.zeros(shape), np.empty(customers), np.empty(sites)
    answer = np.empty(2)
    outcome = bindings.transportation(
        customers, sites, costs.ctypes, demands.ctypes, supplies.ctypes,
        low.ctypes, low.size, high.ctypes, high.size, is_rounded,
        basis.ctypes, x.ctypes, customer_dual.ctypes, site_dual.ctypes, answer.ctypes,
    )  # fmt: skip
    if outcome == INFEASIBLE and 0 <= answer[1] < customers:
        raise InfeasibleError("no flow serves customer " + str(int(answer[1])))
    _raise_unless_solved(outcome)
    return Transportation(answer[0], x, customer_dual, site_dual, basis)


@compiled
def tighten_flow_bounds(
    lower: RealArray | float, upper: RealArray | float, demand: RealArray, supply: RealArray
) -> FlowBounds:
    """Tighten the bounds on each flow by what its demand, its supply and the other bounds imply.

    This is `locroute.kernels.tighten_flow_bounds` for compiled code.

    Args:
        lower: Shape (customers, sites), or one number for all: the least flow of each pair.
        upper: Likewise, the greatest flow of each pair.
        demand: Shape (customers,).
        supply: Shape (sites,).

    Returns:
        The tighter bounds, whether a flow may exist, and whether only one is left.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.

    Examples:
        >>> @numba.njit
        ... def least_flows(demand, supply):
        ...     return jit.tighten_flow_bounds(0.0, 9.0, demand, supply).lower
        >>> least_flows(np.array([5.0]), np.array([2.0, 4])).tolist()
        [[1.0, 3.0]]
    """
    demands, supplies = _floats(demand), _floats(supply)
    shape = customers, sites = len(demands), len(supplies)
    low, high, unique = _matrix(lower, shape), _matrix(upper, shape), np.zeros(1, np.intc)
    _require(demands.ndim == supplies.ndim == 1 and low.shape == high.shape == shape)
    outcome = bindings.tighten_flow_bounds(
        low.ctypes, high.ctypes, demands.ctypes, supplies.ctypes, customers, sites, unique.ctypes
    )
    if outcome != INFEASIBLE:
        _raise_unless_solved(outcome)
    return FlowBounds(low, high, outcome == SOLVED, unique[0] != 0)


@compiled
def weber(points: RealArray, weight: RealArray, norm: float = 2.0) -> Weber:
    """Find the location with the least weighted sum of distances to some points.

    This is `locroute.kernels.weber` for compiled code.

    Args:
        points: Shape (points, 2): their x and y.
        weight: Shape (points,).
        norm: The p of the lp distance, from 1 to infinity.

    Returns:
        The weighted sum, the location, and a lower bound.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.

    Examples:
        >>> @numba.njit
        ... def location(points, weight):
        ...     return jit.weber(points, weight).x
        >>> location(np.array([[0.0, 0], [3, 4]]), np.array([1.0, 2])).tolist()
        [3.0, 4.0]
    """
    xy, weights, answer = _floats(points), _floats(weight), np.empty(4)
    _require(weights.ndim == 1 and xy.shape == (len(weights), 2) and len(weights) > 0)
    _raise_unless_solved(
        bindings.weber(xy.ctypes, weights.ctypes, len(weights), float(norm), answer.ctypes)
    )
    return Weber(answer[0], answer[2:], answer[1])
