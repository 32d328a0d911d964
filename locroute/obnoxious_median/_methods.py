"""The methods "auto", "heuristic" and "mip"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from ._auto import branch_and_bound
from ._heuristic import Tabu, tabu_search
from ._prepare import prepare
from ._problem import ObnoxiousMedian
from ._solution import Solution

_MOST_PAIRS = 1_000_000


@dataclass(frozen=True)
class Auto(Method):
    """Tabu search beside a combinatorial branch-and-bound with no LP. An iteration is one node.

    The threads share one best-first pool of nodes, and each searches depth-first below the node
    that it takes. Time is shared out by work done, not by the clock, so a run repeats exactly.
    Site rules are propagated at each node, and enter its bound.

    Examples:
        >>> problem = locroute.obnoxious_median.generate(clients=12, sites=8, p=3)
        >>> result = locroute.solve(problem, method=locroute.obnoxious_median.Auto())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: ObnoxiousMedian, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            branch_and_bound(prepared)


@dataclass(frozen=True)
class Heuristic(Method):
    """The exploring tabu search of Belotti, Labbé, Maffioli and Ndiaye, section 4.1.

    Each thread runs a search of its own. An iteration is one swap. The bound is only that of
    section 4.2. Under site rules the search may break them on its way, at a penalty.

    Examples:
        >>> problem = locroute.obnoxious_median.generate(clients=12, sites=8, p=3)
        >>> result = locroute.solve(problem, method=locroute.obnoxious_median.Heuristic())
        >>> print(result.status, len(result.solution.sites))
        feasible 3
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: ObnoxiousMedian, run: Run[Solution]) -> None:
        if prepared := prepare(problem, run):
            tabu_search(prepared)


@dataclass(frozen=True)
class Mip(Method):
    """The radius formulation on HiGHS, started from a solution of the tabu search.

    It takes up to 1,000,000 pairs of client and site. An iteration is one node, and HiGHS searches
    on one thread.

    Examples:
        >>> problem = locroute.obnoxious_median.generate(clients=12, sites=8, p=3)
        >>> result = locroute.solve(problem, method=locroute.obnoxious_median.Mip())
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: ObnoxiousMedian, run: Run[Solution]) -> None:
        require_size(self.name, problem.distance.size, _MOST_PAIRS, "pairs of client and site")
        if prepared := prepare(problem, run):
            Tabu(prepared, 0).warm_up(300)
            if not run.stopped:
                from ._mip import solve_mip

                solve_mip(prepared)
