"""What a solve returns, and what a check of a solution finds."""

import enum
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from .record import Record


class Solution(Record):
    """The base of every problem's solution."""

    def _summary(self) -> dict[str, str]:
        """The rows that describe it in a printed result."""
        raise NotImplementedError


SolutionT = TypeVar("SolutionT", bound=Solution)


class Status(enum.StrEnum):
    OPTIMAL = "optimal"
    """The gap between objective and bound is proven to be within the one asked for."""
    FEASIBLE = "feasible"
    """There is a solution, and no such proof."""
    INFEASIBLE = "infeasible"
    """It is proven that there is no solution."""
    UNKNOWN = "unknown"
    """No solution was found, and there may be one."""


def relative_gap(objective: float, bound: float) -> float:
    if math.isinf(objective) or math.isinf(bound):
        return math.inf
    if objective == bound:
        return 0.0
    return abs(bound - objective) / abs(objective) if objective else math.inf


class Progress(NamedTuple):
    """The state of a run after an improvement."""

    time: float
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, kw_only=True)
class Result(Generic[SolutionT]):
    """The outcome of `solve`. With no solution, `objective` is the worst infinity."""

    problem: str
    """The kind of problem, as files name it."""
    method: str
    status: Status
    objective: float
    bound: float
    """No solution is better than this."""
    solution: SolutionT | None
    seconds: float
    message: str
    """Why the run ended."""
    history: tuple[Progress, ...] = field(repr=False)
    stats: Mapping[str, float] = field(repr=False)
    """Counts, and the seconds of each phase under keys that end in `_seconds`."""

    @property
    def gap(self) -> float:
        """|bound - objective| / |objective|."""
        return relative_gap(self.objective, self.bound)

    def __str__(self) -> str:
        rows = {"status": f"{self.status} ({self.message})"}
        if self.solution is not None:
            rows["objective"] = f"{self.objective:.12g}"
        rows["bound"] = f"{self.bound:.12g}"
        if math.isfinite(self.gap):
            rows["gap"] = f"{self.gap:.4%}"
        rows["time"] = f'{self.seconds:.3f} s with method "{self.method}"'
        if self.solution is not None:
            rows |= self.solution._summary()
        return "\n".join(
            f"{label:<11}" + text.replace("\n", "\n" + " " * 11) for label, text in rows.items()
        )


@dataclass(frozen=True)
class Check:
    """A solution's objective, recomputed, and each rule that it breaks. True if it breaks none."""

    objective: float
    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.feasible
