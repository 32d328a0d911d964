"""Depth-first branch-and-bound, with no LP, below one node and for a bounded effort."""

import numpy as np

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, sqrt

from ..states cimport CLOSED, FREE, OPEN
from .levels cimport Levels
from .shares cimport Charged, Shares

cdef int MOST_STEPS = 10        # of the ascent, at one node
cdef double PATIENCE = 3        # it goes on while this many steps like the last would prune
cdef double HOPELESS = 0.3      # or stops at once if the charges would have to grow by this part
cdef double MANY_FIXED = 0.05   # the part of the candidates worth building a level again for


@cython.final
cdef class Dive:
    def __init__(self, order, ranked, int p):
        self.levels = Levels(order, ranked, p)
        self.shares = Shares(self.levels)
        self.bound = np.empty(self.levels.depth)
        self.rounding = (order.shape[0] + 2 * order.shape[1] + 8) * DBL_EPSILON

    @property
    def work(self):
        return self.levels.work

    def explore(self, const signed char[::1] state, const float[::1] weight, double bound,
                double cutoff, long long work, long long nodes):
        """Search below a node until the work or the nodes are spent, or a solution beats `cutoff`.

        Returns that solution's sites or None, and the (bound, state, weight) of each node left
        open. `discarded` then bounds all the rest.
        """
        cdef int j, level
        cdef bint solved
        with nogil:
            for j in range(self.levels.site_count):
                self.levels.state[1, j], self.shares.weight[1, j] = state[j], weight[j]
            self.top, self.bound[1], self.cutoff, self.discarded = 1, bound, cutoff, -INFINITY
            solved = self._search(self.levels.work + work, self.nodes + nodes)
        if self.top == 0:
            return None, []
        states, weights = np.asarray(self.levels.state), np.asarray(self.shares.weight)
        sites = np.flatnonzero(states[self.top] == OPEN) if solved else None
        return sites, [
            (self.bound[level], states[level].astype(np.int8), weights[level].copy())
            for level in range(1, self.top + 1 - solved)
        ]

    cdef bint _search(self, long long work, long long nodes) noexcept nogil:
        cdef int source = 0
        cdef Verdict verdict
        while self.top > 0:
            verdict = self._evaluate(source)
            source = self.top
            if verdict == SOLVED:
                return True
            if verdict == NARROW:
                continue
            if verdict == DISCARD:
                self.top = source = self.top - 1
            elif not self._branch():
                continue
            self.nodes += 1
            if self.levels.work >= work or self.nodes >= nodes:
                break
            if self.top > source and not self.levels.has_room_below(source):
                break
        return False

    cdef Verdict _evaluate(self, int source) noexcept nogil:
        if not self.levels.narrow(source, self.top):
            return DISCARD
        cdef double total = self.levels.level[self.top].total * (1 + self.rounding)
        cdef int wanted = self.levels.level[self.top].wanted
        if self._rules_out(total):
            return DISCARD
        if wanted == 0:
            return SOLVED
        if wanted == 1 or wanted == self.levels.level[self.top].candidates:
            return self._complete()
        if self._fix_by_loss(total):
            return NARROW
        return self._ascend(total)

    cdef Verdict _complete(self) noexcept nogil:
        """With one site to choose, or no choice, the best completion is known: open it."""
        cdef int t, best = self.levels.candidate[0]
        cdef int count = self.levels.level[self.top].candidates
        for t in range(count):
            if self.levels.level[self.top].wanted == count:
                self.levels.state[self.top, self.levels.candidate[t]] = OPEN
            elif self.levels.loss[self.levels.candidate[t]] < self.levels.loss[best]:
                best = self.levels.candidate[t]
        self.levels.state[self.top, best] = OPEN
        return NARROW

    cdef bint _fix_by_loss(self, double total) noexcept nogil:
        """Close sites that lose too much alone, and open those that lose nothing.

        A harmless site can replace any other. True if the level must be built again.
        """
        cdef int t, j, closed = 0, opened = 0
        cdef int count = self.levels.level[self.top].candidates
        for t in range(count):
            j = self.levels.candidate[t]
            if self._rules_out(total - self.levels.loss[j]):
                self.levels.state[self.top, j] = CLOSED
                closed += 1
            elif self.levels.loss[j] == 0 and opened < self.levels.level[self.top].wanted:
                self.levels.state[self.top, j] = OPEN
                opened += 1
        return opened > 0 or closed > 2 * MANY_FIXED * count

    cdef Verdict _ascend(self, double total) noexcept nogil:
        cdef double bound, excess, previous = INFINITY
        cdef int step, fixed = 0
        cdef Charged charged
        for step in range(MOST_STEPS):
            charged = self.shares.evaluate(self.top)
            bound = total - charged.least
            if self._rules_out(bound):
                return DISCARD
            self.bound[self.top] = min(self.bound[self.top], bound)
            fixed += self._fix_by_charge(bound, charged)
            self.shares.reweigh(self.top, charged)
            excess = bound - self.cutoff
            if excess > PATIENCE * (previous - bound):
                break
            if step == 0 and excess > HOPELESS * charged.least:
                break
            previous = bound
        return NARROW if fixed > MANY_FIXED * self.levels.level[self.top].candidates else BRANCH

    cdef int _fix_by_charge(self, double bound, Charged charged) noexcept nogil:
        """Fix sites as reduced costs would. An opening counts for all: it changes every row."""
        cdef int t, j, fixed = 0, count = self.levels.level[self.top].candidates
        for t in range(count):
            j = self.levels.candidate[t]
            if self.levels.state[self.top, j] != FREE:
                continue
            if self._rules_out(bound - (self.shares.charge[j] - charged.last)):
                self.levels.state[self.top, j] = CLOSED
                fixed += 1
            elif self._rules_out(bound - (charged.next - self.shares.charge[j])):
                self.levels.state[self.top, j] = OPEN
                fixed += count
        return fixed

    cdef inline bint _rules_out(self, double bound) noexcept nogil:
        if bound > self.cutoff:
            return False
        self.discarded = max(self.discarded, bound)
        return True

    cdef bint _branch(self) noexcept nogil:
        """Open the most harmful site one level down, and close it here. False if none is free.

        A heavy weight marks a site that the relaxation leans on, which earns it a little extra.
        """
        cdef int t, j, chosen = -1, level = self.top
        cdef double score, most = -1
        for t in range(self.levels.level[level].candidates):
            j = self.levels.candidate[t]
            score = self.levels.loss[j] * sqrt(sqrt(sqrt(sqrt(self.shares.weight[level, j]))))
            if score > most and self.levels.state[level, j] == FREE:
                chosen, most = j, score
        if chosen < 0:
            return False
        for j in range(self.levels.site_count):
            self.levels.state[level + 1, j] = self.levels.state[level, j]
            self.shares.weight[level + 1, j] = self.shares.weight[level, j]
        self.levels.state[level + 1, chosen], self.levels.state[level, chosen] = OPEN, CLOSED
        self.top, self.bound[level + 1] = level + 1, self.bound[level]
        return True
