"""Method "bundle": the Lagrangian dual of one node (3.1), and when its heuristic runs (5)."""

from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.states import CLOSED

from .._arc_model import RoutingLp
from .._check import cost_of
from .._prepare import Scaled
from .bundle import Peak, Piece, maximise
from .heuristics import Heuristics
from .location import Location
from .settings import BundleSettings


class Dual:
    def __init__(
        self,
        scaled: Scaled,
        settings: BundleSettings,
        routing: RoutingLp,
        heuristics: Heuristics,
        state: States,
        price: Floats,
        inherited: list[Piece],
    ) -> None:
        self._scaled, self._settings, self._run = scaled, settings, scaled.run
        self._routing, self._heuristics = routing, heuristics
        self._usable, self._price, self._fixed = state != CLOSED, price, scaled.problem.fixed_cost
        self._size = np.where(scaled.capacity > 0, scaled.capacity, np.inf)
        first_cost = None if settings.exact else self._fixed - price
        with self._run.phase("location"):
            self._location = Location(
                scaled, state, covers=settings.location == "IP", first_cost=first_cost
            )
        self.pieces = list(inherited)
        """All of them, also those that this node's surrogate row rejects: a son's may not."""

    def solve(self, is_done: Callable[[float], bool]) -> Peak:
        valid = [piece for piece in self.pieces if self._location.admits(piece.is_open)]
        self._run.count("inherited_subgradients", len(valid))  # Proposition 2
        peak = maximise(self._evaluate, self._price, valid, is_done)
        if self._settings.variant in ("bb1", "bb3") and self.pieces and not is_done(peak.bound):
            self._improve_once(peak)
        return peak

    def _evaluate(self, price: Floats) -> tuple[float, list[Piece]]:
        self._run.count("evaluations")
        with self._run.phase("location"):
            location_bound, is_open = self._location.solve(self._fixed - price)
        with self._run.phase("routing"):
            routing = self._routing.solve(self._usable, price / self._size)
        bound = location_bound + routing.bound - 1e-13 * price.sum()
        if bound > self._scaled.dearest:
            return np.inf, []
        if is_open is None or routing.flow is None:
            return bound, []
        cost = cost_of(self._scaled.problem, np.flatnonzero(is_open), routing.flow)
        count = len(self.pieces)
        self.pieces.append(Piece(cost, routing.disposed / self._size, is_open))
        if self._settings.variant in ("bb", "bb2"):
            if self._settings.variant == "bb2" and not self._scaled.allows(is_open):
                is_open = self._by_tabu(price)[0]
            self._improve(is_open, price)
        return bound, self.pieces[count:]

    def _by_tabu(self, price: Floats) -> list[Mask]:
        """Its solutions, with the last routing, are ε-subgradients too (Proposition 3)."""
        found, last = self._location.by_tabu(self._fixed - price), self.pieces[-1]
        transport = last.cost - self._fixed[last.is_open].sum()
        for is_open in filter(self._location.admits, found):
            self.pieces.append(Piece(transport + self._fixed[is_open].sum(), last.usage, is_open))
            self._run.count("epsilon_subgradients")
        return found

    def _improve_once(self, peak: Peak) -> None:
        is_open = peak.opening > 0.5
        if np.abs(peak.opening - is_open).max() > 1e-6 or not self._scaled.allows(is_open):
            found = self._by_tabu(peak.price)
            is_open = found[0]
            if self._settings.variant == "bb3":
                is_open = next(filter(self._scaled.covers, found), is_open)
        self._improve(is_open, peak.price)

    def _improve(self, is_open: Mask, price: Floats) -> None:
        with self._run.phase("heuristic"):
            if self._settings.heuristic == "location_routing":
                self._heuristics.route_near(is_open)
            else:
                self._heuristics.locate_by_routes(self._usable, price / self._size)
