"""The problem as facility location on shortest paths, for the shared siting search."""

import functools
import threading

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.costs import Costs
from locroute_kernels.siting.flows import Flows
from locroute_kernels.siting.network import Network
from locroute_kernels.siting.roads import Roads
from locroute_kernels.states import OPEN

from .._core.matrices import dense
from .._core.places import Places
from .._core.rules import Rules
from .._core.tolerances import ROUNDING
from .._searches.siting.echelon import Echelon
from .._searches.siting.siting import Siting
from ._arc_model import RoutingLp
from ._prepare import Prepared
from ._problem import HazmatRouting
from ._solution import Solution


class RoadSiting(Siting[Solution]):
    """The customers are the nodes with waste, of which there must be at least one.

    A unit's cost is that of a shortest path to the site. The limits on exposure to sites are the
    side constraints. Those on transport are the road limits, which the kernel roads.pxd prices.
    """

    is_relaxed = True

    def __init__(self, prepared: Prepared) -> None:
        problem, self.prepared = prepared.problem, prepared
        self.sources = np.flatnonzero(problem.supply)
        self._roads, self._own = self._new_roads(), threading.local()
        cost = self._roads.set_tolls(np.zeros(self.road_limits))
        super().__init__(
            prepared.run,
            problem.supply[self.sources],
            [Echelon(problem.capacity, problem.fixed_cost, cost.T)],
            lambda solution: [(solution.sites, solution.disposed[None])],
            side=prepared.site_limits,
            rules=problem._rules,
            customers=Places(names=[_town(problem, node) for node in self.sources]),
        )

    def _side_as_rules(self) -> Rules:
        return self.prepared.exposure_rules()

    @property
    def road_limits(self) -> int:
        return len(self.prepared.violated)

    def tolled_network(self, toll: Floats | None = None) -> Network:
        if not self.road_limits:
            return self.network
        roads = self._new_roads()
        cost = roads.set_tolls(np.zeros(self.road_limits) if toll is None else toll)
        return self._network_with([Costs(cost.T)], roads)

    @functools.cached_property
    def trivial_upper_bound(self) -> float:
        return self.prepared.trivial_upper_bound

    @property
    def routing(self) -> RoutingLp:
        """The calling thread's own routing LP."""
        if not hasattr(self._own, "routing"):
            self._own.routing = RoutingLp(self.prepared)
        routing: RoutingLp = self._own.routing
        return routing

    def solve_flows(self, state: States, flows: Flows, *, exact: bool = True) -> float:
        """Ship along shortest paths, and solve the routing LP if that violates a limit."""
        if not self.allows(state):
            return np.inf
        value = flows.cost(state)
        if not self.run.improves(value):
            return value * (1 - ROUNDING)
        shipments = dense(self._shipments(flows)[0])
        flow = self._roads.arc_flows(shipments)
        if self.prepared.meets_transport_limits(flow):
            self.prepared.offer(flow, shipments.sum(axis=0), state == OPEN)
            return value * (1 - ROUNDING)
        return max(value * (1 - ROUNDING), self.routing.route_to(state == OPEN))

    def _new_roads(self) -> Roads:
        prepared, problem = self.prepared, self.prepared.problem
        return Roads(
            problem.arcs,
            prepared.arc_cost,
            len(problem.supply),
            self.sources,
            problem.site_nodes,
            prepared.arc_rows,
            lambda: prepared.violated,
        )


def _town(problem: HazmatRouting, node: np.integer) -> str:
    return problem.nodes.names[node] if problem.nodes and problem.nodes.names else f"node {node}"
