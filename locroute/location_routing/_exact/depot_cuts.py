"""Cuts on the openings alone: the open depots must hold the demand, and run the fewest routes."""

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.control import SOLVED
from locroute_kernels.knapsack import binary

from ..._core.highs import LinearProgram
from ..._core.model import Model, Rows, compressed
from .master import INTEGRAL, Relaxed
from .rows import Row, Totals, linear_row

_LEAST_VIOLATION = 0.005
_MOST_ROUNDS = 60
_DENOMINATOR = 5040
"""Weights are rounded to whole multiples of one over this, so that a cut's right side is exact."""
_KNAPSACK_SECONDS = 1.0


def depot_cuts(relaxed: Relaxed, totals: Totals) -> list[Row]:
    """Return Fenchel cuts for the covering knapsacks that the y_k of every solution meet."""
    network, y, cuts = relaxed.network, relaxed.opening, list[Row]()
    for size, need in [
        (network.depot_load, network.prepared.total),
        (network.most_routes, network.prepared.fewest_routes),
    ]:
        if size[y > 1 - INTEGRAL].sum() >= need or size[size > 0].min(initial=need) >= need:
            continue
        weight = np.round(_DENOMINATOR * _separating_weights(relaxed, size, need))
        outcome, _, _, least = binary.solve(weight, size, need, True, _KNAPSACK_SECONDS, False)
        if outcome == SOLVED and least - weight @ y > _LEAST_VIOLATION * _DENOMINATOR:
            cuts.append(
                linear_row((totals.opening, weight / _DENOMINATOR), at_least=least / _DENOMINATOR)
            )
    return cuts


def _separating_weights(relaxed: Relaxed, size: Floats, need: float) -> Floats:
    """Find weights a >= 0 with a @ y >= 1 for all sets y of enough size, and a least a @ y*.

    The sets come one at a time from a knapsack problem. The weights returned are those that have
    cut deepest on the way, scaled to a largest of 1.
    """
    y, zeros = relaxed.opening.clip(0, 1), np.zeros(len(size))
    model = Model(y + 1e-4, zeros, zeros + 1, Rows.of(compressed(np.empty((0, len(size)))), 0, 0))
    lp, weight = LinearProgram(model, relaxed.network.prepared.run), zeros + 1
    best, deepest = zeros, 0.0
    for turn in range(_MOST_ROUNDS):
        # With a little on each weight, the set holds no depot that it could do without.
        outcome, least, is_open, _ = binary.solve(
            weight + 1e-9, size, need, True, _KNAPSACK_SECONDS, False
        )
        if outcome != SOLVED:
            break
        if least - weight @ y > deepest * weight.max():
            best, deepest = weight / weight.max(), (least - weight @ y) / weight.max()
        if turn and least >= 1 - 1e-6:
            break
        lp.add_rows(Rows.of(compressed(is_open[None].astype(float)), 1, np.inf))
        if (found := lp.solve_for_x()) is None or found @ y > 1 - 1e-3:
            break
        weight = found
    return best
