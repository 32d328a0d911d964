"""A bound that improves while the run lasts: a bisection between the incumbent and the bound."""

from locroute_kernels.arrays import Ints

from .._core.limits import UNLIMITED
from ._prepare import Prepared
from ._threshold import Threshold


class Bisection:
    """Thresholds far above the optimum are quickly refuted, and each lowers the bound."""

    def __init__(self, prepared: Prepared, order: Ints) -> None:
        self._prepared, self._order = prepared, order
        self._threshold: Threshold | None = None
        self.work = 0

    def advance(self, work: int, nodes: int = UNLIMITED) -> int:
        """Go on for one slice of work, on one thread. Return the number of nodes searched."""
        prepared = self._prepared
        if prepared.upper <= prepared.lower:
            self.work += work
            return 0
        if self._threshold is None or self._threshold.separation < prepared.lower:
            self._threshold = Threshold(prepared, self._order, self._middle())
        threshold, before, searched = self._threshold, self._threshold.work, 0
        if threshold.is_set_up:
            searched = threshold.search(0, work, nodes)
        else:
            threshold.set_up()
        self.work += threshold.work - before + 1
        if threshold.conclude():
            self._threshold = None
        return searched

    def _middle(self) -> float:
        lower, upper = self._prepared.lower, self._prepared.upper
        middle = (lower + min(upper, self._prepared.metric.largest_finite)) / 2
        return middle if middle < upper else lower
