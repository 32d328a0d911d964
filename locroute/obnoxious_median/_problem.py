"""The instance."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import SiteSelection, checked_forcing, checked_p
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.rules import GivenRules, checked_rules
from .._core.site_rule import SiteRule
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class ObnoxiousMedian(Problem[Solution]):
    """Open `p` unwanted sites, as far from the clients as possible.

    The objective, which is maximised, is the sum over the clients i of `weight[i]` times the
    least `distance[i, j]` of any open site j.

    Args:
        distance: Shape (clients, sites). It must be finite and not negative.
        p: How many sites to open.
        weight: Shape (clients,). Each client's importance, such as its population; by default 1.
        clients: The clients' names and coordinates, for exports and maps.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.

    Raises:
        InputError: A shape does not fit, a value is out of range, or the forced sites leave no
            way to open `p`. Rules that conflict, with each other or with `p`, give the status
            "infeasible".

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2, weight=[10, 1])
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.sites.tolist()
        (52.0, [1, 2])
    """

    distance: Floats
    p: int
    weight: Floats
    clients: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]

    _newer_arguments = ("site_rules",)
    _stated_p = 0
    """In a presolved problem, the p that messages give: the user's, with the forced sites."""

    def __init__(
        self,
        *,
        distance: ArrayLike,
        p: int,
        weight: ArrayLike | None = None,
        clients: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
    ) -> None:
        matrix, weights = validate.weighted_distances(distance, weight)
        rows, columns = matrix.shape
        self._set(
            distance=validate.frozen(matrix),
            weight=validate.frozen(weights),
            clients=checked_places("clients", clients, rows),
            sites=checked_places("sites", sites, columns),
        )
        self._set(
            **checked_forcing(columns, sites, forced_open=forced_open, forced_closed=forced_closed)
        )
        site_rules, rules = checked_rules("site_rules", site_rules, columns, sites)
        self._set(site_rules=site_rules, _rules=rules)
        self._set(p=checked_p(p, columns, self.forced_open, self.forced_closed))
