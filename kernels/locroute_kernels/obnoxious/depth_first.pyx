"""Depth-first branch-and-bound with no LP, below one node and for a limited amount of work.

A node must open k more of its free sites, the *candidates*. Its upper bound is

    total - (the sum of the k smallest charges),

where `total` is the bound of path.pxd, and the charges are those of dual_bound.pyx.
"""

import numpy as np

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, sqrt

from ..states cimport CLOSED, FREE, OPEN
from .dual_bound cimport DualBound, SmallestCharges
from .path cimport Path

cdef int MOST_STEPS = 10            # of the dual ascent, at one node
cdef double PATIENCE = 3            # it goes on while this many steps like the last would prune
cdef double GIVE_UP_RATIO = 0.3     # it ends at once if the charges would have to grow by this part
cdef double MANY_FIXED = 0.05       # fixing this part of the candidates is worth a new reduction


cdef class DepthFirstSearch:
    def __init__(self, order, ranked, int p, int branchings_per_site=1):
        self.path = Path(order, ranked, p, branchings_per_site * p)
        self.dual = DualBound(self.path)
        self.bound = np.empty(self.path.max_depth)
        self.rounding = (order.shape[0] + 2 * order.shape[1] + 8) * DBL_EPSILON

    @property
    def work(self):
        return self.path.work

    def search_below(self, const signed char[::1] state, const float[::1] multiplier, double bound,
                     double cutoff, long long work, long long nodes):
        """Search below a node until the work or the nodes are spent, or a solution beats `cutoff`.

        Input: the node's `state` (sites,), its `multiplier` (sites,) and its `bound`.
        Returns that solution's sites or None, and the (bound, state, multiplier) of each node left
        open. `pruned_bound` then bounds all the rest.
        """
        cdef int j, depth
        cdef bint solved
        with nogil:
            self._load(&state[0])
            for j in range(self.path.site_count):
                self.dual.multiplier[1, j] = multiplier[j]
            self.top, self.bound[1] = 1, bound
            self.cutoff, self.pruned_bound = cutoff, -INFINITY
            solved = self._search(self.path.work + work, self.nodes + nodes)
        if self.top == 0:
            return None, []
        states, multipliers = np.asarray(self.path.state), np.asarray(self.dual.multiplier)
        sites = np.flatnonzero(states[self.top] == OPEN) if solved else None
        return sites, [
            (self.bound[depth], self._saved_state(depth), multipliers[depth].copy())
            for depth in range(1, self.top + 1 - solved)
        ]

    cdef void _load(self, const signed char* state) noexcept nogil:
        cdef int j
        for j in range(self.path.site_count):
            self.path.state[1, j] = state[j]

    cdef object _saved_state(self, int depth):
        return np.asarray(self.path.state[depth]).astype(np.int8)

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
        if not self.path.reduce(source, self.top):
            return PRUNED
        cdef double total = self.path.node[self.top].total * (1 + self.rounding)
        cdef int to_open = self.path.node[self.top].to_open
        if self._can_prune(total):
            return PRUNED
        if to_open == 0:
            return SOLVED
        if to_open == self.path.node[self.top].candidates or (
            to_open == 1 and not self.is_constrained
        ):
            return self._complete()
        if self._fix_by_loss(total):
            return FIXED
        return self._ascend(total)

    cdef NodeOutcome _complete(self) noexcept nogil:
        """With one site to choose, or no choice, the best completion is known: open it."""
        cdef int t, best = self.path.candidate[0]
        cdef int count = self.path.node[self.top].candidates
        for t in range(count):
            if self.path.node[self.top].to_open == count:
                self.path.state[self.top, self.path.candidate[t]] = OPEN
            elif self.path.loss[self.path.candidate[t]] < self.path.loss[best]:
                best = self.path.candidate[t]
        self.path.state[self.top, best] = OPEN
        return FIXED

    cdef bint _fix_by_loss(self, double total) noexcept nogil:
        """Close the sites whose loss alone prunes, and open those that lose nothing.

        A site that loses nothing dominates every other, unless rules tell them apart. True if the
        node must be reduced again.
        """
        cdef int t, j, closed = 0, opened = 0
        cdef int count = self.path.node[self.top].candidates
        for t in range(count):
            j = self.path.candidate[t]
            if self._can_prune(total - self.path.loss[j]):
                self.path.state[self.top, j] = CLOSED
                closed += 1
            elif (self.path.loss[j] == 0 and not self.is_constrained
                  and opened < self.path.node[self.top].to_open):
                self.path.state[self.top, j] = OPEN
                opened += 1
        return opened > 0 or closed > 2 * MANY_FIXED * count

    cdef NodeOutcome _ascend(self, double total) noexcept nogil:
        cdef double bound, excess, previous = INFINITY
        cdef int step, fixed = 0
        cdef SmallestCharges smallest
        for step in range(MOST_STEPS):
            smallest = self.dual.evaluate(self.top)
            bound = total - smallest.sum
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
        return FIXED if fixed > MANY_FIXED * self.path.node[self.top].candidates else BRANCH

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

    cdef bint _can_prune(self, double bound) noexcept nogil:
        if bound > self.cutoff:
            return False
        self.pruned_bound = max(self.pruned_bound, bound)
        return True

    cdef bint _branch(self) noexcept nogil:
        """Open a site in a child, and close it here. False if none is free."""
        cdef int chosen = self._choose_site()
        if chosen < 0:
            return False
        self._push_child()
        self.path.state[self.top, chosen], self.path.state[self.top - 1, chosen] = OPEN, CLOSED
        return True

    cdef int _choose_site(self) noexcept nogil:
        """Return the free site of the largest loss, or -1.

        A large multiplier marks a site that the relaxation relies on, and raises its score a bit.
        """
        cdef int t, j, chosen = -1, depth = self.top
        cdef double score, most = -1
        for t in range(self.path.node[depth].candidates):
            j = self.path.candidate[t]
            score = self.path.loss[j] * sqrt(sqrt(sqrt(sqrt(self.dual.multiplier[depth, j]))))
            if score > most and self.path.state[depth, j] == FREE:
                chosen, most = j, score
        return chosen

    cdef void _push_child(self) noexcept nogil:
        """Put a copy of the top node on top of it."""
        cdef int j, depth = self.top
        for j in range(self.path.site_count):
            self.path.state[depth + 1, j] = self.path.state[depth, j]
            self.dual.multiplier[depth + 1, j] = self.dual.multiplier[depth, j]
        self.top, self.bound[depth + 1] = depth + 1, self.bound[depth]
