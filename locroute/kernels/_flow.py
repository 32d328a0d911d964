"""Flows from sites to customers."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats
from locroute_kernels.control import BAD_INPUT, SOLVED
from locroute_kernels.flow import bounds, transport

from .._core import validate
from .._core.errors import InfeasibleError, InputError, InternalError
from .._core.fit import shown
from ._answers import FlowBounds, Transportation
from ._arguments import explain_amounts, explain_limits, explain_values


def transportation(
    cost: ArrayLike,
    demand: ArrayLike,
    supply: ArrayLike,
    *,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    start: Transportation | None = None,
) -> Transportation:
    """Find the cheapest flow that meets each customer's demand within each site's supply.

    If the amounts are not all whole and there is no such flow, supplies and upper bounds stretch
    by up to a relative 5e-7, as they must for totals that differ by rounding. Together they gain
    less than half a unit, unless an amount is given as float32.

    Args:
        cost: Shape (customers, sites): the cost of shipping one unit. It may be negative, and an
            infinite cost forbids the pair.
        demand: Shape (customers,): the amount that each must get.
        supply: Shape (sites,): the most that each can ship. It may be spare, and infinite.
        lower: Shape (customers, sites), or one number for all: the least flow of each pair.
        upper: Likewise, the greatest flow of each pair.
        start: The answer to a problem of the same shape, whose basis gives a warm start. Any of
            the data may have changed since.

    Returns:
        The total cost, the flows, the duals, and the basis.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or out of range.
        InfeasibleError: There is no such flow. The message names a customer, or the totals.

    Examples:
        >>> plan = locroute.kernels.transportation([[1, 4], [2, 3]], demand=[5, 5], supply=[6, 9])
        >>> plan.value, plan.x.tolist()
        (19.0, [[5.0, 0.0], [1.0, 4.0]])
        >>> locroute.kernels.transportation([[1, 4], [4, 3]], [5, 5], [6, 9], start=plan).value
        20.0
    """
    costs = validate.as_floats("cost", cost, (None, None))
    demands = validate.as_floats("demand", demand, costs.shape[:1])
    supplies = validate.as_floats("supply", supply, costs.shape[1:])
    low, high = _flow_bound("lower", lower, costs.shape), _flow_bound("upper", upper, costs.shape)
    if start is not None and not (
        isinstance(start, Transportation) and start.x.shape == costs.shape
    ):
        raise InputError(f"start must be the answer to a problem of shape {costs.shape}")
    amounts = demand, supply, lower, upper
    is_rounded = any(getattr(given, "dtype", None) == np.float32 for given in amounts)
    outcome, culprit, answer = transport.solve(
        costs, demands, supplies, low, high, is_rounded, start and start.basis
    )
    if outcome == SOLVED:
        return Transportation(*answer)
    if outcome != BAD_INPUT:
        raise InfeasibleError(_why_infeasible(culprit, costs, demands, supplies, low))
    explain_values("cost", np.where(costs == np.inf, 0, costs))
    _explain(demands, supplies, low, high)
    if low is not None and high is not None:
        validate.refuse("lower", low, low > high, "must be at most its upper bound")
    raise InternalError("the transportation kernel refused valid input")


def tighten_flow_bounds(
    lower: ArrayLike, upper: ArrayLike, demand: ArrayLike, supply: ArrayLike
) -> FlowBounds:
    """Tighten the bounds on each flow by what its demand, its supply and the other bounds imply.

    These are the logical tests of Sherali, Al-Loughani and Subramanian, run to a fixed point.

    Args:
        lower: Shape (customers, sites), or one number for all: the least flow of each pair.
        upper: Likewise, the greatest flow of each pair. It may be infinite.
        demand: Shape (customers,): the amount that each must get exactly.
        supply: Shape (sites,): the most that each can ship.

    Returns:
        The tighter bounds, whether a flow may exist, and whether only one is left. Bounds that
        admit no flow are not an error.

    Raises:
        InputError: The shapes do not agree, or a value is NaN or negative.

    Examples:
        >>> bounds = locroute.kernels.tighten_flow_bounds(0, 9, demand=[5], supply=[2, 4])
        >>> bounds.lower.tolist(), bounds.upper.tolist()
        ([[1.0, 3.0]], [[2.0, 4.0]])
    """
    demands = validate.as_floats("demand", demand, (None,))
    supplies = validate.as_floats("supply", supply, (None,))
    shape = len(demands), len(supplies)
    low, high = _matrix("lower", lower, shape), _matrix("upper", upper, shape)
    outcome, tight_low, tight_high, unique = bounds.solve(low, high, demands, supplies)
    if outcome == BAD_INPUT:
        _explain(demands, supplies, low, high)
        raise InternalError("the logical tests refused valid input")
    return FlowBounds(tight_low, tight_high, outcome == SOLVED, unique)


def _matrix(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Floats:
    if type(value) is not np.ndarray and np.isscalar(value):
        return np.full(shape, validate.number(name, value, infinite=True))
    return validate.as_floats(name, value, shape)


def _flow_bound(name: str, value: ArrayLike | None, shape: tuple[int, ...]) -> Floats | None:
    return None if value is None else _matrix(name, value, shape)


def _explain(demand: Floats, supply: Floats, lower: Floats | None, upper: Floats | None) -> None:
    explain_amounts("demand", demand)
    explain_limits("supply", supply)
    if lower is not None:
        explain_amounts("lower", lower)
    if upper is not None:
        explain_limits("upper", upper)


def _why_infeasible(
    culprit: int, cost: Floats, demand: Floats, supply: Floats, lower: Floats | None
) -> str:
    cut_off = (demand > 0) & np.isinf(cost).all(axis=1)
    if cut_off.any():
        return f"customer {np.argmax(cut_off)} has a demand, and no site at a finite cost"
    if culprit < 0 or demand.sum() - supply.sum() > min(5e-7 * supply.sum(), 0.5):
        due, available = shown(demand.sum()), shown(supply.sum())
        return f"the total demand is {due}, and the total supply {available}"
    if culprit >= len(demand):
        return f"the lower bounds at site {culprit - len(demand)} add up to more than its supply"
    if lower is not None and lower[culprit].sum() > demand[culprit]:
        return f"the lower bounds of customer {culprit} add up to more than its demand"
    if lower is not None and np.isinf(cost[culprit, lower[culprit] > 0]).any():
        return f"customer {culprit} has a lower bound on a pair of infinite cost"
    return (
        f"the demand of customer {culprit} cannot be met: "
        "the sites that may serve it have too little left"
    )
