"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from locroute_kernels.arrays import Indices

from .._core.errors import InputError
from .._core.forcing import SiteSelection
from .._core.places import Places, checked_places
from .._core.result import Check
from .._core.rules import GivenRules
from .._core.site_rule import SiteRule
from .._searches.classic.arguments import GivenDistance, StoredDistance, checked_distance
from .._searches.classic.distances import Pairs
from .._searches.classic.problem import ClassicProblem


@dataclass(frozen=True, init=False, eq=False, repr=False)
class PDispersion(ClassicProblem):
    """Open `p` sites so that the nearest two are as far apart as possible.

    The objective, which is maximised, is the least `distance[j, k]` of any two open sites. It
    is infinite if they are all infinitely far apart.

    Args:
        distance: Shape (sites, sites), not negative. Where the two directions differ the shorter
            counts, and the diagonal never does. An absent pair of a SciPy sparse matrix is
            infinitely far apart. Leave it out to measure between the coordinates of `sites`.
        p: How many sites to open, at least 2.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.

    Raises:
        InputError: A shape does not fit, a value is out of range, or the forced sites leave no
            way to open `p`.

    Examples:
        >>> problem = locroute.PDispersion(distance=[[0, 5, 9], [5, 0, 4], [9, 4, 0]], p=2)
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.sites.tolist()
        (9.0, [0, 2])
    """

    distance: StoredDistance
    p: int
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]

    def __init__(
        self,
        *,
        distance: GivenDistance = None,
        p: int,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
    ) -> None:
        stored, distances = checked_distance(distance, sites, sites)
        if distances.shape[0] != distances.shape[1]:
            raise InputError(f"distance must be square, got shape {distances.shape}")
        self._set(distance=stored, _distances=distances)
        self._set(sites=checked_places("sites", sites, self._site_count))
        self._set_choice(forced_open, forced_closed, site_rules)
        self._set_p(p, least=2)

    def _evaluate(self, sites: Indices) -> Check:
        if len(sites) < 2:
            return Check(np.inf, ())
        among = self._distances.subset(sites, sites)
        nearest_two, beyond = among.closest(2)  # one of them may be the site itself
        least, unlisted = _least_apart(nearest_two, 0), float(beyond.min(initial=np.inf))
        if unlisted < least:  # a k-d tree has left out a pair that is tied at about this distance
            first = 0
            for block in among.blocks_within(min(least, 1.01 * unlisted)):
                least, first = min(least, _least_apart(block, first)), first + len(block.start) - 1
        return Check(least, ())


def _least_apart(pairs: Pairs, first: int) -> float:
    """Return the least distance between two different sites. The rows begin at site `first`."""
    return float(pairs.distance.min(where=pairs.client + first != pairs.site, initial=np.inf))
