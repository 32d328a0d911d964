"""A problem as the shared search sees it."""

import functools
from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask, States
from locroute_kernels.siting.costs import Costs
from locroute_kernels.siting.flows import Flows
from locroute_kernels.siting.network import Network
from locroute_kernels.siting.roads import Roads
from locroute_kernels.states import CLOSED, OPEN

from ..._core import matrices
from ..._core.fit import LARGEST_EXACT, are_whole, load_error, room, smallest
from ..._core.matrices import Entries, Matrix
from ..._core.places import Places
from ..._core.result import Solution
from ..._core.rules import NO_RULES, Rules
from ..._core.run import Run
from ..rule_search import needed_sites, state_of
from .echelon import Echelon
from .side_constraints import SideConstraints
from .site_rules import SitingRules, implied_by_demand

NO_FEASIBLE_FLOWS = (
    "no flows meet every demand within the capacities and the pairs that are allowed"
)

type SitesAndFlows = list[tuple[Indices, Matrix]]
"""For each echelon, the indices of its open sites, and its flows of shape (rows, sites)."""


class Siting[SolutionT: Solution]:
    """Plants that serve customers and, on two echelons, disposal sites that take their waste.

    The *sites* are the plants and then the disposal sites. A subclass says, in `solve_flows`, how
    a set of open sites becomes a solution of its own problem.

    Args:
        run: Takes the solutions and the bounds.
        demand: Shape (customers,).
        echelons: The plants, and then any disposal sites.
        parts_of: Returns a solution's open sites and flows.
        fraction: Shape (plants,). The waste that each makes for a unit of product; by default 0.
        side: The limits on which sites may be open together; by default none.
        rules: The site rules, on all the sites.
        customers: Their names, for messages.
        has_overflow: Whether the last site takes unmet demand. It is then always open.
    """

    is_relaxed = False
    """Whether `solve_flows` enforces constraints that `network` leaves out."""

    def __init__(
        self,
        run: Run[SolutionT],
        demand: Floats,
        echelons: list[Echelon],
        parts_of: Callable[[SolutionT], SitesAndFlows],
        *,
        fraction: Floats | None = None,
        side: SideConstraints | None = None,
        rules: Rules = NO_RULES,
        customers: Places | None = None,
        has_overflow: bool = False,
    ) -> None:
        self.run, self.demand, self.echelons = run, demand, echelons
        self.plants = len(echelons[0].capacity)
        self.fraction = np.zeros(self.plants) if fraction is None else fraction
        self.fixed_cost = np.concatenate([echelon.fixed_cost for echelon in echelons])
        no_side = np.empty((0, len(self.fixed_cost))), np.empty(0)
        self.side = SideConstraints(*no_side) if side is None else side
        most = demand.sum() * np.array([1, self.fraction.max()])
        self.capacity = np.concatenate(
            [np.minimum(echelon.capacity, most[index]) for index, echelon in enumerate(echelons)]
        )
        """Shape (sites,). Each is cut down to the most that could be used, and so is finite."""
        self.parts_of, self.has_overflow = parts_of, has_overflow
        rules, implied = rules.among(len(self.capacity)), NO_RULES
        if len(rules):
            plants = self.room[: self.plants], echelons[0].unit_cost
            implied = implied_by_demand(demand, *plants, customers)
        others = self._side_as_rules() if len(rules) else NO_RULES
        self.rules = SitingRules(rules, implied, others, has_overflow)

    def _side_as_rules(self) -> Rules:
        return NO_RULES

    @functools.cached_property
    def room(self) -> Floats:
        """Shape (sites,). The most that each site holds, rounding noise included."""
        plants, disposal_sites = np.split(self.capacity, [self.plants])
        total = float(self.demand.sum())
        # Whole amounts have no noise, and the kernels' knapsacks are faster on them.
        is_exact = total < LARGEST_EXACT and all(
            map(are_whole, [self.demand, plants, self.fraction])
        )
        return np.append(
            plants if is_exact else room(plants, total),
            room(disposal_sites, total * self.fraction.max()),
        )

    def declare_infeasible(self) -> None:
        """Take note that no flows exist even with all sites open."""
        self.run.declare_infeasible(NO_FEASIBLE_FLOWS)

    @property
    def best_state(self) -> States:
        """The state in which the incumbent's sites are open; without one, all that may be."""
        if self.run.solution is None:
            return state_of(self.rules.root_state != CLOSED)
        parts = self.parts_of(self.run.solution)
        is_open = np.zeros(len(self.capacity), bool)
        for index, (sites, _) in enumerate(parts):
            is_open[sites + index * self.plants] = True
        is_needed = self.needed([flow for _, flow in parts], is_open)
        return state_of(is_needed | (self.rules.root_state == OPEN))

    @property
    def state_to_anneal(self) -> States:
        """Where a cycle of the annealing begins, once there is an incumbent."""
        return self.best_state

    def needed(self, flows: list[Matrix], is_open: Mask) -> Mask:
        """Return the open sites that these flows use, and those that the rules need besides."""
        is_used = np.concatenate([flow.sum(axis=0) > 0 for flow in flows])
        return needed_sites(self.rules.stated, is_used, is_open, self.fixed_cost)

    def allows(self, state: States) -> bool:
        """Return whether the state's open sites meet the side constraints and the rules."""
        is_open = state == OPEN
        return self.side.are_met(is_open) and self.rules.stated.are_met(is_open)

    @functools.cached_property
    def network(self) -> Network:
        """The problem as the kernels read it, without tolls. Threads may share it."""
        return self._network_with([Costs(echelon.unit_cost) for echelon in self.echelons])

    def _network_with(self, costs: list[Costs], roads: Roads | None = None) -> Network:
        side = np.ascontiguousarray(self.side.rows.T)
        sites = self.capacity, self.room, self.fixed_cost, self.fraction
        rules = self.rules.rows, self.rules.root_state
        return Network(costs, self.demand, *sites, side, *rules, self.has_overflow, roads)

    @property
    def road_limits(self) -> int:
        """The number of limits on the flows. Their prices, the tolls, are the last of all."""
        return 0

    def tolled_network(self, toll: Floats | None = None) -> Network:
        """Return a network for one user, whose costs follow the tolls and start at `toll`."""
        return self.network

    @functools.cached_property
    def trivial_upper_bound(self) -> float:
        """More than any solution costs, so that a lower bound this high proves infeasibility.

            2 * (all fixed costs + sum over the rows i of amount_i * the largest finite c_ij)

        A customer's amount is its demand. A plant's is its waste if it met the total demand.
        """
        amounts = [self.demand, self.fraction * self.demand.sum()]
        flow_costs = (
            (amount * matrices.row_maxima(cost)).sum()
            for amount, (_, _, cost) in zip(amounts, self.echelons, strict=False)
        )
        return float(2 * (self.fixed_cost.sum() + sum(flow_costs))) or 1.0

    @property
    def cutoff(self) -> float:
        """The run's cutoff, or the trivial upper bound while there is no incumbent."""
        return self.trivial_upper_bound if self.run.solution is None else self.run.cutoff

    def solve_flows(self, state: States, flows: Flows, *, exact: bool = True) -> float:
        """Find the best flows on the open sites, and report the solution if it is an improvement.

        Args:
            state: Shape (sites,). No site may be free.
            flows: The calling thread's kernel, on `network`.
            exact: If False, the kernel's flows may be taken as they are, even where only an LP
                could find the best ones.

        Returns:
            A lower bound on the cost of opening exactly these sites; infinite if they are
            infeasible.
        """
        raise NotImplementedError

    def seek_solution(self, nodes: int) -> None:
        """Look for any solution, or a proof that there is none, by other means than the tree.

        It is called when the tree has gone through this many nodes without finding one.
        """

    def as_flows(self, shipments: list[Entries]) -> list[Matrix]:
        """Return each echelon's flows, scaled so that each row sums to its demand or its waste.

        A tiny site is relieved of any excess that the noise of large rows has put on it.
        """
        amount, flows = self.demand, []
        capacities = np.split(self.capacity, [self.plants])
        for echelon, (row, site, flow), capacity in zip(
            self.echelons, shipments, capacities, strict=False
        ):
            flow = _scaled_to(amount, row, flow)
            load = np.bincount(site, flow, len(capacity))
            is_over = load > capacity * (1 + 1e-15)
            if is_over.any():
                is_over &= load > capacity + load_error(capacity, smallest(amount))
            if is_over.any():
                relief = np.divide(capacity, load, out=np.ones(len(load)), where=is_over)
                flow = _scaled_to(amount, row, flow * relief[site])
            flows.append(matrices.flows_like(echelon.unit_cost, Entries(row, site, flow)))
            amount = self.fraction * flows[0].sum(axis=0)
        return flows

    def _shipments(self, kernel: Flows) -> list[Matrix]:
        """Return the flows of the kernel's last `cost`, as a matrix for each echelon."""
        shipped = Entries(*kernel.shipments())
        row, site, amount = shipped.where(shipped.site >= self.plants)
        waste = Entries(row - len(self.demand), site - self.plants, amount)
        return self.as_flows([shipped.where(shipped.site < self.plants), waste])


def _scaled_to(amount: Floats, row: Indices, flow: Floats) -> Floats:
    total = np.bincount(row, flow, len(amount))
    scaled: Floats = flow * np.divide(amount, total, out=np.zeros(len(total)), where=total > 0)[row]
    return scaled
