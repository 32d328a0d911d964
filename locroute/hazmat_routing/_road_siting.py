"""The problem as facility location on shortest paths, with its limits as further rows."""

import functools
import threading

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.flows import Flows
from locroute_kernels.siting.network import Network
from locroute_kernels.siting.roads import Roads
from locroute_kernels.states import OPEN

from .._core.tolerances import ROUNDING
from .._searches.siting.echelon import Echelon
from .._searches.siting.siting import Siting
from ._arc_model import RoutingLp
from ._prepare import Scaled
from ._solution import Solution


class RoadSiting(Siting[Solution]):
    """The customers are the nodes with waste. Needs at least one."""

    is_relaxed = True

    def __init__(self, scaled: Scaled) -> None:
        problem, self.scaled = scaled.problem, scaled
        self.sources = np.flatnonzero(problem.supply)
        self._roads, self._own = self._new_roads(), threading.local()
        cost = self._roads.set_tolls(np.zeros(self.tolls))
        super().__init__(
            scaled.run,
            problem.supply[self.sources],
            [Echelon(problem.capacity, problem.fixed_cost, cost.T)],
            lambda solution: [solution.disposed[None]],
            side=scaled.site_rows,
        )

    @property
    def tolls(self) -> int:
        return len(self.scaled.violated)

    def tolled_network(self, toll: Floats | None = None) -> Network:
        if not self.tolls:
            return self.network
        roads = self._new_roads()
        cost = roads.set_tolls(np.zeros(self.tolls) if toll is None else toll)
        return self._network_with(cost, roads)

    @functools.cached_property
    def dearest(self) -> float:
        return self.scaled.dearest

    @property
    def routing(self) -> RoutingLp:
        """This thread's LP."""
        if not hasattr(self._own, "routing"):
            self._own.routing = RoutingLp(self.scaled)
        routing: RoutingLp = self._own.routing
        return routing

    def settle(self, state: States, flows: Flows, *, thorough: bool = True) -> float:
        """The shortest paths are the answer if they keep to the limits. If not, the LP is."""
        if not self.allows(state):
            return np.inf
        value = flows.cost(state)
        if not self.run.improves(value):
            return value * (1 - ROUNDING)
        [shipments] = self._shipments(flows)
        flow = self._roads.arc_flows(shipments)
        if self.scaled.admits(flow):
            self.scaled.offer(flow, shipments.sum(axis=0))
            return value * (1 - ROUNDING)
        return max(value * (1 - ROUNDING), self.routing.settle(state == OPEN))

    def _new_roads(self) -> Roads:
        scaled, problem = self.scaled, self.scaled.problem
        return Roads(
            problem.arcs,
            scaled.arc_cost,
            len(problem.supply),
            self.sources,
            problem.site_nodes,
            scaled.arc_rows,
            scaled.violated,
        )
