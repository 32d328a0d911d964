"""A problem as the shared search sees it."""

import functools
from collections.abc import Callable
from typing import Generic

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.siting.flows import Flows
from locroute_kernels.siting.network import Network
from locroute_kernels.siting.roads import Roads
from locroute_kernels.states import CLOSED, OPEN

from ..._core.errors import InternalError
from ..._core.result import SolutionT
from ..._core.run import Run
from .echelon import Echelon


class Siting(Generic[SolutionT]):
    """Plants that serve customers and, on two levels, disposal sites that take their waste.

    Args:
        flows_of: Gives a solution's flows on each level.
        side: Rows over all sites, of which the open ones must sum to at most 1.
    """

    is_relaxed = False
    """Whether `settle` holds flows to rules that `network` leaves out."""

    def __init__(
        self,
        run: Run[SolutionT],
        demand: Floats,
        levels: list[Echelon],
        flows_of: Callable[[SolutionT], list[Floats]],
        *,
        fraction: Floats | None = None,
        side: Floats | None = None,
    ) -> None:
        self.run, self.demand, self.levels = run, demand, levels
        self.plants = len(levels[0].capacity)
        self.fraction = np.zeros(self.plants) if fraction is None else fraction
        self.fixed_cost = np.concatenate([level.fixed_cost for level in levels])
        self.side = np.empty((0, len(self.fixed_cost))) if side is None else side
        most = demand.sum() * np.array([1, self.fraction.max()])
        self.capacity = np.concatenate(
            [np.minimum(level.capacity, most[index]) for index, level in enumerate(levels)]
        )
        """Finite: no site has more than it could ever use."""
        self.flows_of = flows_of

    @property
    def best(self) -> States:
        """The sites that the run's solution uses; all of them while it has none."""
        if self.run.solution is None:
            return np.full(len(self.capacity), OPEN, np.int8)
        flows = self.flows_of(self.run.solution)
        return state_of(np.concatenate([flow.any(axis=0) for flow in flows]))

    def allows(self, state: States) -> bool:
        """Whether the open sites keep to the side rows."""
        return bool((self.side[:, state == OPEN].sum(axis=1) <= 1).all())

    @functools.cached_property
    def network(self) -> Network:
        cost = np.empty((len(self.capacity), max(len(level.unit_cost) for level in self.levels)))
        for level, block in zip(self.levels, np.split(cost, [self.plants]), strict=False):
            block[:, : len(level.unit_cost)] = level.unit_cost.T
        return self._network_with(cost)

    def _network_with(self, cost: Floats, roads: Roads | None = None) -> Network:
        side = np.ascontiguousarray(self.side.T)
        return Network(
            cost, self.demand, self.capacity, self.fixed_cost, self.fraction, side, roads
        )

    @property
    def tolls(self) -> int:
        """How many limits on the flows have a price: the last of all prices."""
        return 0

    def tolled_network(self, toll: Floats | None = None) -> Network:
        """A network of the caller's own, whose costs follow the tolls, and start at `toll`."""
        return self.network

    @functools.cached_property
    def dearest(self) -> float:
        """More than any solution can cost."""
        amounts = [self.demand, self.fraction * self.demand.sum()]
        flow_costs = (
            (amount * cost.max(axis=1, where=np.isfinite(cost), initial=0)).sum()
            for amount, (_, _, cost) in zip(amounts, self.levels, strict=False)
        )
        return float(2 * (self.fixed_cost.sum() + sum(flow_costs))) or 1.0

    @property
    def cutoff(self) -> float:
        """The run's, but finite."""
        return self.dearest if self.run.solution is None else self.run.cutoff

    def settle(self, state: States, flows: Flows, *, thorough: bool = True) -> float:
        """Offer the best flows on the open sites, and return a bound on all flows on them.

        Unless `thorough`, no LP is solved where the kernel's flows may be short of the best.
        """
        raise NotImplementedError

    def balanced(self, flows: list[Floats]) -> list[Floats]:
        """The flows, with each row scaled to exactly what it has to ship."""
        amount = self.demand
        for flow in flows:
            total = flow.sum(axis=1)
            if ((total == 0) & (amount > 1e-7 * amount.max())).any():
                raise InternalError("a flow is missing")
            flow *= np.divide(amount, total, out=np.zeros(len(total)), where=total > 0)[:, None]
            amount = self.fraction * flows[0].sum(axis=0)
        return flows

    def _shipments(self, kernel: Flows) -> list[Floats]:
        rows, sites, amounts = kernel.shipments()
        flows = [np.zeros(level.unit_cost.shape) for level in self.levels]
        for index, flow in enumerate(flows):
            here = (sites >= self.plants) == index
            at = rows[here] - index * len(self.demand), sites[here] - index * self.plants
            flow[at] = amounts[here]
        return self.balanced(flows)


def state_of(is_open: Mask) -> States:
    return np.where(is_open, OPEN, CLOSED).astype(np.int8)
