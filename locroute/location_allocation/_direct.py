"""The two cases that need no search over allocations: one facility, and all facilities pinned."""

import numpy as np

from .._core.tolerances import ROUNDING
from ._alternating import alternate_from_slices
from ._prepare import Prepared


def solve_directly(prepared: Prepared) -> bool:
    """Solve a transportation problem or a Weber problem. False if the problem is neither."""
    if prepared.is_pinned.all():
        cost = prepared.allocate_to(prepared.with_pins(np.zeros((len(prepared.supply), 2))))
        prepared.run.report_bound((1 - ROUNDING) * cost)
    elif len(prepared.supply) == 1:
        alternate_from_slices(prepared)
        location, bound = prepared.locate(prepared.demand[:, None])
        if prepared.problem.on_globe:  # where the alternation may end in a local optimum
            prepared.allocate_to(location)
        prepared.run.report_bound(bound)
    else:
        return False
    return True
