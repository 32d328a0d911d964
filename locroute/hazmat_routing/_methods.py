"""Methods "auto", "heuristic" and "mip". SciPy is loaded only once one of them runs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._core.limits import require_size
from .._core.problem_type import Method
from .._core.run import Run
from .._searches.siting import local_search, methods
from .._searches.siting.root import prepare
from ._problem import HazmatRouting
from ._solution import Solution

if TYPE_CHECKING:
    from ._road_siting import RoadSiting

_MOST_NONZEROS = 20_000_000


class RoadMethod(Method):
    """A method that searches a problem which has waste, and is not plainly infeasible."""

    def _solve(self, problem: HazmatRouting, run: Run[Solution]) -> None:
        from ._feasibility import solve_with

        solve_with(problem, run, self._search)

    def _search(self, siting: "RoadSiting") -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Auto(RoadMethod):
    """The branch-and-bound of facility location, with prices on the limits as well.

    Where limits on transport leave it far from a proof, HiGHS gets a turn. An iteration is one
    node.
    """

    name: ClassVar[str] = "auto"

    def _search(self, siting: "RoadSiting") -> None:
        from ._feasibility import search_exactly

        search_exactly(siting)


@dataclass(frozen=True)
class Heuristic(RoadMethod):
    """Simulated annealing over the sites, on roads with tolls. An iteration is one move tried."""

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _search(self, siting: "RoadSiting") -> None:
        from ._feasibility import find_any

        run, root = siting.run, prepare(siting)
        if root and run.solution is None:
            first = find_any(siting.scaled.problem, run)
            if first.solution is not None:
                run.report_solution(first.objective, first.solution)
            run.report_bound(first.bound)
        if root and run.solution is not None:
            local_search.search(siting, root)


@dataclass(frozen=True)
class Mip(RoadMethod):
    """The paper's model with (7), on HiGHS from a heuristic solution. An iteration is one node."""

    name: ClassVar[str] = "mip"

    def _solve(self, problem: HazmatRouting, run: Run[Solution]) -> None:
        exposure = problem.arc_exposure[np.flatnonzero(problem.arc_exposure_limit < np.inf)]
        size = np.count_nonzero(exposure) if isinstance(exposure, np.ndarray) else exposure.nnz
        require_size(self.name, int(size) + 2 * len(problem.arcs), _MOST_NONZEROS, "nonzeros")
        super()._solve(problem, run)

    def _search(self, siting: "RoadSiting") -> None:
        from ._mip import solve_mip

        methods.warm_up(siting)
        solve_mip(siting)
