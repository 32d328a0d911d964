"""Depth-first Lagrangian branch-and-bound, below one node and for a limited amount of work.

At each node the volume algorithm raises the bound L of relaxation.pyx, from the parent's prices.
Probing then fixes sites, the relaxation's own sites are tried as a solution, and the search
branches on whether one site opens.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, isnan
from libc.string cimport memcpy

from ..containers cimport copy_into
from ..rules.propagation cimport Propagator
from ..states cimport CLOSED, FREE, OPEN
from .flows cimport Flows
from .network cimport EchelonSpan, Network
from .pseudocosts cimport Branching, Pseudocosts
from .site_knapsacks cimport SiteKnapsacks
from .volume cimport VolumeAlgorithm

cdef int MAX_DEPTH = 64
cdef int MORE_STEPS = 10        # the steps of the volume algorithm in one round
cdef double MUCH_LESS_UNMET = 0.02  # a fall by this part of the total demand is worth a new bound
cdef double MANY_FIXED = 0.5    # fixing this part of the free sites is worth a new bound; at most 1


cdef class DepthFirstSearch:
    def __init__(self, Network network, Network tolled, SiteKnapsacks knapsacks=None,
                 int state_bytes=0):
        """`tolled` is `network` itself, or a copy on whose roads only this search sets tolls.

        A subclass may bring other knapsacks, and keep more in a state than the sites.
        """
        self.network, self.flows = tolled, Flows(network)
        self.volume = VolumeAlgorithm(tolled, knapsacks)
        self.state = np.empty((MAX_DEPTH, state_bytes or network.sites), np.int8)
        self.price = np.empty((MAX_DEPTH, self.volume.relaxation.prices + 3))
        self.pseudocosts = Pseudocosts(network.sites)
        self.propagator = Propagator(network.rules)
        self.effort = Effort(15, 6, 3)
        self.bound = np.empty(MAX_DEPTH)
        self.rounded.resize(network.sites)
        self.chosen.resize(network.sites)
        self.ignored.resize(network.sites)

    @property
    def work(self):
        return self.volume.relaxation.knapsacks.work + self.flows.work

    def search_below(self, state, price, double bound, double cutoff, long long work,
                     long long nodes):
        """Search below a node until the work or the nodes are spent, or a solution beats `cutoff`.

        Input: the node's `state` (sites,), its `bound`, and its `price`, which is (prices,) at the
        root and otherwise as this method returned it.
        Returns that solution's state or None, and the (bound, state, price) of each node left
        open, the deepest last. `pruned_bound` then bounds all the rest. The search also stops at
        a node without a free site, which it leaves open for the caller to solve.
        """
        states, prices = np.asarray(self.state), np.asarray(self.price)
        self._branching_of(0).branch = -1   # the root has only prices, and no Branching
        self.price[0, self.price.shape[1] - 1] = INFINITY
        states[0], prices[0, :len(price)], self.bound[0] = state, price, bound
        self.top, self.cutoff, self.pruned_bound, self.found_value = 0, cutoff, INFINITY, cutoff
        work += self.work
        self.volume.renew_road_limits()
        with nogil:
            self._search(work, self.nodes + nodes)
        return np.array(self.found, np.int8) if self.found_value < cutoff else None, [
            (self.bound[node], states[node].copy(), prices[node].copy())
            for node in range(self.top + 1)
        ]

    cdef int _search(self, long long work, long long nodes) except -1 nogil:
        cdef int outcome
        while 0 <= self.top < MAX_DEPTH - 1:
            outcome = self._evaluate()
            self.nodes += 1
            if outcome == PRUNED:
                self.top -= 1
            elif outcome == BRANCH:
                self._branch()
            if outcome == LEAF or self.nodes >= nodes:
                break
            # What was found may violate an active road limit, so then the search goes on.
            if self.found_value < self.cutoff and not self._has_road_limits():
                break
            if self.volume.relaxation.knapsacks.work + self.flows.work >= work:
                break
        return 0

    cdef int _evaluate(self) except -1 nogil:
        """Bound the top node and fix its sites, for as long as that pays. Return its outcome."""
        cdef signed char* state = &self.state[self.top, 0]
        cdef int echelon, free, fixed
        while True:
            if self._can_prune(self.bound[self.top]) or not self._propagate(state):
                return PRUNED
            free = self._free_sites()
            if free == 0:
                if self._prune_by_flows():
                    return PRUNED
                if not self._has_road_limits():
                    return LEAF
            if self._raise_bound():
                return PRUNED
            if free == 0:
                return LEAF
            fixed = 0
            for echelon in range(self.network.echelons):
                fixed += self._probe(echelon)
            if fixed < MANY_FIXED * free:
                self._round()
                return BRANCH

    cdef bint _propagate(self, signed char* state) noexcept nogil:
        """Fix what the rules and the side constraints imply. Return False on a conflict."""
        cdef int free = self._free_sites() + 1
        while self._free_sites() < free:
            if not self.propagator.propagate(state):
                return False
            free = self._free_sites() if self.network.rules.count else 0
            if not self.network.propagate(state):
                return False
        self.volume.relaxation.knapsacks.work += self.propagator.work
        self.propagator.work = 0
        return True

    cdef bint _has_road_limits(self) noexcept nogil:
        return self.network.roads is not None and self.network.roads.has_active_limits()

    cdef Branching* _branching_of(self, int node) noexcept nogil:
        return <Branching*>&self.price[node, self.volume.relaxation.prices]

    cdef bint _raise_bound(self) except -1 nogil:
        """Improve the top node's prices and its bound. Return True if that prunes it."""
        cdef signed char* state = &self.state[self.top, 0]
        cdef double* price = &self.price[self.top, 0]
        self.volume.state.assign(state, state + self.network.sites)
        self.volume.price.assign(price, price + self.volume.relaxation.prices)
        self.volume.relaxation.most_unmet = price[self.price.shape[1] - 1]
        self._ascend()
        while self.network.has_overflow and self._limit_unmet():
            self._ascend()
        cdef double gain = min(self.volume.bound, self.cutoff) - self.bound[self.top]
        self.pseudocosts.record(self._branching_of(self.top), gain)
        if self._can_prune(self.volume.bound):
            return True
        self.bound[self.top] = max(self.bound[self.top], self.volume.bound)
        memcpy(price, self.volume.price.data(), self.volume.relaxation.prices * sizeof(double))
        return False

    cdef bint _limit_unmet(self) noexcept nogil:
        """Limit the top node's unmet demand to what the gap can pay for. True if that fell by much.

        Without such a limit the overflow site covers all demand, and the knapsack K says nothing.
        """
        cdef double before = min(self.volume.relaxation.most_unmet, self.network.total_demand)
        if self.volume.bound >= self.cutoff:
            return False
        cdef double unmet = self.volume.relaxation.affordable_unmet(
            self.volume.price.data(), self.cutoff - self.volume.bound
        )
        if unmet < before:
            self.volume.relaxation.most_unmet = unmet
            self.price[self.top, self.price.shape[1] - 1] = unmet
            self.pruned_bound = min(self.pruned_bound, self.cutoff)
        return unmet < before - MUCH_LESS_UNMET * self.network.total_demand

    cdef int _ascend(self) except -1 nogil:
        """Run the volume algorithm for as long as it promises to prune the node."""
        cdef double before
        self.volume.restart(0.2, 3)
        self.volume.iterate(self.effort.first_steps, self.cutoff)
        for _ in range(self.effort.most_rounds):
            before = self.volume.bound
            self.volume.iterate(MORE_STEPS, self.cutoff)
            if (self.effort.patience * (self.volume.bound - before)
                    <= self.cutoff - self.volume.bound):
                break
        return 0

    cdef int _prune_by_flows(self) except -1 nogil:
        """Bound a node without a free site by its transportation problem. True if that prunes."""
        self.flows.evaluate(&self.state[self.top, 0])
        self.bound[self.top] = max(self.bound[self.top], self.flows.lower_bound * (1 - 1e-12))
        return self._can_prune(self.bound[self.top])

    cdef int _probe(self, int echelon) except -1 nogil:
        """Fix sites of one echelon by probing its covering knapsack K, and return how many.

        If site j is forced the opposite way to the knapsack's choice, the same prices give

            bound_j = L - K + (K with site j reversed).

        If that reaches the cutoff, the site is fixed the way that the knapsack chose.
        """
        cdef EchelonSpan span = self.network.span[echelon]
        cdef signed char* state = self.volume.state.data()
        cdef const double* reduced_cost = self.volume.reduced_cost.data()
        cdef double bound = self.volume.bound - 1e-13 * fabs(self.volume.bound)
        cdef double cover_value = self.volume.relaxation.solve_cover(
            echelon, reduced_cost, state, self.chosen.data()
        )
        cdef double reversed_value
        cdef double surplus = -self.volume.relaxation.to_cover[echelon]
        cdef int site, fixed = 0
        for site in range(span.first_site, span.end_site):
            surplus += self.network.capacity[site] * self.chosen[site]
        for site in range(span.first_site, span.end_site):
            if state[site] != FREE:
                continue
            if self._has_cheap_exchange(span, site, surplus, self.cutoff - bound):
                continue
            state[site] = CLOSED if self.chosen[site] else OPEN
            reversed_value = self.volume.relaxation.solve_cover(
                echelon, reduced_cost, state, self.ignored.data()
            )
            state[site] = FREE
            if self._can_prune(bound + (reversed_value - cover_value) - 1e-13 * fabs(cover_value)):
                state[site] = self.state[self.top, site] = OPEN if self.chosen[site] else CLOSED
                fixed += 1
        return fixed

    cdef bint _has_cheap_exchange(self, EchelonSpan span, int site, double surplus,
                                  double gap) noexcept nogil:
        """Return whether probing this site is sure to fail, which saves solving a knapsack.

        It is if reversing the site, alone or in exchange for one other, keeps the amount covered
        and adds less than `gap` to K. `surplus` is the chosen capacity beyond that amount.
        """
        cdef const double* reduced_cost = self.volume.reduced_cost.data()
        cdef double sign = -1 if self.chosen[site] else 1
        cdef int other
        surplus += sign * self.network.capacity[site]
        gap -= sign * reduced_cost[site]
        if surplus >= 0 and gap > 0:
            return True
        for other in range(span.first_site, span.end_site):
            if ((self.volume.state[other] == FREE) & (self.chosen[other] != self.chosen[site])
                    & (surplus >= sign * self.network.capacity[other])
                    & (gap > -sign * reduced_cost[other])):
                return True
        return False

    cdef int _round(self) except -1 nogil:
        """Try the sites that the covering knapsacks chose as a solution, unless it is cached."""
        cdef int site
        for site in range(self.network.sites):
            self.rounded[site] = OPEN if self.chosen[site] else CLOSED
        cdef const signed char* rounded = self.rounded.data()
        if not (self.network.may_be_feasible(rounded) and isnan(self.flows.cached_cost(rounded))):
            return 0
        if not self.network.rules.are_met(rounded):
            return 0
        cdef double value = self.flows.evaluate(rounded)
        if value < self.found_value:
            self.found_value = value
            copy_into(&self.found, &self.rounded)
        return self.flows.save_basis()

    cdef bint _can_prune(self, double bound) noexcept nogil:
        if bound < self.cutoff:
            return False
        self.pruned_bound = min(self.pruned_bound, bound)
        return True

    cdef int _free_sites(self) noexcept nogil:
        cdef int site, count = 0
        for site in range(self.network.sites):
            count += self.state[self.top, site] == FREE
        return count

    cdef void _branch(self) noexcept nogil:
        """Branch on the free site with the highest score, and search its likelier child next.

            score_j = y_j (1 - y_j) * f_j,

        where y is the volume algorithm's fractional opening. Under side constraints, rules or road
        limits the fixed cost says little, and the product of the pseudocosts takes its place.
        """
        cdef int site, chosen = -1, top = self.top
        cdef double opening, score, most = -1
        for site in range(self.network.sites):
            if self.state[top, site] == FREE:
                opening = self.volume.opening[site]
                score = (opening * (1 - opening) + 1e-4) * (self.network.fixed_cost[site] + 1e-100)
                if self.volume.relaxation.first_toll > self.network.rows or self._has_road_limits():
                    score = self.pseudocosts.score(site, opening)
                if score > most:
                    chosen, most = site, score
        opening = self.volume.opening[chosen]
        self._push_child(chosen, opening > 0.5, opening)
        self.state[top + 1, chosen] = OPEN if opening > 0.5 else CLOSED
        self.state[top, chosen] = CLOSED if opening > 0.5 else OPEN

    cdef void _push_child(self, int variable, bint goes_up, double value) noexcept nogil:
        """Push a copy of the top node, and note in both how they branch on a 0-1 variable.

        The copy sets it to 1 if it `goes_up`. `value` is its fractional value in the parent.
        """
        cdef int top = self.top
        memcpy(&self.state[top + 1, 0], &self.state[top, 0], self.state.shape[1])
        memcpy(&self.price[top + 1, 0], &self.price[top, 0], self.price.shape[1] * sizeof(double))
        self.top, self.bound[top + 1] = top + 1, self.bound[top]
        cdef double distance = min(max(1 - value if goes_up else value, 0.05), 0.95)
        self._branching_of(top + 1)[0] = Branching(2 * variable + goes_up, distance)
        self._branching_of(top)[0] = Branching(2 * variable + (not goes_up), 1 - distance)
