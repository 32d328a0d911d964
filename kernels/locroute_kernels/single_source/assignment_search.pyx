"""The depth-first search of siting/depth_first.pyx, for customers who are served whole.

The bound has a 0-1 knapsack for each site. The search decides the sites first, since their fixed
costs move the bound most, and then branches on whether one customer goes to one site.
"""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..siting.depth_first cimport BRANCH, PRUNED, DepthFirstSearch, Effort
from ..siting.network cimport Network
from ..siting.pseudocosts cimport Pseudocosts
from ..states cimport CLOSED, FREE, OPEN
from .chains cimport EjectionChains
from .pairs cimport Pairs
from .penalties cimport Penalties
from .whole_knapsacks cimport WholeKnapsacks

cdef int ROUNDING_WORK = 1000    # what one attempt at a solution gets, for each undecided customer
cdef size_t MOST_PENALTIES = 10_000_000     # one for each open site and undecided customer
cdef double MANY_ASSIGNED = 0.3  # assigning this part of the undecided customers earns a new bound


@cython.final
cdef class AssignmentSearch(DepthFirstSearch):
    def __init__(self, Network network, uint64_t seed, double rounding_share):
        """`rounding_share` is the part of the work that goes to finding solutions at the nodes."""
        self.rounding_share = rounding_share
        self.pairs = Pairs(network)
        self.knapsacks = WholeKnapsacks(self.pairs)
        DepthFirstSearch.__init__(self, network, network, self.knapsacks, self.pairs.node_bytes)
        self.penalties, self.chains = Penalties(self.knapsacks), EjectionChains(network, seed)
        self.pseudocosts = Pseudocosts(network.sites + 2 + network.customers)
        # Once the sites are decided the gaps are small, and need longer and finer ascents.
        self.effort, self.volume.overshoot = Effort(20, 18, 7), 0.0004

    @property
    def found_assignment(self):
        """Shape (customers,). Each one's site in the solution that `search_below` found last."""
        return np.array(self.found_sites, np.intc)

    def ascent_at(self, signed char[::1] node):
        """Return the volume algorithm, ready to `start` in this node; or None if it is infeasible.

        The node is narrowed in place, and must be kept for as long as the ascent goes on.
        """
        return self.volume if self.pairs.propagate(&node[0]) else None

    cdef int _evaluate(self) except -1 nogil:
        cdef signed char* node = &self.state[self.top, 0]
        cdef int free, undecided
        if not self._propagate(node):
            return PRUNED
        while True:
            free, undecided = self._free_sites(), self.pairs.undecided_count
            if self._can_prune(self.bound[self.top]):
                return PRUNED
            if free == 0 and undecided == 0:
                return self._take_leaf()
            if self._raise_bound():
                return PRUNED
            if free:
                self._probe()
            else:
                self._fix_pairs()
            if not self._propagate(node):
                return PRUNED
            if (self._free_sites() > free // 2 if free
                    else self.pairs.undecided_count > (1 - MANY_ASSIGNED) * undecided):
                self._round()
                return BRANCH

    cdef bint _propagate(self, signed char* node) noexcept nogil:
        """Let the rules and the pairs fix sites in turn. Return False on a conflict."""
        cdef int free = -1
        while free != self._free_sites():
            if not DepthFirstSearch._propagate(self, node):
                return False
            free = self._free_sites()
            if not self.pairs.propagate(node):
                return False
        self.knapsacks.work += self.pairs.work
        self.pairs.work = 0
        return True

    cdef int _fix_pairs(self) except -1 nogil:
        """Forbid the pairs whose penalties reach the cutoff, at the best prices."""
        if self.knapsacks.usable.size() * self.pairs.undecided_count > MOST_PENALTIES:
            return 0
        cdef double least, bound = self.volume.relaxation.evaluate(self.volume.price.data())
        bound -= 1e-13 * fabs(bound)
        if self.penalties.fix_pairs(self.volume.price.data(), self.cutoff - bound, &least):
            self.pruned_bound = min(self.pruned_bound, max(bound + least, self.cutoff))
        return 0

    cdef int _take_leaf(self) except -1 nogil:
        """Add up the cost of a node in which all is decided."""
        cdef const signed char* state = &self.state[self.top, 0]
        cdef double value = 0
        cdef int site, customer
        for site in range(self.network.sites):
            value += self.network.fixed_cost[site] if state[site] == OPEN else 0
        for customer in range(self.network.customers):
            site = self.pairs.site_of[customer]
            if site >= 0:
                value += self.network.amount[customer] * self.network.cost(customer, site)
        self.pruned_bound = min(self.pruned_bound, value * (1 - 1e-12))
        self._keep(value, state, &self.pairs.site_of)
        return PRUNED

    cdef int _keep(self, double value, const signed char* state,
                   vector[int]* site_of) except -1 nogil:
        if value < self.found_value:
            self.found_value = value
            self.found.assign(state, state + self.network.sites)
            copy_into(&self.found_sites, site_of)
        return 0

    cdef int _round(self) except -1 nogil:
        """Run ejection chains on the sites that the relaxation opens, if work is left for it."""
        cdef const signed char* state = &self.state[self.top, 0]
        cdef long long before = self.chains.work
        cdef int site, customer
        cdef double share
        if before > self.rounding_share * self.knapsacks.work:
            return 0
        for site in range(self.network.sites):
            self.rounded[site] = state[site]
            if state[site] == FREE:
                self.rounded[site] = OPEN if self.volume.chosen[site] else CLOSED
        if not (self.network.may_be_feasible(self.rounded.data())
                and self.network.rules.are_met(self.rounded.data())):
            return 0
        for customer in range(self.network.customers):
            site = self.pairs.site_of[customer]
            if site < 0 and self._free_sites() == 0:
                site = self._likeliest_site(customer, &share)
            self.chains.site_of[customer] = site
        if self.chains.open_sites(self.rounded.data()):
            self.chains.start()
            self.chains.run(ROUNDING_WORK * self.pairs.undecided_count)
            self._keep(self.chains.best_value, self.rounded.data(), &self.chains.best)
        self.knapsacks.work += self.chains.work - before
        return 0

    cdef int _likeliest_site(self, int customer, double* share) noexcept nogil:
        """Return the allowed site that served the customer most in this node. Output: its `share`.

        All sites must be decided.
        """
        cdef int t, site, best = -1
        share[0] = -1
        for t in range(<int>self.knapsacks.usable.size()):
            site = self.knapsacks.usable[t]
            if (self.pairs.allows(customer, site)
                    and self.knapsacks.share_of(customer, site)[0] > share[0]):
                best, share[0] = site, self.knapsacks.share_of(customer, site)[0]
        share[0] /= self.knapsacks.total_share
        return best

    cdef int _branch(self) except -1 nogil:
        """Branch on a site while any is free, and then on a customer's likeliest site.

        The customer is the one with the highest product of its demand and its pseudocost score.
        """
        cdef int t, customer, site, chosen = -1, chosen_site = -1
        cdef double share, score, chosen_share = 0, most = -1
        if self._free_sites():
            return DepthFirstSearch._branch(self)
        for t in range(self.pairs.undecided_count):
            customer = self.pairs.undecided[t]
            site = self._likeliest_site(customer, &share)
            score = self.pseudocosts.score(self.network.sites + 2 + customer, share)
            score *= self.network.amount[customer]
            if score > most:
                chosen, chosen_site, chosen_share, most = customer, site, share, score
        self._push_child(self.network.sites + 2 + chosen, True, chosen_share)
        self.pairs.load(&self.state[self.top, 0])
        self.pairs.assign(chosen, chosen_site)
        self.pairs.load(&self.state[self.top - 1, 0])
        self.pairs.forbid(chosen, chosen_site)
        return 0
