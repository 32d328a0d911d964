"""Method "heuristic": the shared local search, from a first solution that may be hard to find."""

from .._searches.siting import local_search
from .._searches.siting.improvement import Improvement
from .._searches.siting.root import solve_root
from ._feasibility import find_any_solution
from ._road_siting import RoadSiting


def anneal(siting: RoadSiting) -> None:
    run, root = siting.run, solve_root(siting)
    if root and run.solution is None:
        first = find_any_solution(siting.prepared.problem, run)
        if first.solution is not None:
            run.report_solution(first.objective, first.solution)
        run.report_bound(first.bound)
    if root and run.solution is not None:
        local_search.search(siting, root, Improvement)
