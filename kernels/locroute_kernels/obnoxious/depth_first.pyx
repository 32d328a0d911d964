"""Depth-first branch-and-bound with no LP, below one node and for a limited amount of work.

A node must open k more of its free sites, the *candidates*. Its upper bound is

    total - (the sum of the k smallest charges),

where `total` is the bound of path.pxd, and the charges are those of dual_bound.pyx. This class has
the tests that need no charges. fan_search.pyx and ruled_search.pyx add the charges and branching.
"""

import numpy as np

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY

from ..states cimport CLOSED, OPEN
from .path cimport Path

cdef double MANY_CLOSED = 0.1       # closing this part of the candidates is worth a new reduction


cdef class DepthFirstSearch:
    def __init__(self, Path path):
        self.path = path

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
        cdef bint solved
        with nogil:
            self.cutoff, self.pruned_bound = cutoff, -INFINITY
            self._start(&state[0], &multiplier[0], bound)
            solved = self._search(self.path.work + work, self.nodes + nodes)
        sites = None
        if solved:
            sites = np.flatnonzero(np.asarray(self.path.state[self.top]) == OPEN)
            self.top -= 1
        return sites, self._open_nodes()

    cdef void _start(self, const signed char* state, const float* multiplier,
                     double bound) noexcept nogil:
        """Make this node the only open one."""

    cdef bint _search(self, long long work, long long nodes) noexcept nogil:
        """Search until these counts are reached. True if the node at `top` is SOLVED."""

    cdef list _open_nodes(self):
        raise NotImplementedError

    cdef NodeOutcome _reduce(self, int source) noexcept nogil:
        """Build the node at `top` from that at `source`. If it is UNDECIDED, 0 < k < candidates."""
        if not self.path.reduce(source, self.top):
            return PRUNED
        cdef int to_open = self.path.node[self.top].to_open
        cdef double rounding = (self.path.node[0].rows + 2 * self.path.site_count + 8) * DBL_EPSILON
        self.total = self.path.node[self.top].total * (1 + rounding)
        if self._can_prune(self.total):
            return PRUNED
        if to_open == 0:
            return SOLVED
        if to_open == self.path.node[self.top].candidates or (
            to_open == 1 and not self.is_constrained
        ):
            return self._complete()
        return FIXED if self._fix_by_loss() else UNDECIDED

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

    cdef bint _fix_by_loss(self) noexcept nogil:
        """Close the sites whose loss alone prunes, and open those that lose nothing.

        A site that loses nothing dominates every other, unless rules tell them apart. True if the
        node must be reduced again.
        """
        cdef int t, j, closed = 0, opened = 0
        cdef int count = self.path.node[self.top].candidates
        for t in range(count):
            j = self.path.candidate[t]
            if self._can_prune(self.total - self.path.loss[j]):
                self.path.state[self.top, j] = CLOSED
                closed += 1
            elif (self.path.loss[j] == 0 and not self.is_constrained
                  and opened < self.path.node[self.top].to_open):
                self.path.state[self.top, j] = OPEN
                opened += 1
        return opened > 0 or closed > MANY_CLOSED * count

    cdef bint _can_prune(self, double bound) noexcept nogil:
        if bound > self.cutoff:
            return False
        self.pruned_bound = max(self.pruned_bound, bound)
        return True
