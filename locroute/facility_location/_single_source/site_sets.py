"""The sets of sites that have been tried, some of which deserve a longer search."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from locroute_kernels.arrays import States

_MOST_KEPT = 2000
_LONGEST_PAUSE = 15


@dataclass
class SiteSet:
    state: States
    bound: float
    """Its cost with split demand."""
    capacity: float
    effort: int = 0
    """The work of the longest search on it so far."""


class SiteSets:
    """Threads may share it."""

    def __init__(self) -> None:
        self._sets: dict[bytes, SiteSet] = {}
        self._lock = threading.Lock()
        self._pause = self._waiting = 0
        self.best: SiteSet | None = None
        """The one with the least bound."""

    @property
    def least_bound(self) -> float:
        return math.inf if self.best is None else self.best.bound

    def add(self, state: States, bound: float, capacity: float) -> bool:
        """Keep a set, and return whether it is new. If there are many, the worse half goes."""
        with self._lock:
            if (key := state.tobytes()) in self._sets:
                return False
            if len(self._sets) >= _MOST_KEPT:
                by_bound = sorted(self._sets.items(), key=lambda item: item[1].bound)
                self._sets = dict(by_bound[: _MOST_KEPT // 2])
            self._sets[key] = SiteSet(np.array(state), bound, capacity)
            if bound < self.least_bound:
                self.best = self._sets[key]
            return True

    def is_due(self) -> bool:
        """Return whether a new set gets its first, short search at once, or only if it is taken."""
        self._waiting -= 1
        return self._waiting < 0

    def note_attempt(self, does_fit: bool) -> None:
        """After each short search in a row that finds nothing, twice as many sets go without."""
        self._pause = self._waiting = 0 if does_fit else min(2 * self._pause + 1, _LONGEST_PAUSE)

    def take(self, cutoff: float, least_capacity: float, effort: int) -> States | None:
        """Return the set with the least bound below `cutoff` that has had far less than `effort`.

        The very best sets are often too tight for whole demands, so it must have `least_capacity`.
        """
        with self._lock:
            fitting = [
                each
                for each in self._sets.values()
                if each.bound < cutoff and each.capacity >= least_capacity
                if 4 * each.effort <= effort
            ]
            if not fitting:
                return None
            best = min(fitting, key=lambda each: each.bound)
            best.effort = effort
            return best.state
