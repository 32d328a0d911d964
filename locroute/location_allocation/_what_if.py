"""Warm starts from before a change. This problem has no sites to force."""

from .._core.run import Run
from ._prepare import prepare
from ._problem import LocationAllocation
from ._solution import Solution


def repair(problem: LocationAllocation, earlier: Solution, run: Run[Solution]) -> None:
    """Allocate the demand to the earlier locations, but for the facilities that are now pinned."""
    if prepared := prepare(problem, run):
        prepared.allocate_to(prepared.locations_of(earlier))
