"""Whether there is a solution at all, and if not, why."""

import math
from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Indices, Mask
from locroute_kernels.siting.flows import Flows

from .._core.fit import shown
from .._core.limits import UNLIMITED
from .._core.matrices import dense
from .._core.places import MOST_LISTED, Places, label_of
from .._core.run import Run
from .._searches.rule_conflict import deletion_filter
from .._searches.rule_search import state_of
from .._searches.siting import methods
from .._searches.siting.direct import location_subproblem
from .._searches.siting.echelon import Echelon, Nouns
from .._searches.siting.shortage import Market
from ._auto import search_exactly
from ._prepare import Prepared
from ._problem import HazmatRouting
from ._road_siting import RoadSiting
from ._solution import Solution

_NODES_FOR_A_TEST = 500
"""The most nodes that a test of whether some limits conflict may take."""
_NODES_WITHOUT_A_LIMIT = 60
"""The nodes for all undecided tests, if the user has set no limit and so wants an answer soon."""
_LARGE = 800
"""Beyond so many pairs of town and site, an undecided test counts for more of those nodes."""
_PART_OF_LIMIT, _LEAST_SECONDS = 0.01, 0.4
"""What all tests may take of a time limit, and what they may always take."""
_ADVICE = "; a generous time_limit may narrow the towns down"


def solve_with(
    problem: HazmatRouting, run: Run[Solution], search: Callable[[RoadSiting], None]
) -> None:
    """Run a method's search, and put any proof that there is no solution in the user's terms."""
    _search_unless_trivial(Prepared(problem, run), search)
    # Under site rules, `solve` names the conflict, and tries the problem without them first.
    if run.proven and run.solution is None and run.wants_reason and not len(problem._rules):
        run.declare_infeasible("the limits cannot be met")  # stands if the diagnosis is interrupted
        with run.phase("diagnosis"):
            run.declare_infeasible(_diagnose(problem, run))


def find_any_solution(
    problem: HazmatRouting, run: Run[Solution], kept: Mask | None = None, nodes: int = UNLIMITED
) -> Run[Solution]:
    """Search until the first solution within the `kept` limits, and return that inner run."""
    inner = run.subproblem(2.0, nodes)  # any solution is within a gap of 200 %
    _search_unless_trivial(Prepared(problem, inner, kept), search_exactly)
    return inner


def _search_unless_trivial(prepared: Prepared, search: Callable[[RoadSiting], None]) -> None:
    """Search, unless there is no waste or a relaxation is infeasible already.

    The relaxation opens every site that meets the limits on its own.
    """
    run = prepared.run
    run.report_bound(0)
    if prepared.total_waste == 0:
        _open_for_rules_alone(prepared)
        return
    with run.phase("setup"):
        siting = RoadSiting(prepared)
        usable = prepared.site_rows.max(axis=0, initial=0) <= 1
        is_infeasible = Flows(siting.network).cost(state_of(usable)) == np.inf or (
            siting.road_limits and siting.routing.solve(usable).bound == np.inf
        )
    if is_infeasible:
        run.report_bound(np.inf)
    else:
        search(siting)


def _open_for_rules_alone(prepared: Prepared) -> None:
    """With no waste, what is left is the cheapest set of sites within the rules and the limits."""
    problem, run = prepared.problem, prepared.run
    flow, disposed = np.zeros(len(prepared.arc_cost)), np.zeros(len(prepared.capacity))
    if problem._rules.are_met(disposed > 0):
        prepared.offer(flow, disposed, disposed > 0)
        return
    inner = run.subproblem(run.limits.gap / 2)
    sites = Echelon(disposed, problem.fixed_cost, disposed[None])
    rules = problem._rules + prepared.exposure_rules()
    if siting := location_subproblem(inner, np.zeros(1), sites, rules):
        methods.solve_by_branching(siting)
    if inner.solution is not None:
        prepared.offer(flow, disposed, np.isin(np.arange(len(disposed)), inner.solution.sites))
    run.report_bound(inner.bound)


