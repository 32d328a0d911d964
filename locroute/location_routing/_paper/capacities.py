"""The depots' capacities as RLR1, the rounding and the tabu search see them."""

from typing import NamedTuple, Self

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.knapsack import binary

from .._prepare import Prepared

_MOST_IN_TOTALS = 1000
"""A larger capacity is cut down all the same, or its coefficients would be too small for HiGHS."""


class Capacities(NamedTuple):
    """In the units of `Prepared`."""

    each: Floats
    least_total: float
    """The least capacity of a set of depots that covers the demand, by (2.12) to (2.14)."""

    @classmethod
    def of(cls, prepared: Prepared, is_strong: bool) -> Self:
        """If `is_strong`, none exceeds the total demand. The paper takes them as they are given."""
        each, total, problem = prepared.capacity, prepared.total, prepared.problem
        holds_all = each >= total
        if total and not is_strong:
            in_totals = np.clip(problem.depot_capacity / problem.demand.sum(), 1, _MOST_IN_TOTALS)
            each = np.where(holds_all, np.round(total * in_totals), each)
        least, small = float(each[holds_all].min(initial=np.inf)), each[~holds_all]
        if small.sum() >= total:
            least = min(least, binary.solve(small, small, total, True, 1.0, False)[3])
        return cls(each, max(least, total) if least < np.inf else total)
