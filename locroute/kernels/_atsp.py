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
    """The cheapest tour through all places, by branch-and-cut.

    Up to 400 places it is exact, given the time. Beyond that it is a heuristic with a bound.

    Args:
        cost: From each place to each. The diagonal is ignored, and an infinite cost forbids an arc.
        time_limit: Seconds, after which the best tour so far is returned with a bound.

    Raises:
        InfeasibleError: Every tour has a forbidden arc.
    """
    given = validate.as_floats("cost", cost, (None, None))
    if len(given) != given.shape[1] or not len(given):
        raise InputError(f"cost must be square and not empty, got shape {given.shape}")
    size, given = len(given), np.where(np.eye(len(given)), 0, given)
    is_allowed = given < np.inf
    validate.explain_range("cost", np.where(given == np.inf, 0, given), least=-1e30, most=1e30)
    # Every tour has as many arcs, so a shift changes none's rank; nor does a cost above them all.
    shift = given.min()
    barred = 2 * size * (given[is_allowed].max() - shift) + 1
    run = Run.standalone(time_limit)

    def search() -> None:
        from .._searches.atsp import solve_atsp

        solve_atsp(np.where(is_allowed, given - shift, barred), run)

    supervise(run, search)
    if run.bound >= barred:
        raise InfeasibleError("every tour has an arc of infinite cost")
    order = np.arange(size) if run.solution is None else run.solution
    value = float(given[order, np.roll(order, -1)].sum())
    return Tour(value, order, min(float(run.bound + size * shift), value))
