"""The methods "auto", "heuristic" and "mip"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.forcing import NO_SITES
from .._core.problem_type import Method
from .._core.run import Run
from .._searches.classic.solution import Solution
from .._searches.covering.search import Mode, Search
from ._prepare import prepare
from ._problem import MaxCover


@dataclass(frozen=True)
class Auto(Method):
    """Reductions, annealing and a Lagrangian branch-and-bound, and then HiGHS on what is left.

    Clients with the same sites are merged and dominated sites are dropped, and again whenever
    reduced costs have fixed many sites. It takes up to 250,000,000 pairs within the radius. An
    iteration is one node. Further threads run annealing.

    Examples:
        >>> problem = locroute.max_cover.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.max_cover.Auto())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: MaxCover, run: Run[Solution]) -> None:
        if cover := prepare(problem, run):
            Search(cover, Mode.AUTO, NO_SITES).solve()


@dataclass(frozen=True)
class Heuristic(Method):
    """Simulated annealing over swaps, from a greedy solution.

    The bound is the Lagrangian one, which nears that of the LP, and its reduced costs take sites
    out of the search. Each thread runs a search of its own. An iteration is one swap that is tried.

    Examples:
        >>> problem = locroute.max_cover.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.max_cover.Heuristic())
        >>> bool(locroute.check(problem, result))
        True
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: MaxCover, run: Run[Solution]) -> None:
        if cover := prepare(problem, run):
            Search(cover, Mode.HEURISTIC, NO_SITES).solve()


@dataclass(frozen=True)
class Mip(Method):
    """The model of Church and ReVelle on HiGHS, after the reductions.

    HiGHS seeks a better solution than a greedy one, on one thread. It takes up to 5,000,000 pairs
    within the radius that the reductions leave. An iteration is one node.

    Examples:
        >>> problem = locroute.max_cover.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.max_cover.Mip())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: MaxCover, run: Run[Solution]) -> None:
        if cover := prepare(problem, run):
            Search(cover, Mode.MIP, NO_SITES).solve()
