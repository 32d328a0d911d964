"""What a solve returns, and what a check of a solution finds."""

from __future__ import annotations

import enum
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .display import readable, rows_as_html, rows_as_text
from .record import Record
from .summary import Summary


class Solution(Record):
    """The base of every problem's solution."""

    def _rows(self) -> dict[str, str]:
        """Return the rows that describe it in a printed result, as a text for each label."""
        raise NotImplementedError


class Status(enum.StrEnum):
    """What a run has proven. Each member is also a string.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> status = locroute.solve(problem).status
        >>> status is locroute.Status.OPTIMAL, status == "optimal"
        (True, True)
    """

    OPTIMAL = "optimal"
    """The gap between objective and bound is proven to be within the one asked for."""
    FEASIBLE = "feasible"
    """There is a solution, and no such proof."""
    INFEASIBLE = "infeasible"
    """It is proven that there is no solution."""
    UNKNOWN = "unknown"
    """No solution was found, and there may be one."""


def relative_gap(objective: float, bound: float, status: str | None = None) -> float:
    """An infinite objective stands for no solution, unless `status` says that it is optimal."""
    if math.isinf(objective) or math.isinf(bound):
        return 0.0 if status == Status.OPTIMAL else math.inf
    if objective == bound:
        return 0.0
    return abs(bound - objective) / abs(objective) if objective else math.inf


class Progress(NamedTuple):
    """The state of a run after an improvement, as in `Result.history` and progress callbacks.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> last = locroute.solve(problem).history[-1]
        >>> last.objective, last.bound, last.gap
        (7.0, 7.0, 0.0)
    """

    time: float
    """The seconds since `solve` was called."""
    objective: float
    """The value of the best solution so far, or the worst infinity if there is none."""
    bound: float
    """No solution is better than this."""

    @property
    def gap(self) -> float:
        """The relative gap, `abs(bound - objective) / abs(objective)`."""
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, kw_only=True)
class Result[SolutionT: Solution]:
    """What `solve` returns. Printing it gives a summary, and `write` stores it.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> result = locroute.solve(problem)
        >>> result.objective, result.bound, result.gap, result.message
        (7.0, 7.0, 0.0, 'proven')
    """

    problem: str
    """The kind of problem, as files name it."""
    method: str
    """The method's name."""
    status: Status
    """What is proven. It compares equal to its text, such as "optimal"."""
    objective: float
    """The value of `solution`, or the worst infinity if there is none."""
    bound: float
    """No solution is better than this. It is infinite if the method has no bound yet."""
    solution: SolutionT | None
    """The best solution found, of the class `Solution` in the problem's module; or None."""
    seconds: float
    """The wall-clock time of the call."""
    message: str
    """Why the run ended, or why there is no solution."""
    history: tuple[Progress, ...] = field(repr=False)
    """The objective and the bound over time."""
    stats: Mapping[str, float] = field(repr=False)
    """Counts, and the seconds of each phase under keys that end in `_seconds`."""
    summary: Summary | None = field(default=None, repr=False, compare=False)
    """What the solution is made of. It is None without one, and in a file that lacks it."""

    @property
    def gap(self) -> float:
        """The relative gap, `abs(bound - objective) / abs(objective)`."""
        return relative_gap(self.objective, self.bound, self.status)

    def __str__(self) -> str:
        return rows_as_text(self._rows())

    def _repr_html_(self) -> str:
        return rows_as_html(self._rows())

    def _headline(self) -> dict[str, str]:
        """Return how the run ended, as a text for each label."""
        rows = {"status": f"{self.status} ({self.message})"}
        if self.solution is not None:
            rows["objective"] = readable(self.objective, 6)
        rows["bound"] = readable(self.bound, 6)
        if math.isfinite(self.gap):
            rows["gap"] = f"{self.gap:.4%}"
        return rows | {"time": f'{self.seconds:.3f} s with method "{self.method}"'}

    def _rows(self) -> dict[str, str]:
        own = {} if self.solution is None else self.solution._rows()
        return self._headline() | (own if self.summary is None else self.summary._rows(own))


@dataclass(frozen=True)
class Check:
    """What `check` finds. It counts as true if the solution is feasible.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> found = locroute.check(problem, locroute.solve(problem))
        >>> bool(found), found.objective
        (True, 7.0)
    """

    objective: float
    """The solution's value, recomputed from the problem's data."""
    violations: tuple[str, ...]
    """A sentence for each constraint that the solution violates."""

    @property
    def feasible(self) -> bool:
        """Whether there are no violations."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible
