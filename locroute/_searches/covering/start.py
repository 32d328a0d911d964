"""Where a search starts: the sites that are fixed, and a first choice that meets the rules."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices, States
from locroute_kernels.states import FREE, OPEN

from ..._core.forcing import NO_SITES
from ..._core.run import Run
from ..classic.choice import all_rules, root_state
from ..classic.problem import ClassicProblem
from ..classic.solution import Solution
from ..rule_conflict import first_sites

FEW_PAIRS = 20_000_000
"""With more pairs of a client and a site, the time may end before there is a greedy solution."""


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


def incumbent_sites(run: Run[Solution]) -> Indices:
    return NO_SITES if run.solution is None else run.solution.sites
