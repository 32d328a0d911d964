"""The base of the five problems: the arguments that they have in common."""

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Mask

from ..._core import validate
from ..._core.forcing import SiteSelection, checked_forcing, checked_p
from ..._core.places import Places, checked_places, list_places
from ..._core.problem_type import Problem
from ..._core.result import Check
from ..._core.rules import GivenRules, checked_rules
from ..._core.site_rule import SiteRule
from .arguments import GivenDistance, checked_distance, warn_of_lost_zeros
from .distances import Distances
from .solution import Solution


class ClassicProblem(Problem[Solution]):
    """Each subclass repeats the attributes below as fields, in the order of its arguments."""

    sites: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]

    _distances: Distances
    _p: int | None = None
    """The number of sites to open, if the problem has a `p`."""

    @property
    def _site_count(self) -> int:
        return self._distances.shape[1]

    def _evaluate(self, sites: Indices) -> Check:
        """Return the objective of these distinct sites, and how they fail the clients, if so."""
        raise NotImplementedError

    def _nearest(self, sites: Indices) -> Indices | None:
        """Return the attribute `nearest` of the solution that opens these sites."""
        return None

    def _set_choice(
        self, forced_open: SiteSelection, forced_closed: SiteSelection, site_rules: GivenRules
    ) -> None:
        """Check and keep what limits the choice of sites. The distances must have been set."""
        count, sites = self._site_count, self.sites
        stated, rules = checked_rules("site_rules", site_rules, count, sites)
        forced = checked_forcing(count, sites, forced_open=forced_open, forced_closed=forced_closed)
        self._set(site_rules=stated, _rules=rules, **forced)

    def _set_p(self, p: int, least: int = 1) -> None:
        """Check and keep `p`. The forced sites must have been set."""
        p = checked_p(p, self._site_count, self.forced_open, self.forced_closed, least)
        self._set(p=p, _p=p)


class ServiceProblem(ClassicProblem):
    """One of the four in which sites serve clients."""

    clients: Places | None

    def _set_places(
        self,
        distance: GivenDistance,
        clients: Places | None,
        sites: Places | None,
        *,
        rounds_down: bool = False,
    ) -> None:
        stored, distances = checked_distance(distance, clients, sites, rounds_down=rounds_down)
        warn_of_lost_zeros(stored)
        self._set(
            distance=stored,
            _distances=distances,
            clients=checked_places("clients", clients, distances.shape[0]),
            sites=checked_places("sites", sites, distances.shape[1]),
        )

    def _checked_weight(self, weight: ArrayLike | None) -> Floats:
        count = self._distances.shape[0]
        given = np.ones(count) if weight is None else weight
        return validate.frozen(
            validate.floats("weight", given, (count,), most=validate.LARGEST_DISTANCE)
        )

    def _nearest(self, sites: Indices) -> Indices | None:
        return self._distances.nearest(sites).site

    def _list_clients(self, chosen: Mask) -> str:
        """Return what a message calls these clients."""
        return list_places(self.clients, np.flatnonzero(chosen), "client")

    def _unreached(self, is_unreached: Mask) -> tuple[str, ...]:
        """Return the violation of leaving these clients without a site, if there are any."""
        if not is_unreached.any():
            return ()
        return (f"no open site reaches {self._list_clients(is_unreached)}",)
