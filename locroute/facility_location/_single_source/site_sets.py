"""The sets of sites that have been tried, some of which deserve a longer search."""

import threading
from dataclasses import dataclass

import numpy as np

from locroute_kernels.arrays import States

_MOST_KEPT = 2000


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

    def add(self, state: States, bound: float, capacity: float) -> bool:
        """Keep a set, and return whether it is new. If there are many, the worse half goes."""
        with self._lock:
            if (key := state.tobytes()) in self._sets:
                return False
            if len(self._sets) >= _MOST_KEPT:
                by_bound = sorted(self._sets.items(), key=lambda item: item[1].bound)
                self._sets = dict(by_bound[: _MOST_KEPT // 2])
            self._sets[key] = SiteSet(np.array(state), bound, capacity)
            return True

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
