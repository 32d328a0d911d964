"""The multidimensional 0-1 knapsack: runs of the tabu search, each on a new core of items."""

import itertools
import math
import time

import numpy as np

from ..arrays import Floats, Mask
from . import binary
from .oscillation import OscillatingTabu
from .prices import row_prices

_CORE_SIZE = 38
_MOVES_FOR_A_CORE = 3000
_PATIENCE = 20
"""A search with no limit ends after this many cores without an improvement."""
_TOLERANCE = 1e-12
"""The relative excess that counts as rounding, as long as it is under half a unit."""


def search(
    profit: Floats,
    weight: Floats,
    capacity: Floats,
    *,
    count: int,
    seconds: float,
    moves: int | None,
    seed: int,
) -> tuple[Mask, float]:
    """Return up to `count` distinct feasible solutions, in no order, and an upper bound."""
    deadline = time.perf_counter() + seconds
    room = capacity + np.minimum(_TOLERANCE * capacity, 0.49)
    useful = (profit > 0) & (weight <= room[:, None]).all(axis=0)
    binding = weight[:, useful].sum(axis=1) > room
    found, bound = useful[None, useful], float(profit[useful].sum())
    if binding.any():
        scaled = np.ascontiguousarray(weight[np.ix_(binding, useful)] / room[binding, None])
        found, bound = _search(profit[useful], scaled, count, deadline, moves, seed)
    solutions = np.zeros((len(found), len(profit)), bool)
    solutions[:, useful] = found
    # The search counts in parts of each capacity, where rounding can hide a unit of a large one.
    if len(large := np.flatnonzero((capacity * _TOLERANCE > 0.49) & (capacity < np.inf))):
        for x, row in itertools.product(solutions, large):
            _shed_excess(x, profit, weight[row], capacity[row])
        solutions = np.unique(solutions, axis=0)
    return solutions, bound


def _shed_excess(x: Mask, profit: Floats, weight: Floats, capacity: float) -> None:
    """Take the least profitable items out of `x` until it fits, by exact sums."""
    while math.fsum([*weight[x], -capacity]) > 0.5:
        x[np.argmin(np.where(x & (weight > 0), profit, np.inf))] = False


def _search(
    profit: Floats, weight: Floats, count: int, deadline: float, moves: int | None, seed: int
) -> tuple[Mask, float]:
    def seconds_left() -> float:
        return max(deadline - time.perf_counter(), 0.0)

    rng, unit = np.random.default_rng(seed), 2.0 ** math.frexp(profit.max())[1]
    price = row_prices(profit / unit, weight, seconds_left() / 4)
    usage = np.einsum("r,rj->j", price, weight)
    # The bound is the surrogate knapsack: max profit @ x with price @ weight @ x <= sum(price).
    room = price.sum() * (1 + 2 * _TOLERANCE)
    seconds = min(seconds_left() / 4, 1.0)
    _, _, start, bound = binary.solve(profit, usage, room, False, seconds, False)
    if (profit == np.floor(profit)).all():
        bound = math.floor(bound)

    # The core: items whose reduced profit is nearest to 0, after some random noise.
    reduced = profit / unit - usage
    core_distance = np.abs(reduced) + 1e-3 * np.median(np.abs(reduced))
    size = min(len(profit), _CORE_SIZE + len(weight) // 2)
    keys = rng.integers(2**64, size=len(profit), dtype=np.uint64)
    row_penalty = price + 0.2 * (price.mean() or 1.0)
    tabu = OscillatingTabu(profit / unit, weight, row_penalty, keys, size, count)
    values, pool = tabu.solutions()
    for first in (_repaired(start, weight, reduced), np.zeros_like(start)):
        if not np.isfinite(values).any():  # by rounding, the search may find the start too heavy
            tabu.search(first, np.arange(size, dtype=np.intc), 0)

    is_limited, stall = moves is not None or deadline < math.inf, 0
    moves_left = math.inf if moves is None else moves
    while moves_left > 0 and seconds_left() > 0 and (is_limited or stall < _PATIENCE):
        best = values.max()
        x = pool[rng.choice(np.flatnonzero(np.isfinite(values)))].copy()
        noisy = (
            core_distance
            * rng.lognormal(0, 0.7, len(core_distance))
            * np.where(x == (reduced > 0), 1, 0.3)
        )
        core = np.argpartition(noisy, size - 1)[:size].astype(np.intc)
        x[core] ^= rng.random(size) < 0.2 * rng.random()
        tabu.search(x, core, int(min(_MOVES_FOR_A_CORE, moves_left)))
        if values.max() * unit >= bound * (1 - _TOLERANCE):
            break
        moves_left -= _MOVES_FOR_A_CORE
        stall = 0 if values.max() > best + _TOLERANCE else stall + 1
    return pool[np.isfinite(values)], float(bound)


def _repaired(x: Mask, weight: Floats, reduced: Floats) -> Mask:
    """Keep the items of `x`, by falling reduced profit, up to the first that does not fit."""
    order = np.flatnonzero(x)[np.argsort(-reduced[x], kind="stable")]
    kept = np.zeros_like(x)
    kept[order[(weight[:, order].cumsum(axis=1) <= 1).all(axis=0)]] = True
    return kept
