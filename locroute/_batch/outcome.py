"""What became of one run of a batch."""

import math
from dataclasses import dataclass, field
from typing import Any

from .._core.result import Result, relative_gap

ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A run's figures. If it failed, `status` is "error", `message` says why, and they are NaN."""

    index: int
    """Its place in the batch: by instance, then by method, then by seed."""
    file: str
    """The path as it was given, or for a problem object its position, as in "problem 3"."""
    method: str
    seed: int
    status: str
    message: str
    problem: str | None = None
    objective: float = math.nan
    bound: float = math.nan
    seconds: float = math.nan
    options: dict[str, Any] = field(default_factory=dict)
    """Those that the file was read with, and its `p` if it has one."""
    skipped: bool = False
    """Whether it was found in the `output` of an earlier batch, and not run again."""
    result: Result[Any] | None = field(default=None, repr=False)
    """None if it failed; and if it was skipped, unless it is in `solutions`."""

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)

    @property
    def solution(self) -> Any:
        return None if self.result is None else self.result.solution
