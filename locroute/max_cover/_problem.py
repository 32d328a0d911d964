"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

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
class MaxCover(ServiceProblem):
    """Open `p` sites so that as much weight as possible lies within `radius` of one.

    The objective, which is maximised, is the sum of `weight[i]` over the clients i that have an
    open site j with `distance[i, j] <= radius`.

    Args:
        distance: Shape (clients, sites), not negative. A pair is too far to be used if it is
            infinite or, in a SciPy sparse matrix, absent. Leave it out to measure between the
            coordinates of `clients` and `sites`.
        radius: A site covers the clients within this distance, the radius included.
        p: How many sites to open.
        weight: Shape (clients,). Each client's importance, such as its population; by default 1.
        clients: The clients' names and coordinates.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.

    Raises:
        InputError: A shape does not fit, a value is out of range, or the forced sites leave no
            way to open `p`.

    Examples:
        >>> problem = locroute.MaxCover(distance=[[1, 5, 9], [7, 2, 4], [8, 6, 1]], radius=4, p=1)
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.sites.tolist()
        (2.0, [2])
    """

    distance: StoredDistance
    radius: float
    p: int
    weight: Floats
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
        p: int,
        weight: ArrayLike | None = None,
        clients: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
    ) -> None:
        self._set_places(distance, clients, sites)
        self._set(radius=validate.number("radius", radius), weight=self._checked_weight(weight))
        self._set_choice(forced_open, forced_closed, site_rules)
        self._set_p(p)

    def _evaluate(self, sites: Indices) -> Check:
        is_covered = self._distances.nearest(sites).distance <= self.radius
        return Check(float(self.weight[is_covered].sum()), ())
