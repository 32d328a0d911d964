"""The two heuristics of section 3.2."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._arc_model import RoutingLp
from .._prepare import Scaled


class Heuristics:
    def __init__(self, scaled: Scaled) -> None:
        self._scaled = scaled
        routing = self._routing = RoutingLp(scaled, strengthened=True)
        self._settle = functools.lru_cache(4096)(
            lambda key: routing.settle(np.frombuffer(key, bool))
        )

    def route_to(self, is_open: Mask) -> float:
        """Location-Routing. Returns a bound on the cost of opening exactly these sites."""
        if not (self._scaled.allows(is_open) and self._scaled.covers(is_open)):
            return np.inf
        return self._settle(is_open.tobytes())

    def route_near(self, is_open: Mask) -> None:
        """The same after a greedy repair: a surrogate's solution seldom keeps to every limit."""
        scaled, is_open = self._scaled, is_open.copy()
        rows, capacity = scaled.site_rows, np.maximum(scaled.capacity, 1e-12 * scaled.total)
        while is_open.any() and not scaled.allows(is_open):
            blame = np.maximum(rows @ is_open - 1, 0) @ rows / capacity
            is_open[np.argmax(np.where(is_open, blame, -1))] = False
        while not scaled.covers(is_open):
            peak = (rows + (rows @ is_open)[:, None]).max(axis=0, initial=0)
            if not (fits := ~is_open & (peak <= 1)).any():
                return
            is_open[np.argmin(np.where(fits, peak, np.inf))] = True
        self.route_to(is_open)

    def locate_by_routes(self, usable: Mask, fee: Floats) -> None:
        """Routing-Location: close the least used site until those in use keep to their limits."""
        scaled, usable = self._scaled, usable.copy()
        while (routing := self._routing.solve(usable, fee)).flow is not None:
            is_used = routing.disposed > 0
            if scaled.allows(is_used):
                scaled.offer(routing.flow, routing.disposed)
                return
            used = np.flatnonzero(is_used)
            usable[used[np.argmin(routing.disposed[used] / scaled.capacity[used])]] = False
