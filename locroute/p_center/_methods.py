"""The methods "auto", "heuristic" and "mip"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.problem_type import Method
from .._core.run import Run
from .._searches.classic.solution import Solution
from .._searches.covering.search import Mode
from ._prepare import prepare
from ._problem import PCenter
from ._search import RadiusSearch


@dataclass(frozen=True)
class Auto(Method):
    """A search on the radius over set covers, which are found or shown to be impossible.

    Each cover is reduced by dominance, and gets the heuristic's local search, a Lagrangian branch-
    and-bound and at last HiGHS. The proof is that p sites cannot cover all clients within the next
    smaller distance. In a large problem, clients are added only once they are left too far. An
    iteration is one node. Further threads run local searches.

    Examples:
        >>> problem = locroute.p_center.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_center.Auto())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: PCenter, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            RadiusSearch(prepared, Mode.AUTO).solve()


@dataclass(frozen=True)
class Heuristic(Method):
    """A search on the radius, with a weighted tabu search for each set cover.

    That search is Zhang, Lü, Su, Li, Fang and Ma's, in which clients gain weight while they are
    uncovered. The bound is the largest radius that a Lagrangian bound rules out. Each thread runs a
    search of its own. An iteration is one swap.

    Examples:
        >>> problem = locroute.p_center.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_center.Heuristic())
        >>> bool(locroute.check(problem, result))
        True
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: PCenter, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            RadiusSearch(prepared, Mode.HEURISTIC).solve()


@dataclass(frozen=True)
class Mip(Method):
    """A bisection on the radius, with each set cover reduced and then solved by HiGHS.

    A cover may have up to 5,000,000 pairs after the reductions. An iteration is one node, and HiGHS
    searches on one thread.

    Examples:
        >>> problem = locroute.p_center.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_center.Mip())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: PCenter, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            RadiusSearch(prepared, Mode.MIP).solve()
