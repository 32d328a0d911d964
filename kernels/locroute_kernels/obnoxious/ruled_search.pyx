"""The branch-and-bound of depth_first.pyx under site rules.

Each node is propagated by node_rules.pyx, and bounded by priced_bound.pyx. The search branches on a
*group* of similar sites: either at least one of them opens, or all close. The first caps each
client at its farthest site of the group, which takes off most of what any one of them would. So
one subtree does the work of several, and the group is split only where that is not enough.

In the states that `search_below` takes and returns, a free site of group g has the value -g, and
FREE is 0.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, sqrt

from ..rules.rows cimport RuleRows
from ..states cimport CLOSED, FREE, OPEN
from .depth_first cimport FIXED, PRUNED, SOLVED, UNDECIDED, DepthFirstSearch, NodeOutcome
from .dual_bound cimport SmallestCharges
from .node_rules cimport MOST_GROUPS, NodeRules
from .path cimport Path
from .priced_bound cimport PricedBound

cdef int MOST_STEPS = 10            # of the dual ascent, at one node
cdef double PATIENCE = 3            # it goes on while this many steps like the last would prune
cdef double GIVE_UP_RATIO = 0.3     # it ends at once if the charges would have to grow by this part
cdef double MANY_FIXED = 0.05       # fixing this part of the candidates is worth a new reduction
cdef double SIMILARITY = 0.7        # the part of a site's loss that its group must share with it
cdef double PRICE_WEIGHT = 3        # these two are in the score of `_choose_site`
cdef double GROUP_WEIGHT = 1.4
cdef int BRANCHINGS_PER_SITE = 4


@cython.final
cdef class RuledSearch(DepthFirstSearch):
    def __init__(self, order, ranked, int p, RuleRows rows):
        """Some sites must meet the `rows`, which need not say that p sites open."""
        DepthFirstSearch.__init__(self, Path(order, ranked, p, BRANCHINGS_PER_SITE * p))
        self.bound = np.empty(self.path.max_depth)
        self.rules = NodeRules(self.path, rows)
        self.dual = PricedBound(self.rules)
        self.shared_loss.resize(rows.sites)
        self.similar.resize(rows.sites)

    cdef void _start(self, const signed char* state, const float* multiplier,
                     double bound) noexcept nogil:
        cdef int j
        for j in range(self.path.site_count):
            self.path.state[1, j] = FREE if state[j] < 0 else state[j]
            self.rules.group[1, j] = max(-state[j], 0)
            self.dual.multiplier[1, j] = multiplier[j]
        self.top, self.bound[1] = 1, bound
        self.rules.restart()

    cdef list _open_nodes(self):
        return [
            (self.bound[depth], self._saved_state(depth), np.array(self.dual.multiplier[depth]))
            for depth in range(1, self.top + 1)
        ]

    cdef object _saved_state(self, int depth):
        """Groups that are met are left out. So is one with no site left, which only relaxes."""
        cdef signed char[::1] state = np.array(self.path.state[depth], np.int8)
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

    cdef bint _search(self, long long work, long long nodes) noexcept nogil:
        cdef int source = 0
        cdef NodeOutcome outcome
        while self.top > 0:
            outcome = self._evaluate(source)
            source = self.top
            if outcome == SOLVED:
                return True
            if outcome == FIXED:
                continue
            if outcome == PRUNED:
                self.top = source = self.top - 1
            elif not self._branch():
                continue
            self.nodes += 1
            if self.path.work >= work or self.nodes >= nodes:
                break
            if self.top > source and not self.path.has_room_below(source):
                break
        return False

    cdef NodeOutcome _evaluate(self, int source) noexcept nogil:
        if not self.rules.propagate(self.top):
            return PRUNED
        self.is_constrained = self.rules.live_count > 0 or self.rules.has_conflicts
        cdef NodeOutcome outcome = self._reduce(source)
        return self._ascend() if outcome == UNDECIDED else outcome

    cdef NodeOutcome _ascend(self) noexcept nogil:
        cdef double bound, excess, previous = INFINITY
        cdef int step, fixed = 0
        cdef SmallestCharges smallest
        for step in range(MOST_STEPS):
            smallest = self.dual.evaluate(self.top)
            bound = self.total - smallest.sum
            if self._can_prune(bound):
                return PRUNED
            self.bound[self.top] = min(self.bound[self.top], bound)
            fixed += self._fix_by_charge(bound, smallest)
            self.dual.update_multipliers(self.top, smallest)
            excess = bound - self.cutoff
            if excess > PATIENCE * (previous - bound):
                break
            if step == 0 and excess > GIVE_UP_RATIO * smallest.sum:
                break
            previous = bound
        return FIXED if fixed > MANY_FIXED * self.path.node[self.top].candidates else UNDECIDED

    cdef int _fix_by_charge(self, double bound, SmallestCharges smallest) noexcept nogil:
        """Fix sites as reduced costs would, and return how many.

            bound if j opens  = bound - max(charge_j - the k-th smallest charge, 0)
            bound if j closes = bound - max(the (k + 1)-th smallest charge - charge_j, 0)

        Opening a site counts as fixing all of them, since it changes every row.
        """
        cdef int t, j, fixed = 0, count = self.path.node[self.top].candidates
        for t in range(count):
            j = self.path.candidate[t]
            if self.path.state[self.top, j] != FREE:
                continue
            if self._can_prune(bound - (self.dual.charge[j] - smallest.last)):
                self.path.state[self.top, j] = CLOSED
                fixed += 1
            elif self._can_prune(bound - (smallest.next - self.dual.charge[j])):
                self.path.state[self.top, j] = OPEN
                fixed += count
        return fixed

    cdef bint _branch(self) noexcept nogil:
        """Make a group in a child, and close its sites here. False if no site is free.

        A group of one site just opens it.
        """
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

    cdef void _push_child(self) noexcept nogil:
        """Put a copy of the top node on top of it."""
        cdef int j, depth = self.top
        for j in range(self.path.site_count):
            self.path.state[depth + 1, j] = self.path.state[depth, j]
            self.dual.multiplier[depth + 1, j] = self.dual.multiplier[depth, j]
        self.top, self.bound[depth + 1] = depth + 1, self.bound[depth]

    cdef int _choose_site(self) noexcept nogil:
        """Return the free site of the best score, or -1.

        The score is mostly the site's loss. It is higher for a site that the relaxation relies on,
        which has a large multiplier; for one that covers need, which has a negative price; for one
        in a group; and for one with few neighbours.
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
