"""A depth-first branch-and-bound on the Lagrangian bound, for small covering instances."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..containers cimport copy_into, refill
from ..rules.rows cimport RuleRows
from ..states cimport CLOSED, FREE, OPEN
from .instance cimport Instance
from .relaxation cimport Relaxation

cdef int ITERATIONS = 40        # of the volume algorithm, in each round at a node
cdef int MOST_ROUNDS = 8
cdef double LEAST_PROGRESS = 0.15   # the part of the gap that a round must close, to earn another


cdef struct Node:
    vector[signed char] state
    vector[double] price
    double bound


@cython.final
cdef class DepthFirstSearch:
    cdef Relaxation relaxation
    cdef vector[Node] stack     # its first `depth` entries are the open nodes
    cdef int depth
    cdef readonly long long nodes

    def __init__(self, Instance instance, RuleRows rows, Relaxation root):
        """Start with all sites free, from the prices of `root`, which is for the same instance."""
        self.relaxation = Relaxation(instance, rows)
        root.store()
        copy_into(&self.relaxation.price, &root.price)
        refill(&self.relaxation.state, instance.sites, FREE)
        self._push(-INFINITY)

    @property
    def work(self):
        return self.relaxation.work

    @property
    def solution_value(self):
        """The value of the solution that `search` has just returned."""
        return self.relaxation.solution_value

    @property
    def is_exhausted(self):
        return self.depth == 0

    @property
    def bound(self):
        """No solution has a lower value, except those that `search` has returned."""
        cdef double least = self.relaxation.pruned_bound
        cdef int t
        for t in range(self.depth):
            least = min(least, self.stack[t].bound)
        return least

    def search(self, long long work, long long nodes, double cutoff):
        """Go on for about this much work, or so many nodes.

        Return the sites of a solution as soon as one has a value below `cutoff`, and else None.
        """
        work, nodes = self.relaxation.work + work, self.nodes + nodes
        self.relaxation.solution_value = cutoff
        with nogil:
            while (self.depth and self.relaxation.work < work and self.nodes < nodes
                   and self.relaxation.solution_value >= cutoff):
                self._expand(cutoff)
        if self.relaxation.solution_value < cutoff:
            return np.array(self.relaxation.solution, np.intp)
        return None

    cdef int _expand(self, double cutoff) except -1 nogil:
        """Bound the newest node, fix sites by their reduced costs, and branch on one."""
        self.depth -= 1
        cdef double bound = self.stack[self.depth].bound
        cdef int site
        if bound < cutoff:
            self.nodes += 1
            self.relaxation.state.swap(self.stack[self.depth].state)
            self.relaxation.price.swap(self.stack[self.depth].price)
            self.relaxation.load()
            if self.relaxation.free == 0 and self.relaxation.best.bound < INFINITY:
                if self.relaxation.fixed_value < cutoff:
                    return 0    # the relaxation has kept this solution, which `search` returns
                bound = self.relaxation.fixed_value
            else:
                bound = max(bound, self._ascend(cutoff))
        if bound >= cutoff:
            self.relaxation.pruned_bound = min(self.relaxation.pruned_bound, bound)
            return 0
        self.relaxation.store()
        self.relaxation.fix(cutoff)
        site = self._branching_site()
        if site >= 0:
            self.relaxation.state[site] = CLOSED
            self._push(bound)
            self.relaxation.state[site] = OPEN
        return self._push(bound)

    cdef double _ascend(self, double cutoff) noexcept nogil:
        """Raise the bound, for as long as it nears the cutoff fast."""
        cdef double before
        for _ in range(MOST_ROUNDS):
            before = self.relaxation.best.bound
            self.relaxation.ascend(ITERATIONS, cutoff)
            if not self.relaxation.best.bound - before > LEAST_PROGRESS * (cutoff - before):
                break
        return self.relaxation.best.bound

    cdef int _branching_site(self) noexcept nogil:
        """Return a free site that is far from decided and covers much, or -1 if none is free."""
        cdef double share, score, most = -INFINITY
        cdef int k, site, chosen = -1
        for k in range(self.relaxation.free):
            site, share = self.relaxation.free_site[k], self.relaxation.mean_open[k]
            score = self.relaxation.instance.cost[site] - self.relaxation.best.reduced[k]
            score *= 1e-6 + share * (1.05 - share)
            if self.relaxation.state[site] == FREE and (chosen < 0 or score > most):
                chosen, most = site, score
        return chosen

    cdef int _push(self, double bound) except -1 nogil:
        if self.depth == <int>self.stack.size():
            self.stack.resize(self.depth + 1)
        copy_into(&self.stack[self.depth].state, &self.relaxation.state)
        copy_into(&self.stack[self.depth].price, &self.relaxation.price)
        self.stack[self.depth].bound = bound
        self.depth += 1
        return 0
