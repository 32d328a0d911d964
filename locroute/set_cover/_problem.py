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
from .._searches.covering.reach import reach_counts, spread_evenly

_MOST_TIMES = 1_000_000_000
_FEW_SITES = 100


@dataclass(frozen=True, init=False, eq=False, repr=False)
class SetCover(ServiceProblem):
    """Open the cheapest sites that leave no client farther than `radius` from one.

    The objective is the sum of `cost[j]` over the open sites j. Each client i needs `times` open
    sites j with `distance[i, j] <= radius`.

    Args:
        distance: Shape (clients, sites), not negative. A pair is too far to be used if it is
            infinite or, in a SciPy sparse matrix, absent. Leave it out to measure between the
            coordinates of `clients` and `sites`.
        radius: A site covers the clients within this distance, the radius included.
        cost: Shape (sites,), or one number for all. By default 1, so that the sites are counted.
        times: How many open sites must cover each client: one number, or shape (clients,).
        clients: The clients' names and coordinates.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.

    Raises:
        InputError: A shape does not fit, or a value is out of range. A client that too few sites
            cover is no error: it gives the status "infeasible", and the message names it.

    Examples:
        >>> problem = locroute.SetCover(distance=[[1, 5, 9], [7, 2, 4], [8, 6, 1]], radius=4)
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.sites.tolist()
        (2.0, [0, 2])
    """

    distance: StoredDistance
    radius: float
    cost: Floats
    times: int | Indices
    clients: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]

    def __init__(
        self,
        *,
        distance: GivenDistance = None,
        radius: float,
        cost: ArrayLike | None = None,
        times: ArrayLike = 1,
        clients: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
    ) -> None:
        self._set_places(distance, clients, sites)
        client_count, site_count = self._distances.shape
        costs = validate.each("cost", 1.0 if cost is None else cost, site_count)
        self._set(radius=validate.number("radius", radius), cost=validate.amounts("cost", costs))
        if np.isscalar(times):
            self._set(times=validate.whole("times", times, 1, _MOST_TIMES))
        else:
            each = validate.indices("times", times, (client_count,), below=_MOST_TIMES + 1)
            self._set(times=validate.frozen(each))
        self._set_choice(forced_open, forced_closed, site_rules)

    def _covers(self, sites: Indices) -> Indices:
        """Return how many of these sites cover each client, or at least as many as it needs.

        Under a wide radius a few of the sites are enough for most clients, which saves the rest.
        """
        distances, radius = self._distances, self.radius
        if np.max(self.times) <= 1:
            return (distances.nearest(sites).distance <= radius).astype(np.intp)
        if len(sites) <= 4 * _FEW_SITES:
            return reach_counts(distances, radius, sites)
        covers = reach_counts(distances, radius, sites[spread_evenly(len(sites), _FEW_SITES)])
        if len(short := np.flatnonzero(covers < self.times)):
            covers[short] = reach_counts(distances.subset(short), radius, sites)
        return covers

    def _evaluate(self, sites: Indices) -> Check:
        covers = self._covers(sites)
        is_short, total = covers < self.times, float(self.cost[sites].sum())
        if not is_short.any():
            return Check(total, ())
        subject = "too few open sites are" if covers[is_short].any() else "no open site is"
        return Check(total, (f"{subject} within the radius of {self._list_clients(is_short)}",))
