"""The exact search shares the run with the heuristic, and works in turns."""

import math
from typing import Any

from ..._core.run import Run

_PYTHON_WORK = 1_000_000
"""What the Python around one solve of the master costs."""


class Turn:
    """Says when the present turn is over. The search can go on from there in the next."""

    def __init__(self, run: Run[Any], customers: int) -> None:
        self._run, self._iterations_a_round = run, customers**2 // 8 + 1
        self.work = 0
        """The search's effort in all turns, at about a nanosecond a unit."""
        self.begin(math.inf, math.inf, math.inf)

    def begin(self, work: float, seconds: float, iterations: float) -> None:
        self._most_work, self._ends_at = self.work + work, self._run.seconds + seconds
        self._iterations_kept = self._run.iterations_left - iterations

    def count_round(self, work: int) -> None:
        """Count one solve of the master, which took this work."""
        self.work += work + _PYTHON_WORK
        self._run.count_iterations("exact_steps", self._iterations_a_round)

    @property
    def is_over(self) -> bool:
        is_spent = (
            self.work >= self._most_work or self._run.iterations_left <= self._iterations_kept
        )
        return is_spent or self.seconds_left == 0

    @property
    def seconds_left(self) -> float:
        run = self._run
        return 0.0 if run.stopped else max(min(self._ends_at - run.seconds, run.seconds_left), 0.0)
