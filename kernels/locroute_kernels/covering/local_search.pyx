"""What the local searches for covers share: the effect of each flip, and a greedy start."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue

from ..containers cimport push_onto, refill
from ..rng cimport random_below
from ..rules.rows cimport RuleRows, Term
from ..rules.tally cimport Tally
from .instance cimport ANY_COUNT, Instance, entries, length

cdef int MOST_SCANNED = 300     # so many open sites at most are compared to choose one to close
cdef double TOTAL_WEIGHT = 1e15  # what the weights of a maximal cover are scaled to


cdef class LocalSearch:
    def __init__(self, Instance instance, RuleRows rows, uint64_t seed):
        """The instance must be reduced. Call `start_from` before `run`."""
        cdef int i
        cdef double total = 0
        self.instance, self.rows, self.tally, self.random = instance, rows, Tally(rows), seed
        self.best_value = self.cutoff = INFINITY
        self.client.resize(instance.clients)
        self.gain.resize(instance.sites)
        self.loss.resize(instance.sites)
        self.shared.resize(instance.sites)
        self.sharing.resize(instance.sites + 1)
        self.single.resize(instance.clients + 1)
        self.best.reserve(instance.sites)
        refill(&self.flipped_at, instance.sites, -9)
        refill(&self.penalty, rows.count, 1)
        _allocate(&self.open_sites, instance.sites)
        _allocate(&self.short_clients, instance.clients)
        with nogil:
            for i in range(instance.clients):
                total += instance.weight[i]
            for i in range(instance.clients):
                self.client[i].surplus = -instance.need[i]
                _insert(&self.short_clients, i)
                self.add_weight(i, 1 + <int64_t>(instance.weight[i] / (total or 1) * TOTAL_WEIGHT))
        self.total_weight, self.weight_unit = self.short_weight, total / TOTAL_WEIGHT

    @property
    def best_sites(self):
        return np.array(self.best, np.intp)

    def start_from(self, const Py_ssize_t[::1] sites):
        """Open these sites. Then open and close others greedily, to cover all or to have p."""
        cdef Py_ssize_t t
        with nogil:
            for t in range(sites.shape[0]):
                self.open(sites[t])
            self._open_greedily()
            self._close_spare_sites()
            self.record()

    def run(self, long long work, long long moves, double cutoff, double enough):
        """Search for a value below `cutoff`, for about this much work or so many moves.

        Stop early once the best value is down to `enough`.
        """
        work, moves = self.work + work, self.moves + moves
        self.cutoff = min(cutoff, self.cutoff)
        with nogil:
            while self.work < work and self.moves < moves and self.best_value > enough:
                self.moves += 1
                self.work += 30
                self.move()

    cdef void move(self) noexcept nogil:
        """Each search has its own."""

    cdef void record(self) noexcept nogil:
        """Keep the open sites if they are the best solution so far."""
        if self.is_feasible():
            self.keep(self.open_cost())

    cdef void keep(self, double value) noexcept nogil:
        cdef int t
        if value < self.best_value:
            self.best_value = value
            self.best.resize(self.open_sites.size)  # within what was reserved
            for t in range(self.open_sites.size):
                self.best[t] = self.open_sites.member[t]

    cdef bint is_feasible(self) noexcept nogil:
        return (self.tally.broken == 0 and self.instance.p in (ANY_COUNT, self.open_sites.size)
                and (self.instance.is_maximal or self.short_clients.size == 0))

    cdef double open_cost(self) noexcept nogil:
        cdef double total = 0
        cdef int t
        for t in range(self.open_sites.size):
            total += self.instance.cost[self.open_sites.member[t]]
        self.work += self.open_sites.size
        return total

    cdef void open(self, int site) noexcept nogil:
        cdef const int* covered = entries(&self.instance.of_site, site)
        cdef Client* client
        cdef int t, i
        cdef int64_t loss = self.gain[site]
        for t in range(length(&self.instance.of_site, site)):
            i = covered[t]
            client = &self.client[i]
            client.surplus += 1
            if client.surplus == 0:
                _remove(&self.short_clients, i)
                self.short_weight -= client.weight
                _add_to_sites(self, i, self.gain.data(), -client.weight)
            elif client.surplus == 1:
                if self.instance.need[i] == 1:
                    self.loss[client.owner] -= client.weight
                else:
                    _add_to_sites(self, i, self.loss.data(), -client.weight)
            client.owner ^= site
        self.loss[site], self.flipped_at[site] = loss, self.moves
        self.work += 20 + 3 * length(&self.instance.of_site, site)
        _insert(&self.open_sites, site)
        self.tally.flip(site)

    cdef void close(self, int site) noexcept nogil:
        cdef const int* covered = entries(&self.instance.of_site, site)
        cdef Client* client
        cdef int t, i
        for t in range(length(&self.instance.of_site, site)):
            i = covered[t]
            client = &self.client[i]
            client.surplus -= 1
            client.owner ^= site
            if client.surplus == -1:
                _insert(&self.short_clients, i)
                self.short_weight += client.weight
                _add_to_sites(self, i, self.gain.data(), client.weight)
            elif client.surplus == 0:
                if self.instance.need[i] == 1:
                    self.loss[client.owner] += client.weight
                else:
                    _add_to_sites(self, i, self.loss.data(), client.weight)
        self.flipped_at[site] = self.moves
        self.work += 20 + 3 * length(&self.instance.of_site, site)
        _remove(&self.open_sites, site)
        self.tally.flip(site)

    cdef void add_weight(self, int i, int64_t amount) noexcept nogil:
        """Make a short client heavier."""
        self.client[i].weight += amount
        self.short_weight += amount
        _add_to_sites(self, i, self.gain.data(), amount)
        if self.instance.need[i] > 1:
            _add_to_sites(self, i, self.loss.data(), amount)

    cdef int find_shared(self, int site) noexcept nogil:
        """Set shared_k to the part of each loss_k that this closed site covers. Needs must be 1.

        Swapping k for it then changes the short weight by  loss_k - shared_k - gain_site.  List in
        `sharing` the open sites k with such a part, and return their number.
        """
        cdef const int* covered = entries(&self.instance.of_site, site)
        cdef const Client* clients = self.client.data()
        cdef int64_t* shared = self.shared.data()
        cdef int* sharing = self.sharing.data()
        cdef int t, count = 0, singles = 0, size = length(&self.instance.of_site, site)
        cdef const Client* client
        cdef int* single = self.single.data()
        for t in range(size):   # a branch on the surplus would be mispredicted too often
            single[singles] = covered[t]
            singles += clients[covered[t]].surplus == 0
        for t in range(singles):
            client = &clients[single[t]]
            sharing[count] = client.owner
            count += shared[client.owner] == 0
            shared[client.owner] += client.weight
        self.work += 20 + 3 * size // 2
        return count

    cdef double penalty_change(self, int site) noexcept nogil:
        """Return what flipping a site adds to  sum_r penalty_r (1 + excess_r / largest |a_r|) / 2.

        That sum is over the broken rules.
        """
        cdef int64_t before, after, sign = -1 if self.tally.is_open[site] else 1
        cdef const Term* term
        cdef double change = 0
        cdef Py_ssize_t t
        for t in range(self.rows.site_start[site], self.rows.site_start[site + 1]):
            term = &self.rows.by_site[t]
            before = max(self.tally.excess[term.index], 0)
            after = max(self.tally.excess[term.index] + sign * term.weight, 0)
            if after != before:
                change += 0.5 * self.penalty[term.index] * (
                    <int>(after > 0) - <int>(before > 0)
                    + (after - before) / <double>self.rows.largest[term.index]
                )
            self.work += 4
        return change

    cdef int cheapest_to_close(self, long long before) noexcept nogil:
        """Return the open site of the least loss for its cost, or of those the longest open.

        Only sites that opened before the move `before` count. Return -1 if there are none.
        """
        cdef int t, site, chosen = -1, size = self.open_sites.size
        cdef int scanned = min(size, MOST_SCANNED)
        cdef int at = random_below(&self.random, size) if size > scanned else 0
        cdef double score, least = INFINITY
        for t in range(at, at + scanned):
            site = self.open_sites.member[t - size if t >= size else t]
            score = self.loss[site] + (self.penalty_change(site) if self.rows.count else 0)
            score = per_cost(score, self.instance.cost[site])
            if score <= least and self.flipped_at[site] < before and (
                score < least or chosen < 0 or self.flipped_at[site] < self.flipped_at[chosen]
            ):
                chosen, least = site, score
        self.work += 2 * scanned
        return chosen

    cdef int _open_greedily(self) except -1 nogil:
        """Keep opening the site of the most gain for its cost. Those that harm a rule come last.

        Gains only fall, so a site whose place in the queue is still right is the best.
        """
        cdef priority_queue[pair[double, int]] queue
        cdef pair[double, int] top
        cdef double score
        cdef int site
        for site in range(self.instance.sites):
            if not self.tally.is_open[site]:
                push_onto(&queue, pair[double, int](INFINITY, site))
        while not queue.empty() and (self.short_clients.size > 0 if self.instance.p == ANY_COUNT
                                     else self.open_sites.size < self.instance.p):
            top = queue.top()
            queue.pop()
            site = top.second
            score = per_cost(self.gain[site], self.instance.cost[site])
            if score > 0 and self.penalty_change(site) > 0:
                score = 1e-300
            self.work += 50
            if score < top.first:
                push_onto(&queue, pair[double, int](score, site))
            else:
                self.open(site)
        return 0

    cdef void _close_spare_sites(self) noexcept nogil:
        cdef int site
        while self.open_sites.size > max(self.instance.p, 0):
            site = self.cheapest_to_close(self.moves + 1)
            if self.instance.p == ANY_COUNT and (self.loss[site] or self.penalty_change(site) > 0):
                return
            self.close(site)


cdef inline void _add_to_sites(LocalSearch search, int i, int64_t* total,
                               int64_t amount) noexcept nogil:
    """Add to `total` (sites,) for each site that covers client i."""
    cdef const int* sites = entries(&search.instance.of_client, i)
    cdef int t, count = length(&search.instance.of_client, i)
    for t in range(count):
        total[sites[t]] += amount
    search.work += 10 + count // 2


cdef int _allocate(Subset* subset, int count) except -1:
    subset.member.resize(count)
    subset.position.resize(count)
    return 0


cdef inline void _insert(Subset* subset, int item) noexcept nogil:
    subset.member[subset.size], subset.position[item] = item, subset.size
    subset.size += 1


cdef inline void _remove(Subset* subset, int item) noexcept nogil:
    subset.size -= 1
    cdef int last = subset.member[subset.size]
    subset.member[subset.position[item]] = last
    subset.position[last] = subset.position[item]
