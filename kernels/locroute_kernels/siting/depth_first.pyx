"""Depth-first Lagrangian branch-and-bound, below one node and for a limited amount of work.

At each node the volume algorithm raises the bound L of relaxation.pyx, from the parent's prices.
Probing then fixes sites, the relaxation's own sites are tried as a solution, and the search
branches on how many sites open, or on whether one does.
"""

import numpy as np

from libc.math cimport INFINITY, floor, isnan
from libc.string cimport memcpy

from ..containers cimport copy_into
from ..rules.propagation cimport Propagator
from ..states cimport CLOSED, FREE, OPEN
from .cover cimport Cover
from .flows cimport Flows
from .limits cimport Limits, fractional_count, keep_to_counts, no_limits
from .network cimport Network
from .probing cimport Prober
from .pseudocosts cimport Branching, Pseudocosts
from .site_knapsacks cimport SiteKnapsacks
from .volume cimport VolumeAlgorithm

cdef int MAX_DEPTH = 64
cdef int MORE_STEPS = 10        # the steps of the volume algorithm in one round
cdef int LONG_STEPS = 35        # what it takes besides, at a node with a wide gap
cdef int SHORTEST_PLUNGE = 400_000      # work, which outweighs the Python around it
cdef double ROUNDING_SHARE = 0.05       # the work for flows, as a part of that for bounds
cdef double DISPOSAL_FIRST = 3          # the factor on a disposal site's score for branching
cdef double LARGEST_GAIN = 0.1          # as a part of the bound
cdef double MUCH_LESS_UNMET = 0.02  # a fall by this part of the total demand is worth a new bound
cdef double MANY_FIXED = 0.5    # fixing this part of the free sites is worth a new bound; at most 1


