"""The bound of dual_bound.pyx under site rules, which enter it by Lagrangian relaxation.

The k sites that open lose at least their charges, and must meet the rows  sum_j a_rj y_j <= b_r.
So for any prices v_r >= 0 they lose at least

    (the sum of the k smallest of  charge_j + sum_r v_r a_rj)  -  sum_r v_r b_r.

The prices are found anew for each set of charges, in one pass of dual ascent: first those of the
covers, then those of a partition into cliques, and then those of all other rows.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libcpp.algorithm cimport nth_element, sort

from .dual_bound cimport DualBound, SmallestCharges
from .node_rules cimport LiveRow, NodeRules

cdef int MOST_LINE_SEARCHES = 8     # for one set of charges
cdef int MOST_LINE_STEPS = 6
cdef double LEAST_EXCESS = 1e-7     # less, in a row whose largest weight is 1, may be rounding


@cython.final
cdef class PricedBound(DualBound):
    def __init__(self, NodeRules rules):
        DualBound.__init__(self, rules.path)
        self.rules, self.conflicts = rules, rules.conflicts
        cdef int sites = rules.path.site_count
        self.by_charge.resize(sites)
        self.clique.resize(sites)
        self.least.resize(sites)
        self.second.resize(sites)
        self.weight.resize(sites)
        self.keyed.resize(sites)

    cdef SmallestCharges evaluate(self, int depth) noexcept nogil:
        """Compute the charges with their prices. The sum is infinite if no k sites will do."""
        cdef SmallestCharges smallest = SmallestCharges(INFINITY, 0, 0)
        cdef int t, cliques
        self.count, self.k = self.path.node[depth].candidates, self.path.node[depth].to_open
        self.has_conflicts = self.rules.has_conflicts
        self._compute_charges(depth)
        self.constant = self.volume = self.priced = 0
        for t in range(self.count):
            self.price[self.path.candidate[t]] = 0
        if self.rules.cover_count or self.has_conflicts:
            cliques = self._partition()
            if cliques < self.k:
                return smallest
            if self.rules.cover_count:  # only the sites that no cover needs are chosen by charge
                self._price_covers(self._level(cliques, max(self.k - self.rules.disjoint_need, 1)))
            if self.has_conflicts:
                self._price_cliques(cliques)
        if not self._price_other_rows():
            return smallest
        smallest = self._smallest(depth)
        # Each of the k charges, and the constant, was rounded up to twice for each price.
        cdef double size = self.volume + self.path.node[depth].total
        smallest.sum += self.constant - 4 * DBL_EPSILON * self.priced * (self.k + 2) * size
        return smallest

    cdef int _partition(self) noexcept nogil:
        """Split the candidates into cliques, the least charged first. Return how many there are."""
        cdef int t, cliques
        if not self.has_conflicts:
            for t in range(self.count):
                self.by_charge[t], self.clique[t] = self.path.candidate[t], t
            return self.count
        for t in range(self.count):
            self.keyed[t].first = self.charge[self.path.candidate[t]]
            self.keyed[t].second = self.path.candidate[t]
        sort(self.keyed.begin(), self.keyed.begin() + self.count)
        for t in range(self.count):
            self.by_charge[t] = self.keyed[t].second
        cliques = self.conflicts.partition(self.by_charge.data(), self.count, self.clique.data())
        self.path.work += self.count * (40 + cliques // 2)
        return cliques

    cdef double _level(self, int cliques, int k) noexcept nogil:
        """Set `least` and `second`, and return a charge between the k-th least and the next."""
        cdef double charge, last = -INFINITY
        cdef int t, c
        for c in range(cliques):
            self.least[c] = self.second[c] = INFINITY
        for t in range(self.count):
            c, charge = self.clique[t], self.charge[self.by_charge[t]]
            self.second[c] = min(self.second[c], max(self.least[c], charge))
            self.least[c] = min(self.least[c], charge)
        for c in range(cliques):
            self.scratch[c] = self.least[c]
        if k < cliques:
            nth_element(&self.scratch[0], &self.scratch[k], &self.scratch[0] + cliques)
        for c in range(k):
            last = max(last, self.scratch[c])
        self.path.work += 4 * self.count + 10 * cliques
        return (last + self.scratch[k]) / 2 if k < cliques else last

    cdef void _price_covers(self, double level) noexcept nogil:
        """Lower the charges in each cover, the tightest first, until one is down to `level`."""
        cdef const LiveRow* cover
        cdef double least
        cdef Py_ssize_t t
        cdef int c
        for c in range(self.rules.cover_count):
            cover, least = &self.rules.live[self.rules.covers[c].second], INFINITY
            if not cover.needs_any_one:
                continue
            for t in range(cover.begin, cover.begin + cover.size):
                least = min(least, self.charge[self.rules.site[t]])
            self.path.work += 2 * cover.size + 5
            if least > level:
                self._note_row(least - level, -1)
                for t in range(cover.begin, cover.begin + cover.size):
                    self._add_price(self.rules.site[t], level - least)

    cdef void _price_cliques(self, int cliques) noexcept nogil:
        """Raise the charges in each clique until the k smallest are in k different cliques."""
        cdef double level = self._level(cliques, self.k)
        cdef int t, c
        for c in range(cliques):
            if self.second[c] < level:
                self._note_row(level - self.second[c], 1)
        for t in range(self.count):
            self._add_price(self.by_charge[t], max(level - self.second[self.clique[t]], 0))

    cdef bint _price_other_rows(self) noexcept nogil:
        """Price the rows that the k least charged sites break. False if any k sites break one."""
        cdef const LiveRow* row
        cdef Line present
        cdef double price
        cdef bint has_choice = False
        cdef Py_ssize_t t
        cdef int r, searches = 0
        for r in range(self.rules.live_count):
            row = &self.rules.live[r]
            if row.needs_any_one or searches == MOST_LINE_SEARCHES:
                continue
            if not has_choice:
                self._choose(1, 0)
            for t in range(row.begin, row.begin + row.size):
                self.weight[self.rules.site[t]] = self.rules.weight[t]
            present, price = self._line(row.limit), 0
            has_choice = present.excess <= LEAST_EXCESS
            if not has_choice:
                price = self._best_price(row.limit, present)
                searches += 1
            for t in range(row.begin, row.begin + row.size):
                self.weight[self.rules.site[t]] = 0
            self.path.work += 2 * row.size + self.k
            if price == INFINITY:
                return False
            if price > 0:
                self._note_row(price, row.limit)
                for t in range(row.begin, row.begin + row.size):
                    self._add_price(self.rules.site[t], price * self.rules.weight[t])
        return True

    cdef double _best_price(self, double limit, Line low) noexcept nogil:
        """Return the price of the row in `weight` that gives about the largest bound.

        The bound is the least of all choices' lines, so it is concave. Each step tries the price
        at which a rising line, `low`, meets a falling one. If none falls, the price is infinite.
        """
        cdef double price, value, best_price = 0, best = low.charges
        self._choose(0, 1)
        cdef Line line, high = self._line(limit)
        if high.excess > LEAST_EXCESS:
            return INFINITY
        high.excess = min(high.excess, 0)
        for _ in range(MOST_LINE_STEPS):
            price = max(high.charges - low.charges, 0) / (low.excess - high.excess)
            self._choose(1, price)
            line = self._line(limit)
            value = line.charges + price * line.excess
            if value > best:
                best, best_price = value, price
            if value >= low.charges + price * low.excess - 1e-4 * fabs(value):
                break
            if line.excess > LEAST_EXCESS:
                low = line
            else:
                high = Line(line.charges, min(line.excess, 0))
        return best_price

    cdef void _choose(self, double of_charge, double of_weight) noexcept nogil:
        """Put first in `keyed` the k sites with the least  of_charge * charge + of_weight * a."""
        cdef int t, j
        for t in range(self.count):
            j = self.keyed[t].second = self.path.candidate[t]
            self.keyed[t].first = of_charge * self.charge[j] + of_weight * self.weight[j]
        nth_element(&self.keyed[0], &self.keyed[self.k], &self.keyed[0] + self.count)
        self.path.work += 15 * self.count

    cdef Line _line(self, double limit) noexcept nogil:
        """Return the line of the chosen sites, for the row in `weight`."""
        cdef Line line = Line(0, -limit)
        cdef int t
        for t in range(self.k):
            line.charges += self.charge[self.keyed[t].second]
            line.excess += self.weight[self.keyed[t].second]
        return line

    cdef inline void _add_price(self, int site, double price) noexcept nogil:
        self.charge[site] += price
        self.price[site] += price

    cdef inline void _note_row(self, double price, double limit) noexcept nogil:
        self.constant -= price * limit
        self.volume += price * (1 + fabs(limit))
        self.priced += 1
