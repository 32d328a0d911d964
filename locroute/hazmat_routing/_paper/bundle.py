"""A proximal bundle method, to maximise a concave function over prices that are not negative."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from locroute_kernels.arrays import Floats, Mask

_MOST_STEPS = 150
_MOST_IN_MODEL = 60
_SERIOUS = 0.1
"""The part of the predicted gain that moves the centre."""
_CONVERGED = 1e-4


class Piece(NamedTuple):
    """A solution of the relaxation. Its cost + slope @ price is at least the function."""

    cost: float
    usage: Floats
    """x_jp / u_j."""
    is_open: Mask

    @property
    def slope(self) -> Floats:
        return self.usage - self.is_open


class Peak(NamedTuple):
    bound: float
    price: Floats
    opening: Floats
    """y(θ), the convex combination of the pieces that the last master problem gave."""


Oracle = Callable[[Floats], tuple[float, list[Piece]]]
"""Gives a valid bound at these prices, and pieces, the exact one first; none if it failed."""


def maximise(
    oracle: Oracle, price: Floats, inherited: Sequence[Piece], is_done: Callable[[float], bool]
) -> Peak:
    value, pieces = oracle(price)
    best = Peak(value, price, np.full(len(price), 0.5))
    if not pieces:
        return best
    model, size = [*inherited, *pieces], abs(value) or 1.0
    stride = 0.05 * size / max(float(pieces[0].slope @ pieces[0].slope), 1.0)
    for _ in range(_MOST_STEPS):
        if is_done(best.bound):
            break
        slopes = np.array([piece.slope for piece in model])
        errors = np.maximum([piece.cost for piece in model] + slopes @ price - value, 0)
        step, weights = solve_master(slopes, errors, price, stride)
        best = best._replace(opening=weights @ [piece.is_open for piece in model])
        predicted = (errors + slopes @ step).min()
        if predicted <= _CONVERGED * size:
            break
        trial = np.maximum(price + step, 0)
        reached, pieces = oracle(trial)
        if reached > best.bound:
            best = best._replace(bound=reached, price=trial)
        if not pieces:
            break
        if reached - value >= _SERIOUS * predicted:
            stride *= 2 if reached - value >= 0.6 * predicted else 1
            price, value = trial, reached
        elif reached < value - 3 * predicted:
            stride *= 0.8
        idle = np.flatnonzero(weights == 0)[: max(len(model) - _MOST_IN_MODEL, 0)]
        model = [piece for index, piece in enumerate(model) if index not in idle] + pieces
    return best


def solve_master(
    slopes: Floats, errors: Floats, price: Floats, stride: float
) -> tuple[Floats, Floats]:
    """The step d of max v - |d|^2 / (2 stride), with v <= errors + slopes @ d and d >= -price.

    Also returns the pieces' convex multipliers. The QP goes to SciPy's active-set solver as a
    least-distance problem (Lawson and Hanson), with v drawn towards a value far above it. That
    is the same master problem for a stride up to 1 % shorter.
    """
    far = 100 * float((errors + stride * (slopes**2).sum(axis=1)).min())
    count, size = slopes.shape
    if far == 0:
        return np.zeros(size), np.eye(count)[np.argmin(errors + np.abs(slopes).sum(axis=1))]
    unit = np.sqrt(stride * far)
    columns = np.block(
        [
            [slopes.T * unit / far, np.eye(size)],
            [-np.ones((1, count)), np.zeros((1, size))],
            [1 - errors[None] / far, -price[None] / unit],
        ]
    )
    target = np.append(np.zeros(size + 1), 1)
    multipliers, _ = nnls(columns, target, maxiter=100 * (count + size))
    residual = columns @ multipliers - target
    return -unit * residual[:size] / residual[-1], multipliers[:count] / multipliers[:count].sum()
