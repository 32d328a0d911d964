"""The knapsack problems."""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats
from locroute_kernels.control import BAD_INPUT, INFEASIBLE, SOLVED
from locroute_kernels.knapsack import binary, continuous, multi, wide

from .._core import validate
from .._core.errors import InfeasibleError, InputError, InternalError
from .._core.fit import shown
from ._answers import ContinuousKnapsack, Knapsack, MultiKnapsack
from ._arguments import LARGEST, explain_amounts, explain_limits, explain_values, seconds_of

_WIDE_BITS = 118
_UNITS_AT_RISK = 2.0**40
"""From this limit on, the roundings of a search in floats could add up to a whole unit."""


def knapsack(
    profit: ArrayLike, weight: ArrayLike, capacity: float, *, time_limit: float | None = None
) -> Knapsack:
    """Find the most profitable set of items that weighs at most `capacity`: the 0-1 knapsack.

    Whole numbers are added exactly, beyond 2^63 too. If a weight or the capacity is not whole, the
    capacity may be passed by a relative 2e-14, so that 0.1 and 0.2 fit into 0.3, but never by a
    whole unit.

    Args:
        profit: Shape (items,). It may be negative.
        weight: Shape (items,). It may not.
        capacity: The greatest total weight. It may be infinite.
        time_limit: Seconds, after which the best set so far is returned with a bound.

    Returns:
        The total profit, a mask of the items taken, and an upper bound.

    Raises:
        InputError: The shapes do not agree, a weight is negative, or a value is NaN or too large.

    Examples:
        >>> packed = locroute.kernels.knapsack(profit=[6, 10, 12], weight=[1, 2, 3], capacity=5)
        >>> packed.value, packed.x.tolist()
        (22.0, [False, True, True])
    """
    return _binary(("profit", "weight", "capacity"), profit, weight, capacity, time_limit)


def covering_knapsack(
    cost: ArrayLike, weight: ArrayLike, amount: float, *, time_limit: float | None = None
) -> Knapsack:
    """Find the cheapest set of items that weighs at least `amount`, as precisely as `knapsack`.

    Args:
        cost: Shape (items,). It may be negative.
        weight: Shape (items,). It may not.
        amount: The least total weight.
        time_limit: Seconds, after which the best set so far is returned with a bound.

    Returns:
        The total cost, a mask of the items taken, and a lower bound.

    Raises:
        InputError: The shapes do not agree, a weight is negative, or a value is NaN or too large.
        InfeasibleError: All items together weigh less than `amount`.

    Examples:
        >>> cover = locroute.kernels.covering_knapsack(cost=[6, 10, 12], weight=[1, 2, 3], amount=4)
        >>> cover.value, cover.x.tolist()
        (18.0, [True, False, True])
    """
    return _binary(("cost", "weight", "amount"), cost, weight, amount, time_limit)


def subset_sum(weight: ArrayLike, capacity: float, *, time_limit: float | None = None) -> Knapsack:
    """Find the heaviest set of items that weighs at most `capacity`, as precisely as `knapsack`.

    Args:
        weight: Shape (items,).
        capacity: The greatest total weight.
        time_limit: Seconds, after which the best set so far is returned with a bound.

    Returns:
        The total weight, a mask of the items taken, and an upper bound.

    Raises:
        InputError: A weight is negative, NaN or too large.

    Examples:
        >>> locroute.kernels.subset_sum(weight=[4, 6, 9], capacity=14).value
        13.0
    """
    return _binary(("weight", "weight", "capacity"), weight, weight, capacity, time_limit)


def _binary(
    names: tuple[str, str, str],
    profit: ArrayLike,
    weight: ArrayLike,
    limit: Any,
    time_limit: object,
) -> Knapsack:
    profits = validate.as_floats(names[0], profit, (None,))
    weights = profits if weight is profit else validate.as_floats("weight", weight, profits.shape)
    room, covers = validate.number(names[2], limit, infinite=True), names[0] == "cost"
    seconds = seconds_of(time_limit)
    outcome, value, x, bound = binary.solve(profits, weights, room, covers, seconds, True)
    if outcome == binary.TOO_WIDE or (
        room >= _UNITS_AT_RISK and outcome == SOLVED and _misses_a_unit(weights[x], room, covers)
    ):
        if exact := _as_integers(profit, weight, limit, covers):
            gains, loads, whole_limit, unit = exact
            outcome, x, gap = wide.solve(gains, loads, whole_limit, covers, seconds)
            value = unit * sum(gain for gain, taken in zip(gains, x, strict=True) if taken)
            bound = value + unit * (-gap if covers else gap)
        else:
            outcome, value, x, bound = binary.solve(profits, weights, room, covers, seconds, False)
    if outcome == INFEASIBLE:
        raise InfeasibleError(
            f"the items weigh {shown(weights.sum())}, and amount is {shown(room)}"
        )
    if outcome == BAD_INPUT:
        explain_amounts("weight", weights)
        explain_values(names[0], profits)
        raise InternalError("the knapsack kernel refused valid input")
    return Knapsack(value, x, bound)


def _misses_a_unit(taken: Floats, limit: float, covers: bool) -> bool:
    return (-1 if covers else 1) * math.fsum([*taken, -limit]) > 0.5


