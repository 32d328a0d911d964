"""A node of the search tree."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import States

from .._routes import Routes
from .master import Snapshot
from .rows import Row


@dataclass(eq=False)
class Subproblem:
    """Its arrays are replaced and never changed, so that its children can share them."""

    state: States
    """FREE, OPEN or CLOSED for each depot."""
    start: Snapshot
    packed_arcs: NDArray[np.uint8]
    """The arcs that its routes may use, by `np.packbits`."""
    listed: Routes | None = None
    """All routes that could improve on the incumbent, once they are few enough to list."""
    new_rows: tuple[Row, ...] = ()
    """The branching decision that the `start` does not have yet."""
    depth: int = 0

    boost: float = 1.0
    """The factor on the penalty of the artificial variables."""
    reduced_at: float = math.inf
    """The gap at which arcs were last eliminated."""
    last_value: float = -math.inf
    """The master's value before the last round of cuts."""
    stalls: int = 0
    """The rounds of cuts that gained little."""
    has_robust_gain: bool = True
    """Whether the cuts that leave pricing easy still raise the master's value."""
    takes_subset_rows: bool = True
    """False once they have made pricing too slow."""

    def child(self, state: States, *new_rows: Row) -> Subproblem:
        return dataclasses.replace(
            self, state=state, new_rows=new_rows, depth=self.depth + 1, last_value=-math.inf,
            stalls=0, takes_subset_rows=True,
        )  # fmt: skip
