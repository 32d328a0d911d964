"""The two heuristics of section 3.2."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._arc_model import RoutingLp
from .._prepare import Prepared


class Heuristics:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        routing = self._routing = RoutingLp(prepared, strengthened=True)
        self._cached_route_to = functools.lru_cache(4096)(
            lambda key: routing.route_to(np.frombuffer(key, bool))
        )

    def route_to(self, is_open: Mask) -> float:
        """Run Location-Routing. Return a lower bound on the cost of opening exactly these sites."""
        prepared = self._prepared
        if not (prepared.meets_site_limits(is_open) and prepared.has_enough_capacity(is_open)):
            return np.inf
        return self._cached_route_to(is_open.tobytes())

    def route_near(self, is_open: Mask) -> None:
        """Run Location-Routing after a greedy repair, since a surrogate's sites seldom meet (3).

        While a limit is violated, it closes the site with the most exposure on the violated limits,
        weighted by their excess, for a unit of capacity. While capacity is short, it opens the site
        that keeps the highest exposure lowest.
        """
        prepared, is_open = self._prepared, is_open.copy()
        rows = prepared.site_rows
        capacity = np.maximum(prepared.capacity, 1e-12 * prepared.total_waste)
        while is_open.any() and not prepared.meets_site_limits(is_open):
            excess_per_capacity = np.maximum(rows @ is_open - 1, 0) @ rows / capacity
            is_open[np.argmax(np.where(is_open, excess_per_capacity, -1))] = False
        while not prepared.has_enough_capacity(is_open):
            worst_exposure = (rows + (rows @ is_open)[:, None]).max(axis=0, initial=0)
            if not (fits := ~is_open & (worst_exposure <= 1)).any():
                return
            is_open[np.argmin(np.where(fits, worst_exposure, np.inf))] = True
        self.route_to(is_open)

    def locate_by_routes(self, usable: Mask, unit_price: Floats) -> None:
        """Run Routing-Location: close the least utilised site until those in use meet (3)."""
        prepared, usable = self._prepared, usable.copy()
        while (routing := self._routing.solve(usable, unit_price)).flow is not None:
            is_used = routing.disposed > 0
            if prepared.meets_site_limits(is_used):
                prepared.offer(routing.flow, routing.disposed, is_used)
                return
            used = np.flatnonzero(is_used)
            usable[used[np.argmin(routing.disposed[used] / prepared.capacity[used])]] = False
