"""Two local searches for set covers, in which a client gains weight while it is left short.

Both keep the cost below the cutoff, and try to leave no weight short. A move starts from a random
short client or broken rule. Rules gain weight as clients do.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..rng cimport random_below
from ..rules.rows cimport RuleRows, Term
from .instance cimport ANY_COUNT, Instance, entries, length
from .local_search cimport LocalSearch, per_cost

cdef int MOST_CANDIDATES = 100  # so many sites at most are compared to choose one to open


cdef struct Swap:
    int opening, closing
    double change       # in the weight that is short, penalties included
    long long flipped   # the sum of the moves in which the two sites last flipped


cdef class _Weighting(LocalSearch):
    cdef vector[int] candidates

    def __init__(self, Instance instance, RuleRows rows, uint64_t seed):
        LocalSearch.__init__(self, instance, rows, seed)
        self.candidates.resize(MOST_CANDIDATES)

    cdef int draw_candidates(self) noexcept nogil:
        """List sites whose flip helps a random short client or broken rule. Return how many."""
        cdef int site, row, size, count = 0, short = self.short_clients.size
        cdef int drawn = random_below(&self.random, short + self.tally.broken)
        cdef const int* sites = NULL
        cdef const Term* terms = NULL
        cdef bint is_upper_limit = False
        if drawn < short:
            row = self.short_clients.member[drawn]
            sites = entries(&self.instance.of_client, row)
            size = length(&self.instance.of_client, row)
        else:
            row = self.tally.broken_rows[drawn - short]
            terms = self.rows.by_row.data() + self.rows.row_start[row]
            size = self.rows.row_start[row + 1] - self.rows.row_start[row]
            is_upper_limit = size > 0 and terms[0].weight > 0
        cdef int at = random_below(&self.random, size)
        for _ in range(size):
            at = at + 1 if at + 1 < size else 0
            site = sites[at] if drawn < short else terms[at].index
            if self.tally.is_open[site] == is_upper_limit:
                self.candidates[count] = site
                count += 1
                if count == MOST_CANDIDATES:
                    break
        self.work += 2 * size
        return count

    cdef void raise_weights(self) noexcept nogil:
        cdef int t
        for t in range(self.short_clients.size):
            self.add_weight(self.short_clients.member[t], 1)
        for t in range(self.tally.broken):
            self.penalty[self.tally.broken_rows[t]] += 1


@cython.final
cdef class SwapSearch(_Weighting):
    """For equal costs and needs of 1. With rules, the instance must have a p.

    After Zhang, Lü, Su, Li, Fang and Ma, "Vertex weighting-based tabu search for p-center
    problem": a move is the best swap that covers the client, and is not undone at once.
    """

    cdef void move(self) noexcept nogil:
        cdef int t, site, size = self.open_sites.size
        cdef bint is_solved = self.short_clients.size + self.tally.broken == 0
        if is_solved or size * self.instance.cost[0] >= self.cutoff:
            self.record()
            if self.instance.p == ANY_COUNT and size > 0:
                self.close(self.cheapest_to_close(self.moves + 1))
            return
        if self.instance.p == ANY_COUNT and (size + 1) * self.instance.cost[0] < min(
            self.cutoff, self.best_value - self.instance.cost[0] / 2
        ):
            self.draw_candidates()
            self.open(self.candidates[0])
            return
        cdef Swap best = Swap(-1, -1, INFINITY, 0)
        cdef long long tabu_from = self.moves - 1 - random_below(&self.random, 2)
        cdef int cheapest = self.cheapest_to_close(self.moves - 1)
        for t in range(self.draw_candidates()):
            site = self.candidates[t]
            if self.tally.is_open[site]:    # it is over a limit, so any other may take its place
                site = random_below(&self.random, self.instance.sites)
            if not self.tally.is_open[site] and self.flipped_at[site] < tabu_from:
                self._try_opening(site, cheapest, &best)
        if best.opening >= 0:
            self.open(best.opening)
            self.close(best.closing)
            self.record()
        if best.change >= 0:
            self.raise_weights()

    cdef void _try_opening(self, int site, int cheapest, Swap* best) noexcept nogil:
        """Compare the swaps that open this site.

        Without rules, the best site to close shares a client with it, or is `cheapest`.
        """
        cdef int t, k, count = self.find_shared(site)
        cdef double opening = -self.gain[site]
        if self.rows.count:
            opening += self.penalty_change(site)
            self.tally.flip(site)
            for t in range(self.open_sites.size):
                k = self.open_sites.member[t]
                self._try_swap(site, k, opening + self.penalty_change(k), best)
            self.tally.flip(site)
            self.work += 4 * self.open_sites.size
        else:
            for t in range(count):
                self._try_swap(site, self.sharing[t], opening, best)
            if cheapest >= 0:
                self._try_swap(site, cheapest, opening, best)
        for t in range(count):
            self.shared[self.sharing[t]] = 0

    cdef inline void _try_swap(self, int site, int k, double change, Swap* best) noexcept nogil:
        change += self.loss[k] - self.shared[k]
        if change > best.change or self.flipped_at[k] >= self.moves - 1:
            return
        cdef long long flipped = self.flipped_at[site] + self.flipped_at[k]
        if change < best.change or flipped < best.flipped:
            best[0] = Swap(site, k, change, flipped)


@cython.final
cdef class FlipSearch(_Weighting):
    """For any costs, needs and rules, and no p.

    After Gao, Yao, Weise and Li, "An efficient local search heuristic with row weighting for the
    unicost set covering problem": a move opens the site of the most gain for its cost, and then
    closes those of the least loss for theirs.
    """

    cdef void move(self) noexcept nogil:
        cdef int site
        if self.short_clients.size + self.tally.broken:
            self._flip_best_candidate()
        self.record()
        cdef double cost = self.open_cost()
        cdef double limit = min(self.cutoff, self.best_value * (1 - 1e-12))
        while cost >= limit and self.open_sites.size:
            site = self.cheapest_to_close(self.moves)
            site = site if site >= 0 else self.open_sites.member[0]
            self.close(site)
            cost -= self.instance.cost[site]
        self.record()
        self.raise_weights()

    cdef void _flip_best_candidate(self) noexcept nogil:
        cdef long long tabu_from = self.moves - 1 - random_below(&self.random, 3)
        cdef double score, most = -INFINITY
        cdef int t, site, chosen = -1
        for t in range(self.draw_candidates()):
            site = self.candidates[t]
            if self.tally.is_open[site]:
                score = -self.loss[site] - self.penalty_change(site)
            else:
                score = self.gain[site] - self.penalty_change(site)
                score = per_cost(score, self.instance.cost[site]) if score > 0 else score
            if self.flipped_at[site] >= tabu_from:
                score = -INFINITY
            if chosen < 0 or score > most or (
                score == most and self.flipped_at[site] < self.flipped_at[chosen]
            ):
                chosen, most = site, score
            self.work += 5
        if chosen >= 0 and self.tally.is_open[chosen]:
            self.close(chosen)
        elif chosen >= 0:
            self.open(chosen)
