"""The two heuristics of section 3.2."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from ._arc_model import RoutingLp
from ._scaled import Scaled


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
