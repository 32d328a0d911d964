"""Starts from before a change."""

from .._core.run import Run
from .._searches.classic.solution import Solution
from ._prepare import prepare
from ._problem import PCenter


def repair(problem: PCenter, earlier: Solution, run: Run[Solution]) -> None:
    """Keep the earlier sites that may stay, and add others near the farthest clients."""
    prepare(problem, run, earlier.sites)
