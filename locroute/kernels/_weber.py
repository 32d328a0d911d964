"""The best place for one facility in the plane."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats
from locroute_kernels.plane import weber as kernel

from .._core import validate
from .._core.errors import InputError, InternalError
from ._answers import Weber, WeberBatch
from ._arguments import explain_amounts, explain_values

_CHUNK = 1 << 16
"""Weights in one call of the kernel: milliseconds of work, so that Ctrl-C is seen."""


def weber(points: ArrayLike, weight: ArrayLike, norm: float = 2) -> Weber:
    """Find the location with the least weighted sum of distances to some points.

    Args:
        points: Shape (points, 2): their x and y.
        weight: Shape (points,). It must not be negative.
        norm: The p of the lp distance, from 1 to infinity. 2 is the straight line.

    Returns:
        The weighted sum, the location, and a lower bound within a relative 1e-9 of that sum.

    Raises:
        InputError: There is no point, the shapes do not agree, or a value is out of range.

    Examples:
        >>> found = locroute.kernels.weber([[0, 0], [2, 0], [0, 2], [2, 2]], weight=[1, 1, 1, 1])
        >>> found.x.round(6).tolist()
        [1.0, 1.0]
    """
    xy = _points(points)
    weights = validate.as_floats("weight", weight, xy.shape[:1])
    answer = np.empty((1, 4))
    if kernel.solve(xy, weights[None], validate.number("norm", norm, 1, infinite=True), answer):
        raise _refusal(xy, "weight", weights)
    return Weber(answer.item(0), answer[0, 2:], answer.item(1))


def weber_batch(
    points: ArrayLike, weights: ArrayLike, norm: float = 2, *, threads: int = 1
) -> WeberBatch:
    """Solve `weber` on the same points for each of many rows of weights.

    Args:
        points: Shape (points, 2): their x and y.
        weights: Shape (rows, points).
        norm: The p of the lp distance, from 1 to infinity.
        threads: How many threads share the rows.

    Returns:
        The weighted sums, the locations and the lower bounds, each with an entry for each row.

    Raises:
        InputError: There is no point, the shapes do not agree, or a value is out of range.

    Examples:
        >>> locroute.kernels.weber_batch([[0, 0], [3, 4]], weights=[[2, 1], [2, 3]]).x.tolist()
        [[0.0, 0.0], [3.0, 4.0]]
    """
    xy = _points(points)
    rows = validate.as_floats("weights", weights, (None, len(xy)))
    norm = validate.number("norm", norm, 1, infinite=True)
    threads = validate.whole("threads", threads, 1, 1024)
    answers = np.empty((len(rows), 4))
    step = max(min(_CHUNK // len(xy), len(rows) // threads), 1)

    def solve_from(start: int) -> int:
        return kernel.solve(xy, rows[start : start + step], norm, answers[start : start + step])

    with ThreadPoolExecutor(threads) as pool:
        refused = any((pool.map if threads > 1 else map)(solve_from, range(0, len(rows), step)))
    if refused:
        raise _refusal(xy, "weights", rows)
    return WeberBatch(answers[:, 0].copy(), answers[:, 2:].copy(), answers[:, 1].copy())


def _points(points: ArrayLike) -> Floats:
    xy = validate.as_floats("points", points, (None, 2))
    if len(xy) == 0:
        raise InputError("points must hold at least one point")
    return xy


def _refusal(points: Floats, name: str, weights: Floats) -> Exception:
    explain_values("points", points)
    explain_amounts(name, weights)
    return InternalError("the Weber kernel refused valid input")
