"""The methods "auto", "heuristic" and "mip". SciPy is loaded only once one of them runs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from .._searches.siting import methods
from ._problem import HazmatRouting
from ._solution import Solution

if TYPE_CHECKING:
    from ._road_siting import RoadSiting

_MOST_NONZEROS = 20_000_000


class RoadMethod(Method):
    """A method whose `_search` runs only if there is waste and no plain infeasibility."""

    def _solve(self, problem: HazmatRouting, run: Run[Solution]) -> None:
        from ._feasibility import solve_with

        solve_with(problem, run, self._search)

    def _search(self, siting: RoadSiting) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Auto(RoadMethod):
    """The Lagrangian branch-and-bound of facility location, on shortest paths.

    The limits on exposure are relaxed as well as the demands. The price of a limit on transport is
    a toll on the arcs. Where such limits are tight, each node's prices come from an LP on paths.
    With over 250 towns and sites together, it takes turns with the model of `Mip` instead. An
    iteration is one node.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> method = locroute.hazmat_routing.Auto()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _search(self, siting: RoadSiting) -> None:
        from ._auto import search_exactly

        search_exactly(siting)


@dataclass(frozen=True)
class Heuristic(RoadMethod):
    """Simulated annealing over the open sites, on roads with the tolls of the root node of `Auto`.

    It takes turns with dives and short trees in regions. If the root gives no solution, the search
    of `Auto` runs until it has one to start from. An iteration is one move tried, or one node.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> method = locroute.hazmat_routing.Heuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> result.objective <= 1.01 * locroute.solve(problem).objective
        True
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _search(self, siting: RoadSiting) -> None:
        from ._heuristic import anneal

        anneal(siting)


@dataclass(frozen=True)
class Mip(RoadMethod):
    """The model of Cappanera, Gallo and Maffioli, (1) to (7), on HiGHS.

    It starts from a solution of a short annealing run, if that finds one. A limit on transport
    enters the model only once a flow has violated it. The arcs and their exposures may give up to
    20,000,000 nonzeros. An iteration is one node.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=5, kn=0.9, ka=1)
        >>> method = locroute.hazmat_routing.Mip()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: HazmatRouting, run: Run[Solution]) -> None:
        exposure = problem.arc_exposure[np.flatnonzero(problem.arc_exposure_limit < np.inf)]
        size = np.count_nonzero(exposure) if isinstance(exposure, np.ndarray) else exposure.nnz
        require_size(self.name, int(size) + 2 * len(problem.arcs), _MOST_NONZEROS, "nonzeros")
        super()._solve(problem, run)

    def _search(self, siting: RoadSiting) -> None:
        from ._mip import solve_mip

        methods.warm_up(siting)
        solve_mip(siting)
