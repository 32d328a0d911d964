"""The asymmetric travelling salesman problem."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._core import validate
from .._core.errors import InfeasibleError, InputError
from .._core.run import Run
from .._core.threads import supervise
from ._answers import Tour


def atsp(cost: ArrayLike, *, time_limit: float | None = None) -> Tour:
    """Find the cheapest tour through all places: the asymmetric travelling salesman problem.

    Up to 400 places it is solved exactly by branch-and-cut, given the time. Beyond that the answer
    is a heuristic tour with a bound.

    Args:
        cost: Shape (places, places): the cost from each row's place to each column's. It may be
            negative. The diagonal is ignored, and an infinite cost forbids the arc.
        time_limit: Seconds, after which the best tour so far is returned with a bound.

    Returns:
        The tour's cost, its order of visits, and a lower bound.

    Raises:
        InputError: `cost` is not square, or holds NaN or a finite value beyond 1e30.
        InfeasibleError: Every tour has a forbidden arc.

    Examples:
        >>> locroute.kernels.atsp([[0, 9, 1], [1, 0, 9], [9, 1, 0]]).x.tolist()
        [0, 2, 1]
    """
    given = validate.as_floats("cost", cost, (None, None))
    if len(given) != given.shape[1] or not len(given):
        raise InputError(f"cost must be square and not empty, got shape {given.shape}")
    size, given = len(given), np.where(np.eye(len(given)), 0, given)
    is_allowed = given < np.inf
    validate.explain_range("cost", np.where(given == np.inf, 0, given), least=-1e30, most=1e30)
    # Every tour has as many arcs, so shifting all costs keeps the order of the tours. A forbidden
    # arc gets a big-M cost, above that of any tour without one.
    shift = given.min()
    big_m = 2 * size * (given[is_allowed].max() - shift) + 1
    run = Run.standalone(time_limit)

    def search() -> None:
        from .._searches.atsp import solve_atsp

        solve_atsp(np.where(is_allowed, given - shift, big_m), run)

    supervise(run, search)
    if run.bound >= big_m:
        raise InfeasibleError("every tour has an arc of infinite cost")
    order = np.arange(size) if run.solution is None else run.solution
    value = float(given[order, np.roll(order, -1)].sum())
    return Tour(value, order, min(float(run.bound + size * shift), value))
