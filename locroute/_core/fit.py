"""What fits into a capacity or a limit. Every method, bound and check takes its answer from here.

Rounding noise fits: a capacity of 100 * 1.15, which is 114.99999999999999, holds 115. One whole
unit too much does not. So the *room* of a capacity, which is the most that it holds, is

    room = capacity * (1 + min(FIT_TOLERANCE, 0.49 / total)),

where `total` is the whole amount to be placed. All full sites together then gain less than half a
unit. From 2^53 on a double cannot count single units, and FIT_TOLERANCE alone applies.

That rule is for the problem's data. Flows are computed, by us or by a user's own solver, and are
often rounded on their way through a file, so `flow_error` allows them more.
"""

import numpy as np

from locroute_kernels.arrays import Floats, Mask

FIT_TOLERANCE = 2.0**-36
"""About 1.5e-11. It is a power of two so that no round decimal figure lies just on the edge."""

LARGEST_EXACT = 2.0**53
"""Whole numbers below this are exact as doubles, and so are their sums."""

FLOW_TOLERANCE = 1e-6
"""The relative error of a flow that `check` lets pass, as long as it is less than a whole unit."""

_SUM_ERROR = 1e-14
"""The relative error that arithmetic alone can leave in a sum of flows."""


def stretch(total: Floats | float) -> Floats:
    """Return the part by which capacities may be exceeded when they share this total amount."""
    under_half_a_unit = np.minimum(FIT_TOLERANCE, 0.49 / np.maximum(total, 1))
    return np.where(np.less(total, LARGEST_EXACT), under_half_a_unit, FIT_TOLERANCE)


def room[AmountT: (float, Floats)](capacity: AmountT, total: float | None = None) -> AmountT:
    """Return the most that each capacity holds. Without a `total`, each stands on its own."""
    return capacity + capacity * stretch(capacity if total is None else total)  # type: ignore[return-value]


def fits(load: Floats | float, capacity: Floats | float, total: float | None = None) -> Mask:
    """Return whether each load fits its capacity. `total` is as in `room`."""
    return np.less_equal(load, room(np.asarray(capacity), total))


def are_whole(amounts: Floats) -> bool:
    return bool((amounts == np.floor(amounts)).all())


def flow_error(amount: Floats) -> Floats:
    """Return by how much flows may miss or exceed each of these amounts, judged on its own."""
    return np.maximum(np.minimum(FLOW_TOLERANCE * amount, 0.9), sum_error(amount))


def sum_error(amount: Floats) -> Floats:
    """Return the error that adding up flows of this size can leave."""
    return _SUM_ERROR * amount


def stray_flow(amounts: Floats) -> float:
    """Return the flow that counts as noise where no amount is due, as at a junction.

    It is far less than the smallest of the problem's `amounts`, so that none can vanish in it.
    """
    return min(float(flow_error(np.asarray(amounts.max(initial=0)))), 1e-3 * smallest(amounts))


def load_error(capacity: Floats, least_amount: Floats | float) -> Floats:
    """Return by how much flows may exceed each capacity, if no amount is under `least_amount`.

    That is the error of a flow, but never so much that the least amount could ride along for free.
    """
    noise = np.maximum(2 * stretch(capacity) * capacity, sum_error(capacity))
    return np.maximum(np.minimum(flow_error(capacity), 0.1 * least_amount), noise)


def smallest(amounts: Floats) -> float:
    """Return the least positive amount, or infinity if there is none."""
    return float(amounts.min(where=amounts > 0, initial=np.inf))


def is_widely_spread(*amounts: Floats) -> bool:
    """Return whether the smallest of these finite amounts is near HiGHS's tolerance on the rest."""
    together = np.concatenate(amounts)
    return bool(together.max(initial=0) > 1e5 * smallest(together))


def shown(amount: float) -> str:
    """Write an amount for a message, so that a load that does not fit differs from its capacity."""
    return f"{amount:.0f}" if 1e12 <= abs(amount) < LARGEST_EXACT else f"{amount:.13g}"
