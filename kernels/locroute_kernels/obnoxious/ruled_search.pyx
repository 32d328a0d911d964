"""The branch-and-bound of depth_first.pyx under site rules.

Each node is propagated by node_rules.pyx, and bounded by priced_bound.pyx. The search branches on a
*group* of similar sites: either at least one of them opens, or all close. The first caps each
client at its farthest site of the group, which takes off most of what any one of them would. So
one subtree does the work of several, and the group is split only where that is not enough.

In the states that `search_below` takes and returns, a free site of group g has the value -g, and
FREE is 0.
"""

cimport cython
from libc.math cimport sqrt

from ..rules.rows cimport RuleRows
from ..states cimport CLOSED, FREE, OPEN
from .depth_first cimport PRUNED, DepthFirstSearch, NodeOutcome
from .node_rules cimport MOST_GROUPS, NodeRules
from .priced_bound cimport PricedBound

cdef double SIMILARITY = 0.7        # the part of a site's loss that its group must share with it
cdef double PRICE_WEIGHT = 3        # these two are in the score of `_choose_site`
cdef double GROUP_WEIGHT = 1.4
cdef int BRANCHINGS_PER_SITE = 4


@cython.final
cdef class RuledSearch(DepthFirstSearch):
    def __init__(self, order, ranked, int p, RuleRows rows):
        """Some sites must meet the `rows`, which need not say that p sites open."""
        DepthFirstSearch.__init__(self, order, ranked, p, BRANCHINGS_PER_SITE)
        self.rules = NodeRules(self.path, rows)
        self.dual = PricedBound(self.rules)
        self.shared_loss.resize(rows.sites)
        self.similar.resize(rows.sites)

    cdef void _load(self, const signed char* state) noexcept nogil:
        cdef int j
        for j in range(self.path.site_count):
            self.path.state[1, j] = FREE if state[j] < 0 else state[j]
            self.rules.group[1, j] = max(-state[j], 0)
        self.rules.restart()

    cdef object _saved_state(self, int depth):
        """Groups that are met are left out. So is one with no site left, which only relaxes."""
        cdef signed char[::1] state = DepthFirstSearch._saved_state(self, depth)
        cdef bint[MOST_GROUPS + 1] is_met
        cdef int j
        for j in range(MOST_GROUPS + 1):
            is_met[j] = False
        for j in range(self.path.site_count):
            is_met[self.rules.group[depth, j]] |= state[j] == OPEN
        for j in range(self.path.site_count):
            if state[j] == FREE and not is_met[self.rules.group[depth, j]]:
                state[j] = -self.rules.group[depth, j]
        return state.base

    cdef NodeOutcome _evaluate(self, int source) noexcept nogil:
        if not self.rules.propagate(self.top):
            return PRUNED
        self.is_constrained = self.rules.live_count > 0 or self.rules.has_conflicts
        return DepthFirstSearch._evaluate(self, source)

    cdef bint _branch(self) noexcept nogil:
        """Make a group in a child, and close its sites here. A group of one site just opens it."""
        cdef int depth = self.top
        cdef bint is_last = self.rules.to_open == 1
        cdef int t, j, site = self._least_loss() if is_last else self._choose_site()
        if site < 0:
            return False
        cdef int group = self.rules.group[depth, site] or self.rules.unused_group(depth)
        cdef int size = 1 if is_last or not group else self._list_similar(site)
        self._push_child()
        self.rules.copy_to_child(depth)
        if size == 1:
            self.path.state[depth + 1, site], self.path.state[depth, site] = OPEN, CLOSED
            return True
        for j in range(self.path.site_count):  # a part of a group takes the place of the whole
            if self.rules.group[depth + 1, j] == group:
                self.rules.group[depth + 1, j] = 0
        for t in range(size):
            j = self.similar[t]
            self.rules.group[depth + 1, j], self.path.state[depth, j] = group, CLOSED
        return True

    cdef int _choose_site(self) noexcept nogil:
        """Return the free site of the best score, or -1.

        As without rules, the score is mostly the site's loss. It is higher for a site that covers
        need, which has a negative price; for one in a group; and for one with few neighbours.
        """
        cdef int t, j, chosen = -1
        cdef double score, most = -1
        for t in range(self.path.node[self.top].candidates):
            j = self.path.candidate[t]
            if self.path.state[self.top, j] != FREE:
                continue
            score = self.path.loss[j] - PRICE_WEIGHT * min(self.dual.price[j], 0)
            score *= GROUP_WEIGHT if self.rules.group[self.top, j] else 1
            score *= sqrt(sqrt(
                sqrt(sqrt(self.dual.multiplier[self.top, j])) / (1 + self.rules.conflicts.degree(j))
            ))
            if score > most:
                chosen, most = j, score
        return chosen

    cdef int _least_loss(self) noexcept nogil:
        """Return the free site of the least loss, or -1."""
        cdef int t, j, best = -1
        for t in range(self.path.node[self.top].candidates):
            j = self.path.candidate[t]
            if self.path.state[self.top, j] == FREE:
                if best < 0 or self.path.loss[j] < self.path.loss[best]:
                    best = j
        return best

    cdef int _list_similar(self, int site) noexcept nogil:
        """List the free sites that share most of this one's loss, and are in its group or, like it,
        in none. Return how many there are, or 1 if they would be all of those.
        """
        cdef int t, j, size = 0, others = 0
        self._compute_shared_loss(site)
        for t in range(self.path.node[self.top].candidates):
            j = self.path.candidate[t]
            if (self.path.state[self.top, j] != FREE
                    or self.rules.group[self.top, j] != self.rules.group[self.top, site]):
                continue
            if j == site or self.shared_loss[j] > SIMILARITY * self.path.loss[site]:
                self.similar[size] = j
                size += 1
            else:
                others += 1
        return size if others else 1

    cdef void _compute_shared_loss(self, int site) noexcept nogil:
        """shared_loss_j = sum_i max(cap_i - max(distance_ij, distance_i,site), 0)"""
        cdef Py_ssize_t entry, own, stop, start = self.path.node[self.top].begin
        cdef int row
        for entry in range(self.path.site_count):
            self.shared_loss[entry] = 0
        for row in range(self.path.node[self.top].rows):
            own, stop = start, self.path.row_end[self.top, row]
            while own < stop and self.path.site[own] != site:
                own += 1
            if own < stop:
                for entry in range(start, stop):
                    self.shared_loss[self.path.site[entry]] += (
                        self.path.cap[self.top, row] - self.path.distance[max(entry, own)]
                    )
            self.path.work += stop - start + 4
            start = stop
