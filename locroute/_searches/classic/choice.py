"""What limits the choice of sites, in the forms that searches need: p, forced sites and rules.

Forced sites are not presolved away, which would copy the distances. A search starts from
`root_state`, in which they are fixed as if it had branched on them.
"""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask, States
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.forcing import NO_SITES
from ..._core.places import label_of, list_places
from ..._core.problem_type import WITH_FORCED_SITES, Presolved
from ..._core.rules import Rules, count_rule
from ..._core.run import Run
from ..rule_conflict import first_sites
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


def fixed_sites(problem: ClassicProblem, run: Run[Solution]) -> States | None:
    """Return `root_state`. If the rules conflict, the run is told which."""
    if (state := root_state(problem)) is None:
        sites_near(problem, run, NO_SITES)
    return state


def sites_near(
    problem: ClassicProblem, run: Run[Solution], sites: Indices, cost: Floats | None = None
) -> Indices | None:
    """Return sites near these that meet p, the forced sites and the rules.

    Return None if the run has stopped first, or has been declared infeasible.
    """
    is_wanted = np.zeros(problem._site_count, bool)
    is_wanted[sites] = True
    cost = np.zeros(len(is_wanted)) if cost is None else cost
    is_open = first_sites(all_rules(problem), run, cost, is_wanted)
    return None if is_open is None else np.flatnonzero(is_open)


def exactly_p(state: States, sites: Indices, p: int) -> Indices:
    """Return the sites that `state` opens, then the free ones of `sites`, then others: p in all."""
    rank = np.where(state == FREE, 2, 3)
    rank[sites[state[sites] == FREE]] = 1
    rank[state == OPEN] = 0
    return np.argsort(rank, kind="stable")[:p]


def best_p(score: Floats, state: States, p: int) -> Mask:
    """Return the open sites of `state`, and the free ones of the highest scores: p in all."""
    key = np.where(state == FREE, -score, np.where(state == OPEN, -np.inf, np.inf))
    is_open = np.zeros(len(state), bool)
    is_open[np.argpartition(key, p - 1)[:p]] = True
    return is_open


def only_choice(state: States, p: int) -> Mask | None:
    """Return the open sites if `state` leaves no choice of p. They may then be more, or fewer."""
    is_open: Mask = state == OPEN
    may_open: Mask = state != CLOSED
    if np.count_nonzero(is_open) >= p:
        return is_open
    return may_open if np.count_nonzero(may_open) <= p else None


def reach_rules(problem: ServiceProblem, pairs: Pairs, clients: Indices) -> Rules:
    """Return the rules that one of its sites in `pairs` opens for each of these `clients`."""
    zeros = np.zeros(len(clients))

    def label(rule: int) -> str:
        return f"an open site within reach of client {label_of(problem.clients, clients[rule])}"

    entries = pairs.client, pairs.site.astype(np.intp), np.ones(len(pairs.site))
    return Rules(problem._site_count, *entries, zeros + 1, zeros + np.inf, zeros, label)


def declare_unreached(problem: ServiceProblem, run: Run[Any], is_unreached: Mask) -> bool:
    """If no site that may open reaches these clients, name them. Return whether there are any."""
    if is_unreached.any():
        run.declare_infeasible(f"no site reaches {problem._list_clients(is_unreached)}")
    return bool(is_unreached.any())
