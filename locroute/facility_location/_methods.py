"""The methods "auto", "heuristic" and "mip", which the shared siting search carries out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import PROVEN, Run
from .._searches.siting import methods
from .._searches.siting.direct import DirectSiting
from ._prepare import siting_of
from ._problem import FacilityLocation
from ._single_source import search as single_source
from ._single_source.siting import NO_ASSIGNMENT, WholeSiting
from ._solution import Solution


@dataclass(frozen=True)
class Auto(Method):
    """Lagrangian branch-and-bound, with `Heuristic`'s searches beside it. An iteration is a node.

    Relaxing the demand constraints leaves a continuous knapsack for each site, and one 0-1 knapsack
    that opens enough capacity. The volume algorithm raises that bound, and probing fixes sites.
    With `single_source` each site's knapsack is a 0-1 one, and once the sites are decided, the
    search branches on pairs of customer and site.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=12, sites=5)
        >>> method = locroute.facility_location.Auto()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: FacilityLocation, run: Run[Solution]) -> None:
        _search(problem, run, methods.solve_by_branching, single_source.solve_by_branching)


@dataclass(frozen=True)
class Heuristic(Method):
    """Simulated annealing over the open sites, in turns with dives and short trees in regions.

    Each thread runs a search of its own. An iteration is one move tried, or one node. The bound is
    the Lagrangian bound of the root node of `Auto`. With `single_source`, ejection chains assign
    the customers, and the search of `Auto` improves one region of the solution at a time.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=12, sites=5)
        >>> method = locroute.facility_location.Heuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> result.objective <= 1.01 * locroute.solve(problem).objective
        True
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: FacilityLocation, run: Run[Solution]) -> None:
        _search(problem, run, methods.solve_by_local_search, single_source.solve_by_local_search)


@dataclass(frozen=True)
class Mip(Method):
    """The strong formulation on HiGHS, started from a solution of a short annealing run.

    It takes up to 1,000,000 pairs of customer and site. An iteration is one node.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=12, sites=5)
        >>> method = locroute.facility_location.Mip()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: FacilityLocation, run: Run[Solution]) -> None:
        require_size(self.name, problem.unit_cost.size, methods.MOST_VARIABLES, "flow variables")
        _search(problem, run, _solve_by_mip, _solve_by_mip)


def _search(
    problem: FacilityLocation,
    run: Run[Solution],
    with_split_demand: Callable[[DirectSiting[Solution]], None],
    with_single_source: Callable[[WholeSiting], None],
) -> None:
    if isinstance(siting := siting_of(problem, run), WholeSiting):
        with_single_source(siting)
        if run.stop_reason == PROVEN and not len(problem._rules):
            run.declare_infeasible(NO_ASSIGNMENT)  # this is ignored if there is a solution
    elif siting:
        with_split_demand(siting)


def _solve_by_mip(siting: DirectSiting[Solution]) -> None:
    methods.solve_by_mip(siting, siting.strong_model)
