"""Depth-first Lagrangian branch-and-bound, below one node and for a bounded effort."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, isnan

from ..states cimport CLOSED, FREE, OPEN
from .ascent cimport Ascent
from .flows cimport Flows
from .network cimport Network, Tier
from .pseudocosts cimport Branching, Pseudocosts

cdef int DEPTH = 64
cdef int FIRST_STEPS = 15       # of the ascent, at every node
cdef int MORE_STEPS = 10        # at a time, while PATIENCE times their gain would prune the node
cdef int MOST_ROUNDS = 6
cdef double PATIENCE = 3
cdef double MANY_FIXED = 0.5    # the part of the free sites worth another ascent; at most 1


@cython.final
cdef class Dive:
    def __init__(self, Network network, Network tolled):
        """`tolled` is the same network, or a copy whose roads this dive alone may put tolls on."""
        self.network, self.ascent, self.flows = tolled, Ascent(tolled), Flows(network)
        self.state = np.empty((DEPTH, network.sites), np.int8)
        self.price = np.empty((DEPTH, self.ascent.relaxation.prices + 2))
        self.pseudocosts = Pseudocosts(network.sites)
        self.bound = np.empty(DEPTH)
        self.rounded.resize(network.sites)
        self.chosen.resize(network.sites)
        self.ignored.resize(network.sites)

    @property
    def work(self):
        return self.ascent.relaxation.earnings.work + self.flows.work

    def explore(self, state, price, double bound, double cutoff, long long work, long long nodes):
        """Search below a node until the work or the nodes are spent, or a solution beats `cutoff`.

        Returns that solution's state or None, and the (bound, state, price) of each node left
        open. `discarded` then bounds all the rest. A node without a free site is the caller's.
        """
        states, prices = np.asarray(self.state), np.asarray(self.price)
        self._origin(0).side = -1   # for the root, which has only prices
        states[0], prices[0, :len(price)], self.bound[0] = state, price, bound
        self.top, self.cutoff, self.discarded, self.found_value = 0, cutoff, INFINITY, cutoff
        work += self.work
        with nogil:
            self._search(work, self.nodes + nodes)
        return np.array(self.found, np.int8) if self.found_value < cutoff else None, [
            (self.bound[node], states[node].copy(), prices[node].copy())
            for node in range(self.top + 1)
        ]

    cdef int _search(self, long long work, long long nodes) except -1 nogil:
        cdef int verdict
        while 0 <= self.top < DEPTH - 1:
            verdict = self._evaluate()
            self.nodes += 1
            if verdict == DISCARD:
                self.top -= 1
            elif verdict == BRANCH:
                self._branch()
            if verdict == UNSETTLED or self.nodes >= nodes:
                break
            # Where limits on the roads bind, what was found is only a candidate.
            if self.found_value < self.cutoff and not self._has_limits():
                break
            if self.ascent.relaxation.earnings.work + self.flows.work >= work:
                break
        return 0

    cdef int _evaluate(self) except -1 nogil:
        """Raise the top node's bound, and fix its sites, for as long as that pays."""
        cdef signed char* state = &self.state[self.top, 0]
        cdef double* price = &self.price[self.top, 0]
        cdef int t, level, free, fixed
        while True:
            if self._rules_out(self.bound[self.top]) or not self.network.propagate(state):
                return DISCARD
            free = self._free_sites()
            if free == 0:
                if self._flows_rule_out():
                    return DISCARD
                if not self._has_limits():
                    return UNSETTLED
            self.ascent.state.assign(state, state + self.network.sites)
            self.ascent.price.assign(price, price + self.ascent.relaxation.prices)
            self._ascend()
            self.pseudocosts.learn(
                self._origin(self.top), min(self.ascent.bound, self.cutoff) - self.bound[self.top]
            )
            if self._rules_out(self.ascent.bound):
                return DISCARD
            self.bound[self.top] = max(self.bound[self.top], self.ascent.bound)
            for t in range(self.ascent.relaxation.prices):
                price[t] = self.ascent.price[t]
            if free == 0:
                return UNSETTLED
            fixed = 0
            for level in range(self.network.tiers):
                fixed += self._probe(level)
            if fixed < MANY_FIXED * free:
                self._round()
                return BRANCH

    cdef bint _has_limits(self) noexcept nogil:
        return self.network.roads is not None and self.network.roads.is_limited()

    cdef inline Branching* _origin(self, int node) noexcept nogil:
        return <Branching*>&self.price[node, self.ascent.relaxation.prices]

    cdef int _ascend(self) except -1 nogil:
        cdef double before
        self.ascent.begin(0.2, 3)
        self.ascent.climb(FIRST_STEPS, self.cutoff)
        for _ in range(MOST_ROUNDS):
            before = self.ascent.bound
            self.ascent.climb(MORE_STEPS, self.cutoff)
            if PATIENCE * (self.ascent.bound - before) <= self.cutoff - self.ascent.bound:
                break
        return 0

    cdef int _flows_rule_out(self) except -1 nogil:
        """Bound a node whose sites are all decided by the flows on them."""
        self.flows.evaluate(&self.state[self.top, 0])
        self.bound[self.top] = max(self.bound[self.top], self.flows.least * (1 - 1e-12))
        return self._rules_out(self.bound[self.top])

    cdef int _probe(self, int level) except -1 nogil:
        """Fix each site whose reversal in the tier's knapsack passes the cutoff; count them."""
        cdef Tier tier = self.network.tier[level]
        cdef signed char* state = self.ascent.state.data()
        cdef const double* net = self.ascent.net.data()
        cdef double rest = self.ascent.bound - 1e-13 * fabs(self.ascent.bound)
        cdef double own = self.ascent.relaxation.cover(level, net, state, self.chosen.data())
        cdef double other
        cdef double spare = -self.ascent.relaxation.needed[level]
        cdef int site, fixed = 0
        for site in range(tier.first_site, tier.end_site):
            spare += self.network.capacity[site] * self.chosen[site]
        for site in range(tier.first_site, tier.end_site):
            if state[site] != FREE or self._has_exchange(tier, site, spare, self.cutoff - rest):
                continue
            state[site] = CLOSED if self.chosen[site] else OPEN
            other = self.ascent.relaxation.cover(level, net, state, self.ignored.data())
            state[site] = FREE
            if self._rules_out(rest + (other - own) - 1e-13 * fabs(own)):
                state[site] = self.state[self.top, site] = OPEN if self.chosen[site] else CLOSED
                fixed += 1
        return fixed

    cdef bint _has_exchange(self, Tier tier, int site, double spare, double gap) noexcept nogil:
        """Whether reversing the site, and at most one other, plainly costs less than the gap."""
        cdef const double* net = self.ascent.net.data()
        cdef double sign = -1 if self.chosen[site] else 1
        cdef int other
        spare, gap = spare + sign * self.network.capacity[site], gap - sign * net[site]
        if spare >= 0 and gap > 0:
            return True
        for other in range(tier.first_site, tier.end_site):
            if ((self.ascent.state[other] == FREE) & (self.chosen[other] != self.chosen[site])
                    & (spare >= sign * self.network.capacity[other]) & (gap > -sign * net[other])):
                return True
        return False

    cdef int _round(self) except -1 nogil:
        """Try the knapsacks' own choice as a solution, unless it has been tried."""
        cdef int site
        for site in range(self.network.sites):
            self.rounded[site] = OPEN if self.chosen[site] else CLOSED
        cdef const signed char* rounded = self.rounded.data()
        if not (self.network.allows(rounded) and isnan(self.flows.recall(rounded))):
            return 0
        cdef double value = self.flows.evaluate(rounded)
        if value < self.found_value:
            self.found_value, self.found = value, self.rounded
        return self.flows.keep()

    cdef inline bint _rules_out(self, double bound) noexcept nogil:
        if bound < self.cutoff:
            return False
        self.discarded = min(self.discarded, bound)
        return True

    cdef int _free_sites(self) noexcept nogil:
        cdef int site, count = 0
        for site in range(self.network.sites):
            count += self.state[self.top, site] == FREE
        return count

    cdef void _branch(self) noexcept nogil:
        """Split on a site that the ascent left half open. Its likelier side is next.

        A dear site matters most, unless there are limits: then only experience tells.
        """
        cdef int site, t, chosen = -1, top = self.top
        cdef double opening, score, most = -1
        for site in range(self.network.sites):
            if self.state[top, site] == FREE:
                opening = self.ascent.opening[site]
                score = (opening * (1 - opening) + 1e-4) * (self.network.fixed[site] + 1e-100)
                if self.network.side_rows or self._has_limits():
                    score = self.pseudocosts.score(site, opening)
                if score > most:
                    chosen, most = site, score
        for site in range(self.network.sites):
            self.state[top + 1, site] = self.state[top, site]
        for t in range(self.price.shape[1]):
            self.price[top + 1, t] = self.price[top, t]
        self.top, self.bound[top + 1] = top + 1, self.bound[top]
        opening = self.ascent.opening[chosen]
        cdef bint opens = opening > 0.5
        cdef double nearer = max(min(opening, 1 - opening), 0.05)
        self._origin(top + 1)[0] = Branching(2 * chosen + opens, nearer)
        self._origin(top)[0] = Branching(2 * chosen + (not opens), 1 - nearer)
        self.state[top + 1, chosen] = OPEN if opens else CLOSED
        self.state[top, chosen] = CLOSED if opens else OPEN
