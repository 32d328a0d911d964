"""The methods "auto", "heuristic" and "mip"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from .._searches.classic.solution import Solution
from ._auto import search_thresholds
from ._heuristic import Tabu, tabu_search
from ._prepare import prepare
from ._problem import PDispersion

_MOST_SITES_IN_MIP = 2000


@dataclass(frozen=True)
class Auto(Method):
    """Tabu search, and a branch-and-reduce that proves its solution. An iteration is one node.

    Sites that are no farther apart than the incumbent's nearest two are in conflict. The search
    looks for p sites without a conflict, with dominance and clique covers on bitsets. The threads
    share its open nodes. Beyond 40,000 sites it is the same as "heuristic".

    Examples:
        >>> problem = locroute.p_dispersion.generate(sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_dispersion.Auto())
        >>> print(result.status, len(result.solution.sites))
        optimal 3
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: PDispersion, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            search_thresholds(prepared)


@dataclass(frozen=True)
class Heuristic(Method):
    """Tabu search for sites that are farther apart than a rising target. An iteration is one swap.

    Each thread runs a search, and all sets on its way meet the site rules. Up to 40,000 sites, a
    fifth of the first thread's work goes into the bound, which proves easy instances.

    Examples:
        >>> problem = locroute.p_dispersion.generate(sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_dispersion.Heuristic())
        >>> print(result.status, len(result.solution.sites))
        optimal 3
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: PDispersion, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            tabu_search(prepared)


@dataclass(frozen=True)
class Mip(Method):
    """Set packing models on HiGHS, each of which asks for a better solution than the last.

    It starts from a solution of the tabu search, and takes up to 2,000 sites. An iteration is one
    node, and HiGHS searches on one thread. The bound stays weak until the proof is complete.

    Examples:
        >>> problem = locroute.p_dispersion.generate(sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_dispersion.Mip())
        >>> print(result.status, len(result.solution.sites))
        optimal 3
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: PDispersion, run: Run[Solution]) -> None:
        require_size(self.name, problem._site_count, _MOST_SITES_IN_MIP, "sites")
        if prepared := prepare(problem, run):
            tabu = Tabu(prepared, 0)
            tabu.improve(1000)
            if not run.stopped:
                from ._mip import solve_mips

                solve_mips(prepared, tabu)
