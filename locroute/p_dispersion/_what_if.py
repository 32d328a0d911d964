"""Starts from before a change."""

from .._core.run import Run
from .._searches.classic.solution import Solution
from ._prepare import prepare
from ._problem import PDispersion


def repair(problem: PDispersion, earlier: Solution, run: Run[Solution]) -> None:
    """Keep the earlier sites. If they are too many or too few, choose those farthest apart.

    If they then break a rule, change them until they do not.
    """
    prepare(problem, run, earlier.sites)
