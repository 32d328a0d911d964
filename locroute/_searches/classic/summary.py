"""What a solution is made of, in the four classic models whose sites serve clients."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from ..._core.summarising import binding_rules, distance_range, named_by, site_loads
from ..._core.summary import Summary
from .distances import NO_SITE, Nearest
from .problem import ServiceProblem
from .solution import Solution


class Service:
    """Each client's nearest open site. With a `radius`, only those within it are served.

    A site's load is the weight, or else the number, of the clients whom it serves.
    """

    def __init__(
        self,
        problem: ServiceProblem,
        solution: Solution,
        weight: Floats | None = None,
        radius: float | None = None,
    ) -> None:
        self._problem, self._sites = problem, solution.sites
        self.nearest, self.distance = _nearest(problem, solution)
        self.weight = np.ones(len(self.nearest)) if weight is None else weight
        self.is_served: Mask = (
            self.nearest != NO_SITE if radius is None else self.distance <= radius
        )
        served = None if weight is None else weight[self.is_served]
        self.load = np.bincount(self.nearest[self.is_served], served, problem._site_count)

    def summary(self, parts: dict[str, float], **remarks: str) -> Summary:
        problem, names = self._problem, named_by(self._problem.clients)
        return Summary(
            parts=parts,
            sites=site_loads("sites", problem.sites, self._sites, self.load.astype(float)),
            distances=distance_range("clients", self.distance, self.weight, names),
            binding=tuple(binding_rules(problem._rules, self._sites)),
            remarks=remarks,
        )


def _nearest(problem: ServiceProblem, solution: Solution) -> Nearest:
    """A solver's solution knows the nearest sites, which spares a search for each client."""
    if (site := solution.nearest) is None or (site == NO_SITE).any():
        return problem._distances.nearest(solution.sites)
    return Nearest(site, problem._distances.between(np.arange(len(site)), site))
