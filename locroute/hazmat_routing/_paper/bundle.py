"""A proximal bundle method, to maximise a concave function phi over prices that are not negative.

The *bundle* holds linearisations of phi, or cutting planes, whose minimum is a model of it from
above. Each step maximises that model near the *centre*, and evaluates phi at the result. If phi
gains enough of what the model predicted, the centre moves there: a serious step. Otherwise only
the bundle grows: a null step.
"""

import contextlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear, nnls

from locroute_kernels.arrays import Floats, Mask

_MOST_STEPS = 150
_BUNDLE_SIZE = 60
_SERIOUS_STEP = 0.1
"""A step is serious if it gains this part of the predicted gain."""
_CONVERGED = 1e-4
"""The method stops once the predicted gain is this small a part of the first value."""
_STATIONARY = 1e-9
"""The largest error in the optimality conditions of a least-squares solution that is accepted."""


class Linearisation(NamedTuple):
    """The plane that a solution of the relaxation gives: phi(price) <= cost + subgradient @ price.

    `cost` is that solution's fixed and transport cost, without any prices.
    """

    cost: float
    utilisation: Floats
    """Shape (sites,). The part z_j / s_j of each capacity that the routing uses."""
    is_open: Mask

    @property
    def subgradient(self) -> Floats:
        return self.utilisation - self.is_open


class DualSolution(NamedTuple):
    """The best bound found, its prices, and an estimate of the primal solution."""

    bound: float
    price: Floats
    opening: Floats
    """The paper's y(θ): the planes' openings, combined by the last master problem's weights θ."""


type Oracle = Callable[[Floats], tuple[float, list[Linearisation]]]
"""Returns a valid bound at these prices, and new planes: the exact one first, or none at all."""


def maximise(
    oracle: Oracle,
    price: Floats,
    inherited: Sequence[Linearisation],
    is_done: Callable[[float], bool],
) -> DualSolution:
    """Ascend from `price`, with the `inherited` planes, until convergence or `is_done(bound)`."""
    value, planes = oracle(price)
    best = DualSolution(value, price, np.full(len(price), 0.5))
    if not planes:
        return best
    bundle, size = [*inherited, *planes], abs(value) or 1.0
    step_size = 0.05 * size / max(float(planes[0].subgradient @ planes[0].subgradient), 1.0)
    for _ in range(_MOST_STEPS):
        if is_done(best.bound):
            break
        subgradients = np.array([plane.subgradient for plane in bundle])
        errors = np.maximum([plane.cost for plane in bundle] + subgradients @ price - value, 0)
        step, weights = solve_master(subgradients, errors, price, step_size)
        best = best._replace(opening=weights @ [plane.is_open for plane in bundle])
        predicted = (errors + subgradients @ step).min()
        if predicted <= _CONVERGED * size:
            break
        trial = np.maximum(price + step, 0)
        reached, planes = oracle(trial)
        if reached > best.bound:
            best = best._replace(bound=reached, price=trial)
        if not planes:
            break
        if reached - value >= _SERIOUS_STEP * predicted:
            step_size *= 2 if reached - value >= 0.6 * predicted else 1
            price, value = trial, reached
        elif reached < value - 3 * predicted:
            step_size *= 0.8
        inactive = np.flatnonzero(weights == 0)[: max(len(bundle) - _BUNDLE_SIZE, 0)]
        bundle = [plane for index, plane in enumerate(bundle) if index not in inactive] + planes
    return best


def solve_master(
    subgradients: Floats, errors: Floats, price: Floats, step_size: float
) -> tuple[Floats, Floats]:
    """Solve the master problem, and return its step d and the planes' convex multipliers θ.

        max v - |d|^2 / (2 step_size)  with  v <= errors + subgradients @ d,  d >= -price

    `subgradients` has shape (planes, sites). `errors` are the linearisation errors, by which each
    plane lies above phi at the centre `price`.

    SciPy's active-set solver takes the QP as a least-distance problem (Lawson and Hanson), with the
    objective -(v - far)^2 / (2 far) in place of v. That is the same master problem for the step
    size step_size * (1 - v / far), and `far` is so large that this is at most 1 % shorter.

    If it finds no usable solution the step is 0, which ends the ascent. No bound rests on the step.
    """
    far = 100 * float((errors + step_size * (subgradients**2).sum(axis=1)).min())
    count, size = subgradients.shape
    no_step = np.zeros(size), np.eye(count)[np.argmin(errors + np.abs(subgradients).sum(axis=1))]
    if far == 0:
        return no_step
    unit = np.sqrt(step_size * far)
    columns = np.block(
        [
            [subgradients.T * unit / far, np.eye(size)],
            [-np.ones((1, count)), np.zeros((1, size))],
            [1 - errors[None] / far, -price[None] / unit],
        ]
    )
    target = np.append(np.zeros(size + 1), 1)
    multipliers = _nonnegative_least_squares(columns, target)
    residual = columns @ multipliers - target
    if not (residual[-1] < 0 < multipliers[:count].sum()):
        return no_step
    return -unit * residual[:size] / residual[-1], multipliers[:count] / multipliers[:count].sum()


def _nonnegative_least_squares(matrix: Floats, target: Floats) -> Floats:
    """Minimise |matrix @ x - target| over x >= 0.

    `nnls` can give up when planes are nearly alike, and in some versions stops at a wrong point.
    The slower method of Stark and Parker then takes over. If that runs out of steps too, it returns
    its last iterate.
    """
    with contextlib.suppress(RuntimeError, np.linalg.LinAlgError):
        x: Floats = nnls(matrix, target, maxiter=100 * matrix.shape[1])[0]
        gradient = matrix.T @ (matrix @ x - target) / np.linalg.norm(matrix, axis=0)
        if (np.where(x > 0, np.abs(gradient), -gradient) <= _STATIONARY).all():
            return x
    return np.maximum(lsq_linear(matrix, target, (0, np.inf), "bvls", tol=1e-14).x, 0)
