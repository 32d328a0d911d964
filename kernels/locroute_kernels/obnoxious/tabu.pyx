"""The exploring tabu search of Belotti, Labbé, Maffioli and Ndiaye, section 4.1."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport nth_element

from ..rng cimport random_below, random_unit
from .greedy cimport Greedy
from .swaps cimport Swap, SwapTable

cdef int LIST_SIZE = 4
cdef int STREAK = 3                 # the paper's h_d and h_i
cdef int LEAST_TENURE = 2
cdef int MOST_TENURE = 20
cdef int WALK_PATIENCE = 50         # moves without a gain that end a walk
cdef int ROUND_PATIENCE = 60        # walks without a gain that end a round
cdef double ACCEPTED_LOSS = 0.002   # a walk this close to its round's best becomes the base
cdef double REBUILD_NOISE = 1e4     # the most; each rebuild draws its own on a log scale
cdef double RESTART_NOISE = 3
cdef double LEAST_GAIN = 1e-12      # a smaller relative gain is rounding drift


cdef class TabuSearch:
    def __init__(self, order, ranked, rank, by_remoteness, int p, uint64_t seed):
        """It needs 0 < p < sites."""
        self.table = SwapTable(order, ranked, rank, p)
        self.greedy = Greedy(order, ranked, rank)
        self.by_remoteness, self.site_count = by_remoteness, len(by_remoteness)
        self.p, self.random = p, seed
        self.tabu_until = np.zeros(self.site_count, np.longlong)
        self.most_tenure = max(1, min(MOST_TENURE, (self.site_count - p) // 2))
        self.least_tenure = min(LEAST_TENURE, self.most_tenure)
        self.shortlist = np.empty(self.site_count, np.intc)
        self.start, self.base, self.best, self.walk_sites = np.zeros((4, p), np.intc)
        self.unexplored = np.empty((LIST_SIZE, p), np.intc)
        self.unexplored_value = np.full(LIST_SIZE, -INFINITY)
        self.best_value = self.round_value = self.walk_value = -INFINITY

    @property
    def best_sites(self):
        return np.array(self.best)

    @property
    def work(self):
        return self.table.work + self.greedy.work

    def start_from(self, const int[::1] sites):
        """Begin a new round at `sites`."""
        with nogil:
            self.start[:] = sites
            self.round_value = -INFINITY
            self._begin_walk()

    def run(self, long long work, long long moves):
        """Go on for about this much work, or this many moves if they come first."""
        with nogil:
            work += self.table.work + self.greedy.work
            while moves > 0 and self.table.work + self.greedy.work < work:
                if self.best_value == -INFINITY or self.walk_stall >= WALK_PATIENCE:
                    self._next_walk()
                self._move()
                moves -= 1

    cdef void _move(self) noexcept nogil:
        cdef Swap best, runner_up
        self._best_swaps(&best, &runner_up)
        self.moves += 1
        self.walk_stall += 1
        if best.slot < 0:
            return
        if runner_up.slot >= 0:
            self._remember(runner_up)
        self._adapt_tenure(best.delta)
        self.tabu_until[self.table.sites[best.slot]] = (
            self.moves + self.tenure + random_below(&self.random, self.tenure + 1)
        )
        self.tabu_until[best.site] = (
            self.moves + random_below(&self.random, min(self.tenure, self.p // 2) + 1)
        )
        self._apply(best)
        self._record()

    cdef void _apply(self, Swap swap) noexcept nogil:
        self.table.swap(swap.slot, swap.site)

    cdef void _best_swaps(self, Swap* best, Swap* runner_up) noexcept nogil:
        """Find the best swap that is not tabu, and the best other one met on the way.

        A swap is worth at most gain - loss. So the row of the largest gain rules out most
        sites, and the least loss rules out most rows.
        """
        cdef int s, j, t, top = -1, count = 0
        cdef int shift = random_below(&self.random, self.p)     # ties fall at random
        cdef double least_loss = INFINITY, most_gain = -INFINITY, threshold = -INFINITY, delta
        best[0] = runner_up[0] = Swap(-1, -1, -INFINITY)
        for s in range(self.p):
            if self.table.gain[s] > most_gain:
                if self.tabu_until[self.table.sites[s]] <= self.moves:
                    top, most_gain = s, self.table.gain[s]
        if top < 0:
            return
        for j in range(self.site_count):
            if most_gain - self.table.loss[j] >= threshold:
                if self.table.slot[j] < 0 and self.tabu_until[j] <= self.moves:
                    threshold = max(
                        threshold, most_gain - self.table.loss[j] - self.table.overlap[top, j]
                    )
                    least_loss = min(least_loss, self.table.loss[j])
                    self.shortlist[count] = j
                    count += 1
        self.table.work += self.site_count + 2 * self.p

        for t in range(self.p):
            s = t + shift if t + shift < self.p else t + shift - self.p
            if s != top and self.table.gain[s] - least_loss < max(threshold, best.delta):
                continue
            if self.tabu_until[self.table.sites[s]] > self.moves:
                continue
            self.table.work += count
            for j in range(count):
                delta = (self.table.gain[s] - self.table.loss[self.shortlist[j]]
                         - self.table.overlap[s, self.shortlist[j]])
                if delta > best.delta or (delta == best.delta and random_below(&self.random, 2)):
                    runner_up[0] = best[0]
                    best[0] = Swap(s, self.shortlist[j], delta)
                elif delta > runner_up.delta:
                    runner_up[0] = Swap(s, self.shortlist[j], delta)

    cdef void _adapt_tenure(self, double delta) noexcept nogil:
        """Feature (b): longer after a run of worse solutions, shorter after better ones."""
        self.streak = max(self.streak, 0) + 1 if delta > 0 else min(self.streak, 0) - 1
        if self.streak == STREAK:
            self.tenure, self.streak = max(self.tenure - 1, self.least_tenure), 0
        elif self.streak == -STREAK:
            self.tenure, self.streak = min(self.tenure + 1, self.most_tenure), 0

    cdef void _remember(self, Swap swap) noexcept nogil:
        """Feature (a): keep the best neighbours that were evaluated but not visited."""
        cdef double value = self.table.value + swap.delta
        cdef int entry, s, worst = 0
        for entry in range(LIST_SIZE):
            if self.unexplored_value[entry] == value:
                return
            if self.unexplored_value[entry] < self.unexplored_value[worst]:
                worst = entry
        if value > self.unexplored_value[worst]:
            self.unexplored_value[worst] = value
            for s in range(self.p):
                self.unexplored[worst, s] = self.table.sites[s]
            self.unexplored[worst, swap.slot] = swap.site

    cdef void _record(self) noexcept nogil:
        if self.table.value <= self.walk_value * (1 + LEAST_GAIN):
            return
        cdef double value = self.table.exact_value()
        self.table.value = value
        if value <= self.walk_value:
            return
        self.walk_value, self.walk_stall = value, 0
        self.walk_sites[:] = self.table.sites
        if value > self.round_value:
            self.round_value, self.round_stall = value, 0
        if value > self.best_value:
            self.best_value = value
            self.best[:] = self.table.sites

    cdef void _next_walk(self) noexcept nogil:
        self.round_stall += 1
        if self.walk_value >= self.round_value * (1 - ACCEPTED_LOSS):
            self.base[:] = self.walk_sites
        if self.best_value == -INFINITY or self.round_stall > ROUND_PATIENCE:
            self._start_afresh()
        elif self.round_stall > 1 or not self._start_from_long_term_list():
            self._start_from_rebuilt()
        self._begin_walk()

    cdef bint _start_from_long_term_list(self) noexcept nogil:
        """Take the best solution off the long-term list, if it holds any."""
        cdef int entry, s, best = 0
        for entry in range(LIST_SIZE):
            if self.unexplored_value[entry] > self.unexplored_value[best]:
                best = entry
        if self.unexplored_value[best] == -INFINITY:
            return False
        self.unexplored_value[best] = -INFINITY
        for s in range(self.p):
            self.start[s] = self.unexplored[best, s]
        return True

    cdef void _start_from_rebuilt(self) noexcept nogil:
        """Drop up to half of the base's sites, and fill up with a noisy greedy."""
        cdef int s, other, kept = self.p - 1 - random_below(&self.random, (self.p + 1) // 2)
        self.start[:] = self.base
        if random_below(&self.random, 2):
            self._keep_farthest(random_below(&self.random, self.table.clients), kept)
        else:
            for s in range(kept):
                other = s + random_below(&self.random, self.p - s)
                self.start[s], self.start[other] = self.start[other], self.start[s]
        self.greedy.complete(
            &self.start[0], kept, self.p, REBUILD_NOISE ** random_unit(&self.random), &self.random
        )

    cdef void _keep_farthest(self, int client, int kept) noexcept nogil:
        """Keep the sites farthest from a client. A cluster gains only if all of it is dropped."""
        cdef int s
        for s in range(self.p):
            self.start[s] = -self.table.rank[self.start[s], client]
        nth_element(&self.start[0], &self.start[kept], &self.start[0] + self.p)
        for s in range(kept):
            self.start[s] = self.table.order[client, -self.start[s]]

    cdef void _start_afresh(self) noexcept nogil:
        """Feature (c): a greedy solution grown from one site, most likely of a low rank (4.3)."""
        cdef double draw = random_unit(&self.random)
        self.start[0] = self.by_remoteness[
            <int>(draw * draw * self.site_count) if self.restarts else 0
        ]
        self.greedy.complete(
            &self.start[0], 1, self.p, RESTART_NOISE if self.restarts else 0, &self.random
        )
        self.unexplored_value[:] = -INFINITY
        self.round_value = -INFINITY
        self.restarts += 1

    cdef void _begin_walk(self) noexcept nogil:
        self.table.load(&self.start[0])
        self.tabu_until[:] = 0
        self.tenure, self.streak = self.least_tenure, 0
        self.walk_value, self.walk_stall = -INFINITY, 0
        self._record()
