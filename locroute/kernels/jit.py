"""Twins of the kernels that `numba.njit` functions can call, with `cache=True` too.

Each runs the same compiled code as its namesake in `locroute.kernels`, and returns the same named
tuple. They take NumPy arrays of any real type and layout, and compute in 64-bit floats. Their
errors are of the same classes, but do not name the entry at fault.
"""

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

_Array = NDArray[np.floating | np.integer]


@compiled
def _floats(array: _Array | float) -> Floats:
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
    profit: _Array, weight: _Array, capacity: float, time_limit: float = math.inf
) -> Knapsack:
    return _binary(_floats(profit), _floats(weight), float(capacity), False, float(time_limit))


@compiled
def covering_knapsack(
    cost: _Array, weight: _Array, amount: float, time_limit: float = math.inf
) -> Knapsack:
    return _binary(_floats(cost), _floats(weight), float(amount), True, float(time_limit))


@compiled
def subset_sum(weight: _Array, capacity: float, time_limit: float = math.inf) -> Knapsack:
    weights = _floats(weight)
    return _binary(weights, weights, float(capacity), False, float(time_limit))


@compiled
def continuous_knapsack(
    profit: _Array,
    weight: _Array,
    capacity: float,
    upper: _Array | float = 1.0,
    equality: bool = False,
) -> ContinuousKnapsack:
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
def _matrix(bound: _Array | float | None, shape: tuple[int, int]) -> Floats:
    """A new matrix with these bounds, or an empty one for None."""
    if bound is None:
        return np.empty((0, 0))
    values = _floats(bound).ravel()
    if np.asarray(bound).ndim == 0:
        return np.full(shape, values[0])
    _require(np.asarray(bound).shape == shape)
    return values.copy().reshape(shape)


@compiled
def transportation(
    cost: _Array,
    demand: _Array,
    supply: _Array,
    lower: _Array | float | None = None,
    upper: _Array | float | None = None,
    start: Transportation | None = None,
) -> Transportation:
    costs, demands, supplies = _floats(cost), _floats(demand), _floats(supply)
    shape = customers, sites = len(demands), len(supplies)
    _require(costs.shape == shape and demands.ndim == supplies.ndim == 1)
    low, high = _matrix(lower, shape), _matrix(upper, shape)
    basis = np.full(customers + sites + (high.size + 62) // 63, -1, np.int64)
    if start is not None:
        _require(start.x.shape == shape)
        shared = min(len(start.basis), len(basis))
        basis[:shared] = start.basis[:shared]
    is_rounded = np.asarray(demand).itemsize == 4 and np.asarray(demand).dtype.kind == "f"
    is_rounded |= np.asarray(supply).itemsize == 4 and np.asarray(supply).dtype.kind == "f"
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
    lower: _Array | float, upper: _Array | float, demand: _Array, supply: _Array
) -> FlowBounds:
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
def weber(points: _Array, weight: _Array, norm: float = 2.0) -> Weber:
    xy, weights, answer = _floats(points), _floats(weight), np.empty(4)
    _require(weights.ndim == 1 and xy.shape == (len(weights), 2) and len(weights) > 0)
    _raise_unless_solved(
        bindings.weber(xy.ctypes, weights.ctypes, len(weights), float(norm), answer.ctypes)
    )
    return Weber(answer[0], answer[2:], answer[1])