cdef class DepthFirstSearch:
    def __init__(self, Network network, Network tolled, SiteKnapsacks knapsacks=None,
                 Py_ssize_t state_bytes=0):
        """`tolled` is `network` itself, or a copy on whose roads only this search sets tolls.

        A subclass may bring other knapsacks, and keep more in a state than the sites.
        """
        self.network, self.flows = tolled, Flows(network)
        self.volume = VolumeAlgorithm(tolled, knapsacks)
        self.state = np.empty((MAX_DEPTH, state_bytes or network.sites), np.int8)
        self.price = np.empty((MAX_DEPTH, self.volume.relaxation.prices + sizeof(Notes) // 8))
        self.pseudocosts = Pseudocosts(network.sites + 2)
        self.prober = Prober(self.volume)
        self.propagator = Propagator(network.rules)
        self.effort = Effort(15, 6, 3)
        self.bound = np.empty(MAX_DEPTH)
        self.plunge_bound = self.wide_gap = INFINITY
        self.rounded.resize(network.sites)
        self.disposal_opening.resize(network.sites)

    @property
    def work(self):
        return self.volume.relaxation.knapsacks.work + self.flows.work

    def search_below(self, state, price, double bound, double cutoff, long long work,
                     long long nodes):
        """Search below a node until the work or the nodes are spent, or a solution beats `cutoff`.

        Input: the node's `state` (sites,), its `bound`, and its `price`. That ends with the tolls
        at the root, and is otherwise as this method returned it.
        Returns that solution's state or None, and the (bound, state, price) of each node left
        open, the deepest last. `pruned_bound` then bounds all the rest. The search also stops at
        a node without a free site, which it leaves open for the caller to solve.
        """
        states, prices = np.asarray(self.state), np.asarray(self.price)
        prices[0] = 0
        self._notes_of(0)[0] = Notes(Branching(-1, 0), no_limits(self.network), 0)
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
        cdef long long start = self.volume.relaxation.knapsacks.work
        while 0 <= self.top < MAX_DEPTH - 1:
            outcome = self._evaluate()
            self.nodes += 1
            if outcome == PRUNED:
                self.top -= 1
            elif outcome == BRANCH:
                self._branch()
            if outcome == LEAF or self.nodes >= nodes:
                break
            if self.found_value < self.cutoff and self._is_found_feasible():
                break
            if self.volume.relaxation.knapsacks.work + self.flows.work >= work:
                break
            if self.top >= 0 and self.bound[self.top] > self.plunge_bound and (
                self.volume.relaxation.knapsacks.work > start + SHORTEST_PLUNGE
            ):
                break
        return 0

    cdef int _evaluate(self) except -1 nogil:
        """Bound the top node and fix its sites, for as long as that pays. Return its outcome."""
        cdef signed char* state = &self.state[self.top, 0]
        cdef int free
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
            if self._probe() < MANY_FIXED * free:
                if self._is_rounding_due():
                    self._round()
                return BRANCH

    cdef bint _propagate(self, signed char* state) noexcept nogil:
        """Fix what the rules and the side constraints imply. Return False on a conflict."""
        if not keep_to_counts(self.network, &self._notes_of(self.top).limits, state):
            return False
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

    cdef bint _is_found_feasible(self) noexcept nogil:
        """What `_round` finds may violate an active road limit, and then the search goes on."""
        return not self._has_road_limits()

    cdef double _gain(self, double before, double after) noexcept nogil:
        """Return a rise of the bound for the pseudocosts, which infeasible nodes must not swamp."""
        cdef double gain = min(after, self.cutoff) - before
        return min(gain, LARGEST_GAIN * before) if before > 0 else gain

    cdef Notes* _notes_of(self, int node) noexcept nogil:
        return <Notes*>&self.price[node, self.volume.relaxation.prices]

    cdef bint _raise_bound(self) except -1 nogil:
        """Improve the top node's prices and its bound. Return True if that prunes it."""
        cdef signed char* state = &self.state[self.top, 0]
        cdef double* price = &self.price[self.top, 0]
        self.volume.state.assign(state, state + self.network.sites)
        self.volume.price.assign(price, price + self.volume.relaxation.prices)
        self.volume.relaxation.limits = self._notes_of(self.top).limits
        self._ascend()
        while self.network.has_overflow and self._limit_unmet():
            self._ascend()
        cdef double gain = self._gain(self.bound[self.top], self.volume.bound)
        self.pseudocosts.record(&self._notes_of(self.top).branching, gain)
        if self._can_prune(self.volume.bound):
            return True
        self.bound[self.top] = max(self.bound[self.top], self.volume.bound)
        memcpy(price, self.volume.price.data(), self.volume.relaxation.prices * sizeof(double))
        return False

    cdef bint _limit_unmet(self) noexcept nogil:
        """Limit the top node's unmet demand to what the gap can pay for. True if that fell by much.

        Without such a limit the overflow site covers all demand, and the knapsack K says nothing.
        """
        cdef Limits* limits = &self._notes_of(self.top).limits
        cdef double before = min(limits.most_unmet, self.network.total_demand)
        if self.volume.bound >= self.cutoff:
            return False
        cdef double unmet = self.volume.relaxation.affordable_unmet(
            self.volume.price.data(), self.cutoff - self.volume.value
        )
        if unmet < before:
            self.volume.relaxation.limits.most_unmet = limits.most_unmet = unmet
            self.pruned_bound = min(self.pruned_bound, self.cutoff)
        return unmet < before - MUCH_LESS_UNMET * self.network.total_demand

    cdef int _ascend(self) except -1 nogil:
        """Run the volume algorithm for as long as it promises to prune the node."""
        cdef double before
        self.volume.restart(0.3, 3)
        self.volume.iterate(self.effort.first_steps, self.cutoff)
        if self.cutoff - self.volume.value > self.wide_gap:
            self.volume.iterate(LONG_STEPS, self.cutoff)
        for _ in range(self.effort.most_rounds):
            before = self.volume.value
            self.volume.iterate(MORE_STEPS, self.cutoff)
            if (self.effort.patience * (self.volume.value - before)
                    <= self.cutoff - self.volume.value):
                break
        return self.volume.round_covers(self.cutoff)

    cdef int _prune_by_flows(self) except -1 nogil:
        """Bound a node without a free site by its transportation problem. True if that prunes."""
        self.flows.evaluate(&self.state[self.top, 0])
        self.bound[self.top] = max(self.bound[self.top], self.flows.lower_bound * (1 - 1e-12))
        return self._can_prune(self.bound[self.top])

    cdef int _probe(self) except -1 nogil:
        """Fix sites of the top node by probing, and return how many."""
        cdef signed char* state = &self.state[self.top, 0]
        cdef int fixed = self.prober.probe(self.cutoff, &self.pruned_bound)
        memcpy(state, self.volume.state.data(), self.network.sites)
        return fixed

    cdef bint _is_rounding_due(self) noexcept nogil:
        return self.flows.work <= ROUNDING_SHARE * self.volume.relaxation.knapsacks.work + 10**6

    cdef int _round(self) except -1 nogil:
        """Try the sites that the covering knapsacks chose as a solution, unless it is cached."""
        cdef int site
        for site in range(self.network.sites):
            self.rounded[site] = OPEN if self.volume.chosen[site] else CLOSED
        cdef const signed char* rounded = self.rounded.data()
        if self.network.echelons == 2:
            self._round_disposal(self.volume.relaxation.disposal_cover)
        if not (self.network.may_be_feasible(rounded) and isnan(self.flows.cache.cost(rounded))):
            return 0
        if not self.network.rules.are_met(rounded):
            return 0
        cdef double value = self.flows.evaluate(rounded)
        if value < self.found_value:
            self.found_value = value
            copy_into(&self.found, &self.rounded)
        return self.flows.save_basis()

    cdef int _round_disposal(self, Cover cover) except -1 nogil:
        """Choose the disposal sites again, for the least waste that the rounded plants make."""
        cdef double amount = cover.amount
        cdef int site
        cover.amount = (1 + 1e-4) * self.network.least_waste(self.rounded.data())
        if cover.amount < INFINITY and INFINITY > cover.solve(
            self.volume.reduced_cost.data(), &self.state[self.top, 0], INFINITY,
            self.disposal_opening.data(),
        ):
            for site in range(self.network.plants, self.network.sites):
                self.rounded[site] = OPEN if self.disposal_opening[site] else CLOSED
        cover.amount = amount
        return 0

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

    cdef int _branch(self) except -1 nogil:
        """Branch on the last echelon's number of open sites, or else on the best free site.

        A site's score is the product of its pseudocosts. On two echelons without further
        constraints, y_j (1 - y_j) f_j does better, where y is the fractional opening. The likelier
        child is searched next.
        """
        cdef int site, chosen = -1, top = self.top
        cdef double opening, score, most = -1
        cdef bint goes_by_fixed_cost = (
            self.network.echelons == 2 and self.volume.relaxation.first_toll == self.network.rows
        )
        if self._branch_on_count(self.network.echelons - 1):
            return 0
        for site in range(self.network.sites):
            if self.state[top, site] == FREE:
                opening = self.volume.opening[site]
                if goes_by_fixed_cost:
                    score = self.network.fixed_cost[site] + 1e-100
                    score *= opening * (1 - opening) + 1e-4
                else:
                    score = self.pseudocosts.score(site, opening)
                score *= DISPOSAL_FIRST if site >= self.network.plants else 1
                if score > most:
                    chosen, most = site, score
        opening = self.volume.opening[chosen]
        self._push_child(chosen, opening > 0.5, opening)
        self.state[top + 1, chosen] = OPEN if opening > 0.5 else CLOSED
        self.state[top, chosen] = CLOSED if opening > 0.5 else OPEN
        return 0

    cdef bint _branch_on_count(self, int echelon) noexcept nogil:
        """Branch on the number of an echelon's open sites, if that is clearly fractional."""
        cdef int top = self.top
        cdef double count = fractional_count(
            self.network, &self._notes_of(top).limits, echelon, self.volume.opening.data()
        )
        cdef double below = floor(count), part = count - below
        if count < 0:
            return False
        self._push_child(self.network.sites + echelon, part > 0.5, part)
        self._notes_of(top + (part > 0.5)).limits.fewest[echelon] = below + 1
        self._notes_of(top + (part <= 0.5)).limits.most[echelon] = below
        return True

    cdef void _push_child(self, int variable, bint goes_up, double value) noexcept nogil:
        """Push a copy of the top node, and note in both how they branch on a 0-1 variable.

        The copy sets it to 1 if it `goes_up`. `value` is its fractional value in the parent.
        """
        cdef int top = self.top
        memcpy(&self.state[top + 1, 0], &self.state[top, 0], self.state.shape[1])
        memcpy(&self.price[top + 1, 0], &self.price[top, 0], self.price.shape[1] * sizeof(double))
        self.top, self.bound[top + 1] = top + 1, self.bound[top]
        cdef double distance = min(max(1 - value if goes_up else value, 0.05), 0.95)
        self._notes_of(top + 1).branching = Branching(2 * variable + goes_up, distance)
        self._notes_of(top).branching = Branching(2 * variable + (not goes_up), 1 - distance)
