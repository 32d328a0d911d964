"""Limits on which sites may be open together."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from ..._core.fit import room


class SideConstraints:
    """The constraints weight @ is_open <= limit, scaled to rows @ is_open <= 1 for the kernels.

    Each is divided by the room of its limit, and not by the limit itself. So the kernels compare
    with 1 exactly, and nine weights of 1/9 still fit a limit of 1. Only constraints that can bind
    have a row. A site that exceeds a limit on its own has the coefficient 2 there.

    Args:
        weight: Shape (constraints, sites). No entry is negative.
        limit: Shape (constraints,). It may be infinite.
    """

    def __init__(self, weight: Floats, limit: Floats) -> None:
        can_bind = weight.sum(axis=1) > room(limit)
        weight, most = weight[can_bind], room(limit)[can_bind, None]
        self.rows: Floats = np.divide(
            weight, most, out=2.0 * (weight > 0), where=(weight > 0) & (weight <= most)
        )

    def __len__(self) -> int:
        return len(self.rows)

    def are_met(self, is_open: Mask) -> bool:
        return not len(self.rows) or bool((self.rows[:, is_open].sum(axis=1) <= 1).all())
