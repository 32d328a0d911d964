"""The state of one solve: its best solution, its bound, and whether it must stop."""

import dataclasses
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic

from .limits import LEAST_GAP, UNLIMITED, Limits
from .result import Progress, SolutionT

Listener = Callable[[Progress], object]


class Run(Generic[SolutionT]):
    """Methods report to it from any thread. Values are in the problem's own sense and units."""

    def __init__(
        self, limits: Limits, *, maximises: bool, started: float, listener: Listener | None
    ) -> None:
        self.limits = limits
        self.sense = 1.0 if maximises else -1.0
        """Multiplying by this makes larger mean better."""
        self.objective = -self.sense * math.inf
        self.bound = self.sense * math.inf
        self.solution: SolutionT | None = None
        self.integral = False
        """Set by a method that knows every objective to be whole, so that bounds are rounded."""
        self.offset = 0.0
        """The cost of what was decided before the search. It counts in gaps and in the history."""
        self.history: list[Progress] = []
        self.stats: dict[str, float] = {}
        self.iterations_left = limits.iterations
        self._started = started
        self._listener = listener
        self._stop_reason: str | None = None
        self._lock = threading.RLock()
        self._parent: Run[Any] | None = None
        self._proof = "proven"
        self._is_closed = False
        self._brakes: list[Callable[[], object]] = []

    @classmethod
    def standalone(cls, time_limit: float | None = None) -> "Run[Any]":
        """A minimisation for a computation that is not a solve. It has no limit by default."""
        limits = Limits.checked(math.inf if time_limit is None else time_limit, None, 0, 0, 1)
        return cls(limits, maximises=False, started=time.perf_counter(), listener=None)

    def subproblem(self, gap: float, iterations: int = UNLIMITED) -> "Run[Any]":
        """A run of its own for a minimisation inside this one, whose time and Ctrl-C it shares."""
        limits = dataclasses.replace(self.limits, iterations=iterations, gap=max(gap, LEAST_GAP))
        run: Run[Any] = Run(limits, maximises=False, started=self._started, listener=None)
        run._parent = self._parent or self
        return run

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return max(self.limits.seconds - self.seconds, 0.0)

    @property
    def seconds_to_wait(self) -> float:
        """Until the call must go without its method. A solution still needs time for its check."""
        share = 0.75 if self.solution is None else 0.4
        return self.limits.seconds + share * self.limits.leeway - self.seconds

    def part_of_time_left(self, part: float) -> float:
        """To hold in reserve. Of endless time, none need be."""
        return part * self.seconds_left if self.seconds_left < math.inf else 0.0

    @property
    def cutoff(self) -> float:
        """Whatever cannot beat this may be discarded without spoiling the proof."""
        if math.isinf(self.objective):
            return self.objective
        # A little inside the gap, so that rounding cannot carry the final figure over it.
        allowed = 0.9999 * self.limits.gap * abs(self.objective + self.offset)
        value = self.sense * self.objective + allowed
        return self.sense * (math.floor(value) + 0.99 if self.integral else value)

    def discards(self, bound: float) -> bool:
        return self.sense * bound <= self.sense * self.cutoff

    def improves(self, objective: float) -> bool:
        return self.sense * objective > self.sense * self.objective

    @property
    def proven(self) -> bool:
        return self.discards(self.bound)

    @property
    def stop_reason(self) -> str | None:
        """Why the run must end now, or None."""
        if self.proven:
            return self._proof
        if self._parent is not None and self._parent._stop_reason is not None:
            return self._parent._stop_reason
        if self._stop_reason is not None:
            return self._stop_reason
        if self.iterations_left <= 0:
            return "iteration limit reached"
        return None if self.seconds < self.limits.seconds else "time limit reached"

    @property
    def stopped(self) -> bool:
        return self.stop_reason is not None

    def stop(self, reason: str) -> None:
        self._stop_reason = self._stop_reason or reason
        for brake in self._brakes.copy():
            brake()

    @contextmanager
    def braking(self, brake: Callable[[], object]) -> Iterator[None]:
        """For work that does not look at the run: whoever stops it calls `brake`."""
        brakes = (self._parent or self)._brakes
        brakes.append(brake)
        try:
            yield
        finally:
            brakes.remove(brake)

    def close(self) -> None:
        """Take no more reports."""
        with self._lock:
            self._is_closed = True

    def offer(self, objective: float, solution: SolutionT) -> None:
        with self._lock:
            if self.improves(objective) and not self._is_closed:
                self.objective, self.solution = float(objective), solution
                self._report()

    def tighten(self, bound: float) -> None:
        """Take note that no solution beats both `bound` and the best one offered."""
        with self._lock:
            value = max(self.sense * float(bound), self.sense * self.objective)
            if self.integral and math.isfinite(value):
                value = math.floor(value + 0.005)
            if value < self.sense * self.bound and not self._is_closed:
                self.bound = self.sense * value
                # A tree improves its bound at every node: space those reports out.
                last = self.history[-1] if self.history else None
                if last is None or math.isinf(last.bound) or self.seconds > 1.02 * last.time + 0.02:
                    self._report()

    def refute(self, reason: str) -> None:
        """Take note that there is no solution, and why, in the user's terms."""
        if self.solution is None and not self._is_closed:
            self._proof = reason
            self.tighten(-self.sense * math.inf)

    def finish(self) -> None:
        """Bring the history up to date."""
        if not self.history or self.history[-1][1:] != self._progress()[1:]:
            self._report()

    def count(self, name: str, amount: float = 1) -> None:
        with self._lock:
            self.stats[name] = self.stats.get(name, 0) + amount

    def spend(self, name: str, iterations: int) -> None:
        """Count what `iteration_limit` limits."""
        with self._lock:
            self.count(name, iterations)
            self.iterations_left -= iterations

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Add the time spent inside to the stats. Threads' times add up."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.count(f"{name}_seconds", time.perf_counter() - start)

    def _progress(self) -> Progress:
        bound = self.sense * max(self.sense * self.bound, self.sense * self.objective)
        return Progress(self.seconds, self.objective + self.offset, bound + self.offset)

    def _report(self) -> None:
        self.history.append(self._progress())
        if self._listener and self._stop_reason is None and self._listener(self.history[-1]):
            self.stop("stopped by the progress callback")
