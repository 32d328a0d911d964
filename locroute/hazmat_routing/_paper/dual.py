"""Method "bundle": the Lagrangian dual of one node, and when its heuristic runs.

Section 3.1 relaxes the capacity constraints (4), z_j <= s_j y_j, with multipliers λ_j >= 0. Here
price_j = λ_j s_j, so that every price is a cost. In the notation of _arc_model.py, the bound is

    phi(price) = location + routing,
    location = min sum_j (f_j - price_j) y_j                    with (3), (6) and perhaps (7),
    routing  = min sum_a c_a x_a + sum_j (price_j / s_j) z_j    with (1), (2), (5), (8) and (9).

A subgradient is z_j / s_j - y_j. The variants bb to bb3 are those of section 5.
"""

from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.states import CLOSED

from .._arc_model import RoutingLp
from .._check import cost_of
from .._prepare import Prepared
from .bundle import DualSolution, Linearisation, maximise
from .heuristics import Heuristics
from .location import LocationSubproblem
from .settings import BundleSettings


class LagrangianDual:
    """The problem max phi(price), with the sites that `state` has fixed."""

    def __init__(
        self,
        prepared: Prepared,
        settings: BundleSettings,
        routing: RoutingLp,
        heuristics: Heuristics,
        state: States,
        price: Floats,
        inherited: list[Linearisation],
    ) -> None:
        self._prepared, self._settings, self._run = prepared, settings, prepared.run
        self._routing, self._heuristics = routing, heuristics
        self._usable, self._price = state != CLOSED, price
        self._fixed_cost = prepared.problem.fixed_cost
        self._capacity = np.where(prepared.capacity > 0, prepared.capacity, np.inf)
        first_cost = None if settings.exact else self._fixed_cost - price
        with self._run.phase("location"):
            self._location = LocationSubproblem(
                prepared, state, covers=settings.location == "IP", first_cost=first_cost
            )
        self.planes = list(inherited)
        """All planes, even those that fail this node's surrogate constraint: a child's differs."""

    def solve(self, is_done: Callable[[float], bool]) -> DualSolution:
        valid = [plane for plane in self.planes if self._location.is_feasible(plane.is_open)]
        self._run.count("inherited_subgradients", len(valid))  # Proposition 2
        best = maximise(self._evaluate, self._price, valid, is_done)
        if self._settings.variant in ("bb1", "bb3") and self.planes and not is_done(best.bound):
            self._improve_once(best)
        return best

    def _evaluate(self, price: Floats) -> tuple[float, list[Linearisation]]:
        """Return a lower bound on phi(price), and the new planes. This is the bundle's oracle."""
        self._run.count("evaluations")
        with self._run.phase("location"):
            location_bound, is_open = self._location.solve(self._fixed_cost - price)
        with self._run.phase("routing"):
            routing = self._routing.solve(self._usable, price / self._capacity)
        bound = location_bound + routing.bound - 1e-13 * price.sum()
        if bound > self._prepared.trivial_upper_bound:
            return np.inf, []
        if is_open is None or routing.flow is None:
            return bound, []
        cost = cost_of(self._prepared.problem, np.flatnonzero(is_open), routing.flow)
        count = len(self.planes)
        self.planes.append(Linearisation(cost, routing.disposed / self._capacity, is_open))
        if self._settings.variant in ("bb", "bb2"):
            if self._settings.variant == "bb2" and not self._prepared.meets_site_limits(is_open):
                is_open = self._by_tabu(price)[0]
            self._improve(is_open, price)
        return bound, self.planes[count:]

    def _by_tabu(self, price: Floats) -> list[Mask]:
        """Return the tabu search's sets of sites, the best first.

        With the last routing, they also give ε-subgradients, by Proposition 3.
        """
        found, last = self._location.by_tabu(self._fixed_cost - price), self.planes[-1]
        transport = last.cost - self._fixed_cost[last.is_open].sum()
        for is_open in filter(self._location.is_feasible, found):
            cost = transport + self._fixed_cost[is_open].sum()
            self.planes.append(Linearisation(cost, last.utilisation, is_open))
            self._run.count("epsilon_subgradients")
        return found

    def _improve_once(self, best: DualSolution) -> None:
        """Run the heuristic at the end of a node, as bb1 and bb3 do."""
        is_open = best.opening > 0.5
        is_fractional = np.abs(best.opening - is_open).max() > 1e-6
        if is_fractional or not self._prepared.meets_site_limits(is_open):
            found = self._by_tabu(best.price)
            is_open = found[0]
            if self._settings.variant == "bb3":
                is_open = next(filter(self._prepared.has_enough_capacity, found), is_open)
        self._improve(is_open, best.price)

    def _improve(self, is_open: Mask, price: Floats) -> None:
        with self._run.phase("heuristic"):
            if self._settings.heuristic == "routing_location":
                self._heuristics.locate_by_routes(self._usable, price / self._capacity)
            elif self._settings.repair:
                self._heuristics.route_near(is_open)
            else:
                self._heuristics.route_to(is_open)
