"""What limits the choice of sites, in the forms that searches need: p, forced sites and rules.

Forced sites are not presolved away, which would copy the distances. A search starts from
`root_state`, in which they are fixed as if it had branched on them.
"""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask, States
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.places import label_of, list_places
from ..._core.problem_type import WITH_FORCED_SITES, Presolved
from ..._core.rules import Rules, count_rule
from ..._core.run import Run
from .check import check, completed
from .distances import Pairs
from .problem import ClassicProblem, ServiceProblem
from .solution import Solution


def presolve(problem: ClassicProblem) -> Presolved:
    is_forced = len(problem.forced_open) + len(problem.forced_closed) > 0
    return Presolved(
        problem,
        postsolve=lambda solution: completed(problem, solution.sites),
        infeasibility_note=WITH_FORCED_SITES * is_forced,
    )


def offer(problem: ClassicProblem, run: Run[Solution], sites: Indices | Ints) -> bool:
    """Check these sites and report them. Return whether they are feasible."""
    solution = Solution(sites=np.sort(sites))
    found = check(problem, solution)
    if found:
        run.report_solution(found.objective, solution)
    return bool(found)


def forced_state(problem: ClassicProblem) -> States:
    state = np.full(problem._site_count, FREE, np.int8)
    state[problem.forced_open], state[problem.forced_closed] = OPEN, CLOSED
    return state


def root_state(problem: ClassicProblem) -> States | None:
    """Return the forced sites with all that the rules and p then fix, or None on a conflict."""
    rules = problem._rules
    if not len(rules):
        return forced_state(problem)
    return implied_state((_count_rule(problem) + rules).rows, forced_state(problem))


def all_rules(problem: ClassicProblem) -> Rules:
    """Return p and the forced sites as rules, and then the user's: for `first_sites`."""
    rules = _count_rule(problem)
    for sites, verb, limits in [
        (problem.forced_open, "open", {"at_least": float(len(problem.forced_open))}),
        (problem.forced_closed, "closed", {"at_most": 0.0}),
    ]:
        if len(sites):
            label = f"{list_places(problem.sites, sites, 'site')} forced {verb}"
            member = np.isin(np.arange(problem._site_count), sites)[None]
            rules += Rules.of(member, [label].__getitem__, **limits)
    return rules + problem._rules


def _count_rule(problem: ClassicProblem) -> Rules:
    if problem._p is None:
        return Rules.of(np.empty((0, problem._site_count)), str)
    return count_rule(problem._site_count, problem._p)


def reach_rules(
    problem: ServiceProblem, pairs: Pairs, clients: Indices, times: Floats | float = 1.0
) -> Rules:
    """Return the rules that so many of its sites in `pairs` open for each of these `clients`."""
    zeros = np.zeros(len(clients))

    def label(rule: int) -> str:
        return f"an open site within reach of client {label_of(problem.clients, clients[rule])}"

    entries = pairs.client, pairs.site.astype(np.intp), np.ones(len(pairs.site))
    return Rules(problem._site_count, *entries, zeros + times, zeros + np.inf, zeros, label)


def declare_unreached(problem: ServiceProblem, run: Run[Any], is_unreached: Mask) -> bool:
    """If no site that may open reaches these clients, name them. Return whether there are any."""
    if is_unreached.any():
        run.declare_infeasible(f"no site reaches {problem._list_clients(is_unreached)}")
    return bool(is_unreached.any())
