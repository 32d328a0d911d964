"""The methods "auto", "heuristic" and "mip"."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from .._searches.classic.solution import Solution
from ._auto import branch_and_bound
from ._coarse import coarse_start
from ._heuristic import anneal
from ._prepare import prepare
from ._problem import PMedian
from ._root import Root, Start

_MOST_PAIRS = 1_000_000


@dataclass(frozen=True)
class Auto(Method):
    """A Lagrangian branch-and-bound beside the heuristic. An iteration is one node.

    A primal-dual method finds the bound of the LP on short lists of each client's nearest sites.
    The tree branches on whether any site near a client opens. Site rules are propagated at each
    node, and enter its bound. If the tree is slow to close the gap, HiGHS's cuts have one turn.

    Examples:
        >>> problem = locroute.p_median.generate(clients=30, sites=12, p=3)
        >>> print(locroute.solve(problem, method=locroute.p_median.Auto()).status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: PMedian, run: Run[Solution]) -> None:
        if root := _solved_root(problem, run):
            branch_and_bound(root)


@dataclass(frozen=True)
class Heuristic(Method):
    """Simulated annealing on swaps, among the sites that the Lagrangian bound favours.

    It starts from a rounding of that bound's openings, and keeps the better part of each new
    solution, region by region. An iteration is one sweep over the candidate sites.

    Examples:
        >>> problem = locroute.p_median.generate(clients=30, sites=12, p=3)
        >>> result = locroute.solve(problem, method=locroute.p_median.Heuristic())
        >>> len(result.solution.sites), result.gap < 0.01
        (3, True)
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: PMedian, run: Run[Solution]) -> None:
        if root := _solved_root(problem, run):
            anneal(root)


@dataclass(frozen=True)
class Mip(Method):
    """Elloumi's radius formulation on HiGHS, started from a local optimum of swaps.

    It takes up to 1,000,000 pairs of client and site. An iteration is one node, and HiGHS searches
    on one thread.

    Examples:
        >>> problem = locroute.p_median.generate(clients=30, sites=12, p=3)
        >>> print(locroute.solve(problem, method=locroute.p_median.Mip()).status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: PMedian, run: Run[Solution]) -> None:
        pairs = problem._distances.pair_count
        require_size(self.name, pairs, _MOST_PAIRS, "pairs of client and site")
        if prepared := prepare(problem, run):
            Root(prepared, Start(prepared.state)).annealer.descend()
            if not run.stopped:
                from ._mip import solve_mip

                solve_mip(prepared)


def _solved_root(problem: PMedian, run: Run[Solution]) -> Root | None:
    """Return the root with its bound, or None if nothing is left to do."""
    if (prepared := prepare(problem, run)) is None or (start := coarse_start(prepared)) is None:
        return None
    root = Root(prepared, start)
    root.solve()
    return None if run.stopped else root
