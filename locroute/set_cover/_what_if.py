"""Starts from before a change."""

import numpy as np

from locroute_kernels.arrays import Indices
from locroute_kernels.states import CLOSED, OPEN

from .._core.forcing import NO_SITES
from .._core.run import Run
from .._searches.classic.choice import forced_state, offer, sites_near
from .._searches.classic.solution import Solution
from .._searches.covering.heuristic import Walk
from .._searches.covering.reach import spread_evenly
from .._searches.covering.sample import inner_cover
from ._prepare import instance_of, left_short
from ._problem import SetCover

_CLIENTS_AT_ONCE = 5000


def repair(problem: SetCover, earlier: Solution, run: Run[Solution]) -> None:
    """Keep the earlier sites that the rules allow, and add others for the clients left short."""
    if (sites := sites_near(problem, run, earlier.sites)) is not None:
        offer_completed(problem, run, sites)


def offer_completed(problem: SetCover, run: Run[Solution], sites: Indices) -> None:
    """Add sites greedily until no client is short, and offer them. Give up if a rule forbids it."""
    state = forced_state(problem)
    state[sites[state[sites] != CLOSED]] = OPEN
    while len(short := np.flatnonzero(left_short(problem, np.flatnonzero(state == OPEN)))):
        instance = instance_of(problem, run, short[spread_evenly(len(short), _CLIENTS_AT_ONCE)])
        if instance is None:
            return
        inner = run.subproblem(0)
        cover = inner_cover(instance, state, problem._rules, inner)
        if not cover.is_decided:
            Walk(cover, NO_SITES, 0, counts_moves=False)
        if inner.solution is None or not run.improves(inner.objective):
            return
        state[inner.solution.sites] = OPEN
    offer(problem, run, np.flatnonzero(state == OPEN))
