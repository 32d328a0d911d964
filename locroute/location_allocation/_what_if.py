"""Warm starts from before a change. This problem has no sites to force."""

from locroute_kernels.allocation.alternation import Alternation

from .._core.run import Run
from ._prepare import prepare
from ._problem import LocationAllocation
from ._solution import Solution


def repair(problem: LocationAllocation, earlier: Solution, run: Run[Solution]) -> None:
    """Allocate the demand to the earlier locations."""
    if prepared := prepare(problem, run):
        alternation = Alternation(prepared.instance)
        alternation.start(earlier.locations[problem.supply > 0])
        prepared.offer(alternation)
