"""The problem for the shared siting search, whose kernels see the relaxation with split demand."""

import threading
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask, States
from locroute_kernels.single_source.chains import EjectionChains
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core import matrices
from ..._core.fit import fits
from ..._core.run import Run
from ..._core.scheduler import WORK_SLICE
from ..._core.tolerances import ROUNDING
from ..._searches.siting.direct import DirectSiting
from ..._searches.siting.echelon import Echelon
from .._solution import Solution
from .site_sets import SiteSets

NO_ASSIGNMENT = "the demands do not fit into the capacities with a single source for each customer"

_FIRST_EFFORT = 2000
"""The work of the ejection chains on a new set of sites, for each customer."""
_PATIENCE = 4
"""The chains get this many times their work, as long as no assignment fits."""
_ENOUGH = 0.1
"""They stop within this part of the set's own distance from the run's bound."""
_STRICT = 1e4
"""Where capacity is scarce, the usual penalties are so low that the chains drift away from the
rounded flows and never fit. They then start again, with penalties this many times as high."""
_FAR_OFF = 1.05
"""While the incumbent costs this many times a set's bound, the set may be enlarged to fit."""
_MARGINS = np.array([0.02, 0.06, 0.2])
"""The parts of the total demand by which its capacity then grows."""


class WholeSiting(DirectSiting[Solution]):
    """A set of sites is bounded by its transportation problem, and solved by ejection chains."""

    is_relaxed = True

    def __init__(
        self,
        run: Run[Solution],
        demand: Floats,
        echelons: list[Echelon],
        *rest: Any,
        **options: Any,
    ) -> None:
        [(capacity, fixed_cost, unit_cost)] = echelons
        unit_cost = matrices.restricted(
            unit_cost, lambda row, site: fits(demand[row], capacity[site], demand.sum())
        )
        super().__init__(run, demand, [Echelon(capacity, fixed_cost, unit_cost)], *rest, **options)
        self._own, self.tried = threading.local(), SiteSets()
        pairs = matrices.allowed(unit_cost)
        costs = np.append(fixed_cost, demand[pairs.row] * pairs.value)
        # Whole costs that were divided by a demand come back within an ulp or two.
        run.has_integer_objective = self.trivial_upper_bound < 2**40 and bool(
            (np.abs(costs - np.rint(costs)) <= 1e-15 * costs).all()
        )

    def declare_infeasible(self) -> None:
        self.run.declare_infeasible(self._diagnose() or NO_ASSIGNMENT)

    @property
    def chains(self) -> EjectionChains:
        """The calling thread's own kernel."""
        if not hasattr(self._own, "chains"):
            self._own.chains = EjectionChains(self.network, self.run.limits.seed_of(0))
        chains: EjectionChains = self._own.chains
        return chains

    def solve_flows(self, state: States, flows: Flows, *, exact: bool = True) -> float:
        """Round the split flows, and improve on that. The bound is that of the split flows."""
        if not self.allows(state):
            return np.inf
        value, work = flows.cost(state), _FIRST_EFFORT * len(self.demand)
        is_new = value < self.cutoff and self.tried.add(state, value, self.capacity_of(state))
        if is_new and self.tried.is_due():
            # Sites that are far from the bound are not worth a long search for the last gains.
            enough = value + _ENOUGH * (value - max(self.run.bound, 0))
            does_fit = self.improve(state, site_of := self.rounded(flows), work, enough)
            self.tried.note_attempt(does_fit)
            if not (does_fit or self.run.objective < _FAR_OFF * value):
                self.improve(state, self._with_excess_unmet(site_of), work, enough, _STRICT)
            if not (does_fit or self.run.objective < _FAR_OFF * value):
                self._enlarge(state, flows, work)
        return value * (1 - ROUNDING)

    @property
    def state_to_anneal(self) -> States:
        """The annealing judges by split demand, so it goes on from the best set by that measure."""
        return self.best_state if self.tried.best is None else self.tried.best.state

    def capacity_of(self, state: States) -> float:
        return float(self.capacity[state == OPEN].sum())

    def rounded(self, flows: Flows) -> Ints:
        """Return each customer's site of the largest flow in the last evaluation, or else -1."""
        customer, site, amount = flows.shipments()
        site_of, by_amount = np.full(len(self.demand), -1, np.intc), np.argsort(amount)
        site_of[customer[by_amount]] = site[by_amount]  # the largest flow is written last
        return site_of

    def improve(
        self, state: States, site_of: Ints, work: int, enough: float = 0.0, strictness: float = 1.0
    ) -> bool:
        """Run ejection chains on the open sites from this assignment, and offer their best.

        They stop early at a cost of `enough`, and `strictness` multiplies their first penalties.
        Returns whether they found any assignment that fits.
        """
        chains = self.chains
        if not chains.start_from(state, site_of):
            return False
        chains.scale_penalties(strictness)
        start = chains.work
        while chains.best_value > enough and not self.run.stopped:
            if chains.work - start >= work * (1 if chains.best_value < np.inf else _PATIENCE):
                break
            chains.search(min(work // 4, WORK_SLICE))
        if chains.best_value < np.inf:
            self.offer_assignment(chains.best_assignment, state == OPEN)
        return chains.best_value < np.inf

    def _with_excess_unmet(self, site_of: Ints) -> Ints:
        """Leave customers unserved until their sites fit, first those who lose least for a unit."""
        site_of, overflow = site_of.copy(), len(self.capacity) - 1
        for site in self.overloaded(site_of) if self.has_overflow else ():
            own = np.flatnonzero(site_of == site)
            own = own[np.argsort(self.costs(own, site) - self.costs(own, overflow), kind="stable")]
            is_excess = self.demand[own].cumsum() > self.capacity[site]
            site_of[own[is_excess & (self.costs(own, overflow) < np.inf)]] = overflow
        return site_of

    def _enlarge(self, state: States, flows: Flows, work: int) -> None:
        """Open ever more capacity beside a set on which the chains failed, until they succeed.

        The sites are taken by (fixed cost - profit) / capacity, at what the customers pay now.
        """
        served, site_of = np.flatnonzero(self.demand), self.chains.assignment
        is_closed = (state == CLOSED) & (self.rules.root_state == FREE) & (self.capacity > 0)
        closed = np.flatnonzero(is_closed)
        paid = self.costs(served, site_of[served])
        loss = self.fixed_cost[closed] - self.profits(closed, served, paid)
        closed = closed[np.argsort(loss / self.capacity[closed], kind="stable")]
        counts = np.searchsorted(self.capacity[closed].cumsum(), _MARGINS * self.demand.sum()) + 1
        state = state.copy()
        for count in np.unique(counts.clip(max=len(closed))) if len(closed) else ():
            state[closed[:count]] = OPEN
            if self.run.stopped or not self.allows(state):
                return
            enough = _FAR_OFF * flows.cost(state)
            if self.improve(state, self.rounded(flows), work, enough):
                return

    def profits(self, sites: Indices, customers: Indices, price: Floats) -> Floats:
        """Estimate what each site would gain from these customers, who pay `price` for a unit.

        A site that is too small for all who would gain takes an equal part of each.
        """
        pairs = matrices.cheaper_than(self.echelons[0].unit_cost[customers], price)
        demand, count = self.demand[customers[pairs.row]], len(self.capacity)
        wanted = np.bincount(pairs.site, demand, count)
        gain = np.bincount(pairs.site, demand * (price[pairs.row] - pairs.value), count)
        profit: Floats = (gain * (self.capacity / (wanted + 1e-100)).clip(max=1))[sites]
        return profit

    def costs(self, customers: Indices, sites: Indices | Ints | int) -> Floats:
        """Return the unit costs of these pairs."""
        site = np.broadcast_to(sites, customers.shape)
        return matrices.costs_at(self.echelons[0].unit_cost, customers, site)

    def overloaded(self, site_of: Ints) -> Indices:
        """Return the sites that do not hold the customers whom `site_of` gives them."""
        is_served = site_of >= 0
        load = np.bincount(site_of[is_served], self.demand[is_served], len(self.capacity))
        return np.flatnonzero(~fits(load.astype(float), self.capacity, self.demand.sum()))

    def offer_assignment(self, site_of: Ints, is_open: Mask) -> None:
        """Offer the solution in which each customer with a demand has the site `site_of`."""
        served = np.flatnonzero(self.demand)
        sites = site_of[served].astype(np.intp)
        least = self.fixed_cost[np.unique(sites)].sum()
        least += self.demand[served] @ self.costs(served, sites)
        if not self.run.improves(least * (1 - ROUNDING)):
            return
        shipped = matrices.Entries(served, sites, self.demand[served])
        self.offer([matrices.flows_like(self.echelons[0].unit_cost, shipped)], is_open)

    @property
    def best_assignment(self) -> Ints:
        """Shape (customers,). Each one's site in the incumbent, or -1 if it has no demand."""
        assert self.run.solution is not None
        [(_, flow)] = self.parts_of(self.run.solution)
        return np.where(self.demand > 0, matrices.largest_flows(flow), -1).astype(np.intc)