def _diagnose(problem: HazmatRouting, run: Run[Solution]) -> str:
    """Return why the problem is infeasible, with a small set of limits that conflict."""
    limits = np.concatenate([problem.site_exposure_limit, problem.arc_exposure_limit])
    on_sites = np.arange(len(limits)) < len(problem.site_exposure_limit)
    weight = max(np.count_nonzero(problem.supply) * len(problem.capacity) / _LARGE, 1)
    seconds = max(_PART_OF_LIMIT * run.limits.seconds, _LEAST_SECONDS)
    tests = run.subproblem(0, seconds=math.inf if run.limits.until_stalled else seconds)

    def conflicts(kept: Mask) -> bool:
        """Return whether these limits are proven infeasible. If undecided, return False."""
        nodes = _NODES_FOR_A_TEST
        if run.limits.until_stalled:
            nodes = min(
                _NODES_WITHOUT_A_LIMIT // 3,
                _NODES_WITHOUT_A_LIMIT - int(run.stats.get("undecided_nodes", 0)),
            )
        if nodes <= 0 or tests.stopped:
            return False
        inner = find_any_solution(problem, tests, kept, nodes)
        run.count("undecided_nodes", 0 if inner.proven else weight * nodes)
        return inner.proven and inner.solution is None

    if reason := _shortfall(problem, run):
        return reason
    finite = np.isfinite(limits)
    kept = next(filter(conflicts, [finite & ~on_sites, finite & on_sites]), finite)
    kept = deletion_filter(kept, conflicts)
    kinds = {"sites": np.flatnonzero(kept[on_sites]), "transport": np.flatnonzero(kept[~on_sites])}
    parts = [
        f"the limits on exposure from {kind} for {_towns(problem.towns, towns)}"
        for kind, towns in kinds.items()
        if len(towns)
    ]
    is_long = kept.sum() > MOST_LISTED and (run.stats.get("undecided_nodes") or tests.stopped)
    return f"no solution keeps to {' and '.join(parts)}" + bool(is_long) * _ADVICE


def _shortfall(problem: HazmatRouting, run: Run[Solution]) -> str | None:
    """Return why there is no solution even without the limits, or None if there is one."""
    none = np.zeros(len(problem.site_exposure_limit) + len(problem.arc_exposure_limit), bool)
    siting = RoadSiting(Prepared(problem, run, none))
    for node in siting.sources[np.isinf(dense(siting.echelons[0].unit_cost)).all(axis=1)]:
        names = problem.nodes and problem.nodes.names
        town = f"{names[node]!r} (node {node})" if names else f"at node {node}"
        return f"the town {town} has no road to any site"
    if not siting.prepared.has_enough_capacity(np.ones(len(problem.capacity), bool)):
        return (
            f"the total waste is {shown(problem.supply.sum())}, and the total capacity of the "
            f"sites is {shown(problem.capacity.sum())}"
        )
    if Flows(siting.network).cost(siting.best_state) == np.inf:
        return _group_shortage(problem, siting) or (
            "the sites that some towns can reach by road have too little capacity for them all"
        )
    return None


def _group_shortage(problem: HazmatRouting, siting: RoadSiting) -> str | None:
    """Name towns whose waste outweighs all the sites that they can reach by road."""
    cost = np.full((len(problem.supply), len(problem.capacity)), np.inf)
    cost[siting.sources] = dense(siting.echelons[0].unit_cost)
    nouns = Nouns("town" if problem.nodes and problem.nodes.names else "node", "site", "supply")
    return Market(
        problem.supply, problem.capacity, cost, nouns, problem.nodes, problem.sites
    ).group_shortage()


def _towns(places: Places | None, towns: Indices) -> str:
    names = [label_of(places, town) for town in towns]
    more = f" and {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else ""
    return f"town{'s' * (len(names) > 1)} {', '.join(names[:MOST_LISTED])}{more}"
