"""The methods "auto", "heuristic" and "mip"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.problem_type import Method
from .._core.run import Run
from .._searches.classic.solution import Solution
from .._searches.covering.search import Mode
from ._problem import SetCover
from ._search import search


@dataclass(frozen=True)
class Auto(Method):
    """Reductions, local search and a Lagrangian branch-and-bound, and then HiGHS on what is left.

    Dominated clients and sites are dropped, and again whenever reduced costs have fixed many sites.
    With over 50,000,000 pairs within the radius, clients are added only once a solution leaves them
    short. An iteration is one node. Further threads run local searches.

    Examples:
        >>> problem = locroute.set_cover.generate(clients=30, sites=12)
        >>> result = locroute.solve(problem, method=locroute.set_cover.Auto())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: SetCover, run: Run[Solution]) -> None:
        search(problem, run, Mode.AUTO)


@dataclass(frozen=True)
class Heuristic(Method):
    """A local search in which clients gain weight while they are left uncovered.

    It follows Gao, Yao, Weise and Li's row weighting, and for equal costs the swaps of Zhang, Lü,
    Su, Li, Fang and Ma. The bound is the Lagrangian one, which nears that of the LP and often
    proves the answer. Each thread runs a search of its own. An iteration is one move.

    Examples:
        >>> problem = locroute.set_cover.generate(clients=30, sites=12)
        >>> result = locroute.solve(problem, method=locroute.set_cover.Heuristic())
        >>> bool(locroute.check(problem, result))
        True
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: SetCover, run: Run[Solution]) -> None:
        search(problem, run, Mode.HEURISTIC)


@dataclass(frozen=True)
class Mip(Method):
    """The model of Toregas, Swain, ReVelle and Bergman on HiGHS, after the reductions.

    HiGHS seeks a better cover than a greedy one, on one thread. It takes up to 5,000,000 pairs
    within the radius that the reductions leave. An iteration is one node.

    Examples:
        >>> problem = locroute.set_cover.generate(clients=30, sites=12)
        >>> result = locroute.solve(problem, method=locroute.set_cover.Mip())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: SetCover, run: Run[Solution]) -> None:
        search(problem, run, Mode.MIP)
