"""What became of one run of a batch."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from .._core.result import Result, relative_gap

ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of one run of a batch. If it failed, its figures are NaN.

    Examples:
        >>> [outcome] = locroute.solve_many(["absent.json"], workers=1)
        >>> outcome.status, outcome.message
        ('error', 'absent.json: cannot read it: No such file or directory')
    """

    index: int
    """Its place in the batch, which goes by instance, then by method, then by seed."""
    file: str
    """The path as it was given, or for a problem object its position, as in "problem 3"."""
    method: str
    """The method's name with any settings that were given as text, or its object's `repr`."""
    seed: int
    """The run's seed."""
    status: str
    """The result's status, or "error"."""
    message: str
    """Why the run ended, or why it failed."""
    problem: str | None = None
    """The kind of problem, as files name it."""
    objective: float = math.nan
    """As in `Result`."""
    bound: float = math.nan
    """As in `Result`."""
    seconds: float = math.nan
    """The time of the solve, without that of reading the file."""
    options: dict[str, Any] = field(default_factory=dict)
    """The options that the file was read with, and its `p` and `radius` if it has them."""
    skipped: bool = False
    """Whether it was found in the `output` of an earlier batch, and not run again."""
    result: Result[Any] | None = field(default=None, repr=False)
    """The whole result. It is None after a failure, and after a skip without `solutions`."""
    _warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """The messages of the `InputWarning`s of another process, which the batch issues again."""

    @property
    def gap(self) -> float:
        """The relative gap, as in `Result`."""
        return relative_gap(self.objective, self.bound, self.status)

    @property
    def solution(self) -> Any:
        """The result's solution, whose class depends on `problem`; or None."""
        return None if self.result is None else self.result.solution
