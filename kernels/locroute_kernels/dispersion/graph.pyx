"""The conflict graph of a threshold. Sites that are all farther apart are an independent set."""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t

from ..bitsets cimport add, count_common, drop, has, lowest_bit, next_in
from .separations cimport Separations
from .vertex_rules cimport VertexRules


@cython.final
cdef class ConflictGraph:
    def __init__(self, Separations separations, double threshold, const int[::1] site,
                 VertexRules rules):
        """Input: `site` (vertices,), not empty, and the `rules` on those. Call `fill` next."""
        cdef int vertex
        self.separations, self.threshold = separations, threshold
        self.site, self.rules = site, rules
        self.size = self.size_before_pass = site.shape[0]
        self.words = (self.size + 63) // 64
        self.neighbourhood = np.zeros((self.size, self.words), np.uint64)
        self.sets = np.zeros((3, self.words), np.uint64)
        for vertex in range(self.size):
            add(&self.sets[0, 0], vertex)

    def fill(self, long long work):
        """Find neighbours for about this much work. Return whether the graph is complete."""
        cdef double[::1] buffer = np.empty(self.separations.sites)
        work += self.work
        with nogil:
            while self.filled < self.size and self.work < work:
                self._fill_row(self.filled, &buffer[0])
                self.filled += 1
        return self.filled == self.size

    cdef void _fill_row(self, int vertex, double* buffer) noexcept nogil:
        cdef const double* separation = self.separations.row(self.site[vertex], buffer)
        cdef uint64_t* row = &self.neighbourhood[vertex, 0]
        cdef const int* site = &self.site[0]
        cdef double value, longest = self.longest, threshold = self.threshold
        cdef uint64_t bits
        cdef int word, other
        for word in range(self.words):
            bits = 0
            for other in range(min(64 * word + 64, self.size) - 1, 64 * word - 1, -1):
                value = separation[site[other]]
                bits = 2 * bits + (value <= threshold)
                if (value <= threshold) & (value > longest) & (other != vertex):
                    longest = value
            row[word] = bits
        add(row, vertex)
        self.longest = longest
        self.work += self.separations.sites + self.size + self.rules.add_rivals(vertex, row)

    def reduce(self, long long work):
        """Drop dominated vertices for about this much work, in passes until one drops none.

        Returns the sites that are left once that is so, and until then None.
        """
        cdef uint64_t* left = &self.sets[0, 0]
        cdef int vertex, count
        cdef bint is_done = False
        work += self.work
        with nogil:
            while self.work < work and not is_done:
                vertex = next_in(left, self.words, self.reduced)
                self.reduced = vertex + 1
                if vertex >= 0:
                    self.work += self.drop_dominated_by(vertex, left, &self.sets[1, 0])
                else:
                    count = count_common(left, left, self.words)
                    is_done, self.size_before_pass = count == self.size_before_pass, count
        if not is_done:
            return None
        return np.array([self.site[v] for v in range(self.size) if has(left, v)], np.intc)

    cdef long long drop_dominated_by(self, int vertex, uint64_t* candidates,
                                     uint64_t* workspace) noexcept nogil:
        """Drop each neighbour u that `vertex` could replace in any solution. Return the work.

        That is so if N[vertex] lies in N[u], among the candidates, and no rule prefers u. A member
        of N[vertex] that is not in N[u] is a witness against u, and against all else outside its
        own neighbourhood. So a few witnesses usually settle all the neighbours.

        In and out: `candidates` (words,). The `workspace` has shape (2, words).
        """
        cdef int word, other, words = self.words, steps = 1
        cdef uint64_t* own = workspace
        cdef uint64_t* suspects = workspace + words
        cdef const uint64_t* row = &self.neighbourhood[vertex, 0]
        cdef uint64_t witnesses = 0
        for word in range(words):
            own[word] = suspects[word] = row[word] & candidates[word]
        drop(suspects, vertex)
        other = next_in(suspects, words, 0)
        while other >= 0:
            row = &self.neighbourhood[other, 0]
            for word in range(words):
                witnesses = own[word] & ~row[word]
                if witnesses:
                    break
            if witnesses:
                row = &self.neighbourhood[64 * word + lowest_bit(witnesses), 0]
                for word in range(other >> 6, words):
                    suspects[word] &= row[word]
            elif self.rules.may_replace(vertex, other):
                drop(candidates, other)
                drop(own, other)
            other = next_in(suspects, words, other + 1)
            steps += 1
        return <long long>steps * (words + 12)
