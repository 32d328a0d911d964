"""Starts from before a change."""

from .._core.run import Run
from .._searches.classic.choice import exactly_p, forced_state, offer, sites_near
from .._searches.classic.solution import Solution
from ._problem import MaxCover


def repair(problem: MaxCover, earlier: Solution, run: Run[Solution]) -> None:
    """Keep as many of the earlier sites as p, the forced sites and the rules allow."""
    wanted = exactly_p(forced_state(problem), earlier.sites, problem.p)
    if (sites := sites_near(problem, run, wanted)) is not None:
        offer(problem, run, sites)
