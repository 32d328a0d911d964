"""A run's objective and bound over time, whichever library draws them."""

import math
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.result import Result


class History(NamedTuple):
    """NaN stands for no solution or no bound yet."""

    time: Floats
    objective: Floats
    bound: Floats
    limits: tuple[float, float] | None
    """The values to show, if not all: the first are often far off, and would flatten the rest."""


def history_of(result: Result[Any]) -> History:
    steps = np.array([*result.history, (result.seconds, result.objective, result.bound)])
    time, objective, bound = np.where(np.isfinite(steps), steps, np.nan).T
    if not (math.isfinite(result.gap) and math.isfinite(result.objective)):
        return History(time, objective, bound, None)
    low, high = sorted([result.objective, result.bound])
    margin = max(3 * (high - low), 0.1 * abs(result.objective))
    bottom = max(np.nanmin([objective, bound]), low - margin)
    top = min(np.nanmax([objective, bound]), high + margin)
    padding = 0.05 * (top - bottom)
    return History(time, objective, bound, (bottom - padding, top + padding) if padding else None)
