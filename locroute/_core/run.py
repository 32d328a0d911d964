"""The state of one solve: its incumbent, its bound, and whether it must stop."""

import dataclasses
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .limits import LEAST_GAP, UNLIMITED, Limits
from .result import Progress, Solution

type Listener = Callable[[Progress], object]
"""Is told of each improvement, and stops the run by returning something true."""

PROVEN = "proven"
"""Why a run ended, if it has a proof and no reason in the user's terms."""


class Run[SolutionT: Solution]:
    """Methods report solutions and bounds to it, from any thread, and ask it when to stop.

    All values are in the problem's own units, and in its own sense: a bound is an upper bound
    if the problem maximises, and otherwise a lower one.
    """

    def __init__(
        self, limits: Limits, *, maximises: bool, started: float, listener: Listener | None
    ) -> None:
        self.limits = limits
        self.sense = 1.0 if maximises else -1.0
        """Multiplying by this makes larger mean better."""
        self.objective = -self.sense * math.inf
        """The value of the incumbent, also called the primal bound."""
        self.bound = self.sense * math.inf
        """The dual bound: no solution is better than this."""
        self.solution: SolutionT | None = None
        """The incumbent: the best solution so far."""
        self.has_integer_objective = False
        """A method sets this if every solution's value is whole, so that bounds can be rounded."""
        self.offset = 0.0
        """The constant that presolve took out of the objective. Gaps and the history include it."""
        self.lacked_precision = False
        """Whether rounding errors cost the method a solution or a proof. The result says so."""
        self.wants_reason = True
        """Whether a proof of infeasibility is worth more work, to say why in the user's terms."""
        self.history: list[Progress] = []
        self.stats: dict[str, float] = {}
        self.iterations_left = limits.iterations
        self._started = started
        self._listener = listener
        self._stop_reason: str | None = None
        self._lock = threading.RLock()
        self._parent: Run[Any] | None = None
        self._proof_message = PROVEN
        self._is_closed = False
        self._stop_callbacks: list[Callable[[], object]] = []

    @classmethod
    def standalone(cls, time_limit: float | None = None) -> Run[Any]:
        """Make a minimisation for a computation outside `solve`. It has no limit by default."""
        limits = Limits.checked(math.inf if time_limit is None else time_limit, None, 0, 0, 1)
        return cls(limits, maximises=False, started=time.perf_counter(), listener=None)

    def subproblem(
        self,
        gap: float,
        iterations: int = UNLIMITED,
        *,
        seconds: float = math.inf,
        maximises: bool = False,
    ) -> Run[Any]:
        """Make a run inside this one. It shares the time limit and Ctrl-C, and lasts `seconds`."""
        limits = dataclasses.replace(
            self.limits,
            iterations=iterations,
            gap=max(gap, LEAST_GAP),
            seconds=min(self.limits.seconds, self.seconds + seconds),
        )
        run: Run[Any] = Run(limits, maximises=maximises, started=self._started, listener=None)
        run._parent, run.wants_reason = self._parent or self, False
        return run

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return max(self.limits.seconds - self.seconds, 0.0)

    @property
    def seconds_to_wait(self) -> float:
        """How much longer `solve` can wait for its method. Checking a solution takes time too."""
        share = 0.75 if self.solution is None else 0.4
        return self.limits.seconds + share * self.limits.grace_seconds - self.seconds

    @property
    def cutoff(self) -> float:
        """A node whose bound is no better than this can be pruned without losing the proof.

        In a minimisation, cutoff = objective - gap * |objective + offset|. If objectives are
        whole, it moves on to just short of the next whole number that would be better.
        """
        if math.isinf(self.objective):
            return self.objective
        # A little inside the gap, so that rounding cannot carry the final figure over it.
        allowed = 0.9999 * self.limits.gap * abs(self.objective + self.offset)
        value = self.sense * self.objective + allowed
        return self.sense * (math.floor(value) + 0.99 if self.has_integer_objective else value)

    def can_prune(self, bound: float) -> bool:
        return self.sense * bound <= self.sense * self.cutoff

    def is_no_better(self, bound: float) -> bool:
        """Whether this bound reaches the incumbent itself, within what sums can tell apart."""
        margin = LEAST_GAP / 2 * abs(self.objective) if math.isfinite(self.objective) else 0
        return not self.improves(bound - self.sense * margin)

    def improves(self, objective: float) -> bool:
        return self.sense * objective > self.sense * self.objective

    @property
    def proven(self) -> bool:
        """Whether the incumbent is optimal within the gap or, if there is none, none can exist."""
        return self.can_prune(self.bound)

    @property
    def stop_reason(self) -> str | None:
        """Why the run must end now, or None."""
        if self.proven:
            return self._proof_message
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
        for callback in self._stop_callbacks.copy():
            callback()

    @contextmanager
    def on_stop(self, callback: Callable[[], object]) -> Iterator[None]:
        """Have `stop` call this meanwhile, to interrupt work that cannot poll the run itself."""
        callbacks = (self._parent or self)._stop_callbacks
        callbacks.append(callback)
        try:
            yield
        finally:
            callbacks.remove(callback)

    def close(self) -> None:
        """Ignore all later reports, as from a thread that has overrun the time limit."""
        with self._lock:
            self._is_closed = True

    def report_solution(self, objective: float, solution: SolutionT) -> None:
        """Make this feasible solution the incumbent, if it is better."""
        with self._lock:
            if self.improves(objective) and not self._is_closed:
                self.objective, self.solution = float(objective), solution
                self._record_progress()

    def report_bound(self, bound: float) -> None:
        """Take note that no solution is better than both `bound` and the incumbent."""
        with self._lock:
            value = max(self.sense * float(bound), self.sense * self.objective)
            if self.has_integer_objective and math.isfinite(value):
                value = math.floor(value + 0.005)
            if value < self.sense * self.bound and not self._is_closed:
                self.bound = self.sense * value
                # A tree improves its bound at every node, so those entries are spaced out.
                last = self.history[-1] if self.history else None
                if last is None or math.isinf(last.bound) or self.seconds > 1.02 * last.time + 0.02:
                    self._record_progress()

    def declare_infeasible(self, reason: str) -> None:
        """Take note of a proof that there is no solution. `reason` is in the user's terms."""
        if self.solution is None and not self._is_closed:
            self._proof_message = reason
            self.report_bound(-self.sense * math.inf)

    def note_lack_of_precision(self) -> None:
        (self._parent or self).lacked_precision = True

    def complete_history(self) -> None:
        """Make sure that the history ends with the present objective and bound."""
        if not self.history or self.history[-1][1:] != self._progress()[1:]:
            self._record_progress()

    def count(self, name: str, amount: float = 1) -> None:
        """Add to an entry of the result's `stats`."""
        with self._lock:
            self.stats[name] = self.stats.get(name, 0) + amount

    def count_iterations(self, name: str, iterations: int) -> None:
        """Do the same for the nodes or moves that `iteration_limit` limits."""
        with self._lock:
            self.count(name, iterations)
            self.iterations_left -= iterations

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Add the time spent inside to the stats, as `NAME_seconds`. Threads' times add up."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.count(f"{name}_seconds", time.perf_counter() - start)

    def _progress(self) -> Progress:
        bound = self.sense * max(self.sense * self.bound, self.sense * self.objective)
        return Progress(self.seconds, self.objective + self.offset, bound + self.offset)

    def _record_progress(self) -> None:
        self.history.append(self._progress())
        if self._listener and self._stop_reason is None and self._listener(self.history[-1]):
            self.stop("stopped by the progress callback")
