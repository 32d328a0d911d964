"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import SiteSelection
from .._core.places import Places
from .._core.result import Check
from .._core.rules import GivenRules
from .._core.site_rule import SiteRule
from .._searches.classic.arguments import GivenDistance, StoredDistance
from .._searches.classic.problem import ServiceProblem


@dataclass(frozen=True, init=False, eq=False, repr=False)
class PMedian(ServiceProblem):
    """Open `p` sites so that the clients are, in sum, as near to them as possible.

    The objective is the sum over the clients i of `weight[i]` times the least `distance[i, j]` of
    any open site j. An open site must reach every client whose weight is not 0.

    Args:
        distance: Shape (clients, sites), not negative. A pair is too far to be used if it is
            infinite or, in a SciPy sparse matrix, absent. Leave it out to measure between the
            coordinates of `clients` and `sites`.
        p: How many sites to open.
        weight: Shape (clients,). Each client's importance, such as its population; by default 1.
        round_down: Whether distances from coordinates are rounded down to whole numbers.
        clients: The clients' names and coordinates.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.

    Raises:
        InputError: A shape does not fit, a value is out of range, or the forced sites leave no
            way to open `p`.

    Examples:
        >>> problem = locroute.PMedian(distance=[[1, 5, 9], [7, 2, 4], [8, 6, 1]], p=2)
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.sites.tolist(), result.solution.nearest.tolist()
        (6.0, [0, 2], [0, 2, 2])
    """

    distance: StoredDistance
    p: int
    weight: Floats
    round_down: bool
    clients: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]

    def __init__(
        self,
        *,
        distance: GivenDistance = None,
        p: int,
        weight: ArrayLike | None = None,
        round_down: bool = False,
        clients: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
    ) -> None:
        self._set(round_down=validate.flag("round_down", round_down))
        self._set_places(distance, clients, sites, rounds_down=self.round_down)
        self._set(weight=self._checked_weight(weight))
        self._set_choice(forced_open, forced_closed, site_rules)
        self._set_p(p)

    def _evaluate(self, sites: Indices) -> Check:
        counts = self.weight > 0
        distance = self._distances.nearest(sites).distance
        total = (self.weight[counts] * distance[counts]).sum()
        return Check(float(total), self._unreached(counts & np.isinf(distance)))