def _as_integers(
    profit: ArrayLike, weight: ArrayLike, limit: Any, covers: bool
) -> tuple[list[int], list[int], int, float] | None:
    """Return the data as Python's integers, and the profits' unit; or None beyond 128 bits."""
    gains, loads = (np.array(values, object).tolist() for values in (profit, weight))
    total = sum(map(math.ceil, loads))
    if total.bit_length() > _WIDE_BITS:
        return None
    limit = min(int(limit) if isinstance(limit, numbers.Integral) else float(limit), total + 1)
    are_whole = all(load == int(load) for load in loads)
    slack = 0 if are_whole and limit == int(limit) else min(binary.allowance(limit), 0.49)
    limit = Fraction(limit) + Fraction(-slack if covers else slack)
    if not are_whole:  # count in the smallest part of a unit that the bits allow
        parts = 2 ** (_WIDE_BITS - total.bit_length())
        loads, limit = [round(load * parts) for load in loads], limit * parts
    limit = (math.ceil if covers else math.floor)(limit)
    shift = _WIDE_BITS - math.frexp(sum(abs(float(gain)) for gain in gains))[1]
    if shift >= 0 and all(gain == int(gain) for gain in gains):
        return list(map(int, gains)), list(map(int, loads)), limit, 1.0
    scaled = [round(math.ldexp(gain, shift)) for gain in gains]
    return scaled, list(map(int, loads)), limit, math.ldexp(1, -shift)


def continuous_knapsack(
    profit: ArrayLike,
    weight: ArrayLike,
    capacity: float,
    upper: ArrayLike = 1.0,
    *,
    equality: bool = False,
) -> ContinuousKnapsack:
    """Maximise `profit @ x` with `weight @ x <= capacity` and `0 <= x <= upper`, in linear time.

    Args:
        profit: Shape (items,), for one unit of each. It may be negative.
        weight: Shape (items,), for one unit of each.
        capacity: The greatest total weight.
        upper: Shape (items,), or one number for all: the most of each. It may be infinite.
        equality: Whether to fill the capacity exactly, at a loss if need be.

    Returns:
        The total profit, the amounts `x`, and the dual of the capacity.

    Raises:
        InputError: The shapes do not agree, a value is out of range, or the profit is unbounded.
        InfeasibleError: With `equality`, the items cannot fill the capacity.

    Examples:
        >>> locroute.kernels.continuous_knapsack([6, 8], [1, 2], capacity=2).x.tolist()
        [1.0, 0.5]
    """
    profits = validate.as_floats("profit", profit, (None,))
    weights = validate.as_floats("weight", weight, profits.shape)
    room = validate.number("capacity", capacity, infinite=True)
    if type(upper) is float or (type(upper) is not np.ndarray and np.isscalar(upper)):
        uppers, common = None, validate.number("upper", upper, infinite=True)
    else:
        uppers, common = validate.as_floats("upper", upper, profits.shape), 0.0
    outcome, value, x, dual = continuous.solve(profits, weights, room, uppers, common, equality)
    if outcome == SOLVED:
        return ContinuousKnapsack(value, x, dual)
    _explain_continuous(outcome, profits, weights, room, common if uppers is None else uppers)
    raise InternalError("the continuous knapsack kernel refused valid input")


def _explain_continuous(
    outcome: int, profit: Floats, weight: Floats, capacity: float, upper: Floats | float
) -> None:
    uppers = np.broadcast_to(upper, profit.shape)
    explain_values("profit", profit)
    explain_amounts("weight", weight)
    explain_limits("upper", uppers)
    if outcome == INFEASIBLE:
        most = weight[weight > 0] @ uppers[weight > 0]
        raise InfeasibleError(f"the items weigh {shown(most)}, and capacity is {shown(capacity)}")
    if outcome != BAD_INPUT:
        item = np.argmax((profit > 0) & (uppers > LARGEST) & ((weight == 0) | (capacity > LARGEST)))
        raise InputError(f"the value is unbounded: nothing limits item {item}, which has a profit")


def multi_knapsack(
    profit: ArrayLike,
    weight: ArrayLike,
    capacity: ArrayLike,
    *,
    count: int = 10,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    seed: int = 0,
) -> MultiKnapsack:
    """Find profitable sets of items with `weight @ x <= capacity`, by tabu search, and a bound.

    This is the multidimensional 0-1 knapsack. The search uses all of a limit that it is given,
    unless it meets the bound. With no limit it stops once it stalls.

    Args:
        profit: Shape (items,). It may be negative.
        weight: Shape (rows, items): what each item uses of each capacity.
        capacity: Shape (rows,). It may be infinite.
        count: The most solutions to return.
        time_limit: Seconds.
        iteration_limit: The most moves to make.
        seed: The seed of the random choices. Without `time_limit` a search repeats exactly.

    Returns:
        The best solution and its profit, an upper bound, and up to `count` good solutions.

    Raises:
        InputError: The shapes do not agree, a weight is negative, or a value is NaN or too large.

    Examples:
        >>> found = locroute.kernels.multi_knapsack([5, 4, 3], [[2, 2, 1], [1, 2, 2]], [3, 3])
        >>> found.value, found.x.tolist()
        (8.0, [True, False, True])
    """
    profits = validate.floats("profit", profit, (None,), least=-LARGEST, most=LARGEST)
    capacities = validate.floats("capacity", capacity, (None,), infinite=True)
    weights = validate.floats("weight", weight, (len(capacities), len(profits)), most=LARGEST)
    solutions, bound = multi.search(
        profits,
        weights,
        capacities,
        count=validate.whole("count", count, 1, 10_000),
        seconds=seconds_of(time_limit),
        moves=iteration_limit and validate.whole("iteration_limit", iteration_limit, 0),
        seed=validate.whole("seed", seed, 0),
    )
    values = np.where(solutions, profits, 0.0).sum(axis=1)
    order = np.argsort(-values, kind="stable")
    best = float(values[order[0]])
    return MultiKnapsack(
        best, solutions[order[0]], max(bound, best), solutions[order], values[order]
    )
