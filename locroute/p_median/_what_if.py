"""Starts from before a change."""

import numpy as np

from locroute_kernels.states import CLOSED

from .._core.run import Run
from .._searches.classic.choice import best_p, forced_state
from .._searches.classic.solution import Solution
from ._prepare import offer_near
from ._problem import PMedian


def repair(problem: PMedian, earlier: Solution, run: Run[Solution]) -> None:
    """Keep the busiest of the earlier sites, and add sites where clients are served worst.

    If they then break a rule, change them until they do not.
    """
    state, count = forced_state(problem), problem._site_count
    before = problem._distances.nearest(earlier.sites)
    best = problem._distances.nearest(np.flatnonzero(state != CLOSED))
    counts = problem.weight > 0
    if (best.site[counts] < 0).any():
        return  # the method will name the clients that no site reaches
    weight = problem.weight[counts]
    load = np.bincount(before.site[counts] + 1, weight, count + 1)[1:]
    saving = before.distance[counts] - best.distance[counts]
    gain = np.bincount(best.site[counts], weight * saving, count)
    order = np.lexsort([gain, load, np.isin(np.arange(count), earlier.sites)])
    offer_near(problem, run, best_p(np.argsort(order).astype(float), state, problem.p))
