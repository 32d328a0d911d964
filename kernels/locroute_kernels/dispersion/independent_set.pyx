"""Depth-first search for an independent set of a given size, in bitsets.

A node has chosen some vertices, and wants k more of its *candidates*, which are no neighbours of
those. It drops the dominated candidates. Then it finds a small set of *branches*, one of which some
solution holds if there is any, and tries each in turn. It takes the smallest of these sets:

1. The candidates that k - 1 greedy cliques leave uncovered, as a clique holds one chosen vertex at
   most. If there are none, the node is pruned.
2. N[v] of a candidate v, since v could replace any vertex of a solution that has none of N[v].
3. The neighbours of a vertex x whose branch has failed. A solution must hold two neighbours of x
   among the vertices chosen since, or x could replace one. This extends the excluded set of Bron
   and Kerbosch, "Algorithm 457: finding all cliques of an undirected graph".
4. The candidates of a rule whose lower limit is not met yet.

Replacing a vertex may break a rule, so 2 and 3 are left out while any rule is active.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..bitsets cimport add, count_common, drop, last_in, lowest_bit, next_in
from ..control cimport cloned_int
from .graph cimport ConflictGraph
from .vertex_rules cimport VertexRules


cdef enum:  # the sets that make up a node
    CANDIDATES = 0
    BRANCHES = 1        # those not yet tried
    NEEDS_ONE = 2       # the failed vertices of which one more neighbour must be chosen
    NEEDS_TWO = 3
    SETS = 4

cdef long long MOST_REDUCTION = 3_000_000   # the work that one node may spend on dominance


@cython.final
cdef class IndependentSetSearch:
    cdef readonly long long work, nodes
    cdef ConflictGraph graph
    cdef VertexRules rules
    cdef int size, words
    cdef bint reduces, pivots
    cdef uint64_t[:, :, ::1] path       # (size + 1, SETS, words) the node at each depth
    cdef int[::1] chosen                # (size,) the vertex chosen at each depth
    cdef uint64_t[:, ::1] workspace     # (2, words)
    cdef vector[int64_t] slack          # (rows,)
    cdef int depth

    def __init__(self, ConflictGraph graph, int size, bint reduces):
        """Without `reduces` only the sets 1 and 4 are used, which suits graphs like random ones."""
        self.graph, self.rules, self.size, self.words = graph, graph.rules, size, graph.words
        self.reduces, self.pivots = reduces, reduces and self.rules.active.empty()
        self.path = np.zeros((size + 1, SETS, self.words), np.uint64)
        self.chosen = np.zeros(size, np.intc)
        self.workspace = np.zeros((2, self.words), np.uint64)
        self.slack.resize(self.rules.limit.size())

    def root(self):
        """Return the node that has chosen nothing. One without branches has yet to be processed."""
        sets = np.zeros((SETS, self.words), np.uint64)
        cdef uint64_t[::1] candidates = sets[CANDIDATES]
        cdef int vertex
        for vertex in range(self.graph.size):
            add(&candidates[0], vertex)
        return np.empty(0, np.intc), sets

    def search_below(self, chosen, sets, long long work, long long nodes):
        """Search below a node until the work or the nodes are spent, or a solution is found.

        Returns that solution's vertices or None, and the nodes left open, the deepest last.
        """
        cdef int depth, top = len(chosen)
        cdef bint is_new = not sets[BRANCHES].any(), is_solved = False
        path, all_chosen = np.asarray(self.path), np.asarray(self.chosen)
        all_chosen[:top], path[top], self.depth = chosen, sets, top
        work, nodes = self.work + work, self.nodes + nodes
        with nogil:
            if is_new:
                self._process()
            while self.depth >= top and self.work < work and self.nodes < nodes and not is_solved:
                is_solved = self._step()
        if is_solved:
            return all_chosen.copy(), []
        all_chosen = all_chosen.copy()
        return None, [
            (all_chosen[:depth], path[depth].copy())
            for depth in range(top, self.depth + 1)
            if last_in(&self.path[depth, BRANCHES, 0], self.words) >= 0
        ]

    cdef bint _step(self) noexcept nogil:
        """Enter the deepest node's next branch, or leave the node. Return True at a solution."""
        cdef int word, words = self.words, vertex = self._next_branch()
        if vertex < 0:
            self.depth -= 1
            return False
        cdef uint64_t* node = &self.path[self.depth, 0, 0]
        cdef uint64_t* child = &self.path[self.depth + 1, 0, 0]
        cdef const uint64_t* near = &self.graph.neighbourhood[vertex, 0]
        cdef uint64_t one, two
        for word in range(words):
            one, two = node[NEEDS_ONE * words + word], node[NEEDS_TWO * words + word]
            child[CANDIDATES * words + word] = node[CANDIDATES * words + word] & ~near[word]
            child[BRANCHES * words + word] = 0
            child[NEEDS_ONE * words + word] = (one & ~near[word]) | (two & near[word])
            child[NEEDS_TWO * words + word] = two & ~near[word]
        drop(node + CANDIDATES * words, vertex)
        drop(node + BRANCHES * words, vertex)
        add(node + NEEDS_TWO * words, vertex)
        self.chosen[self.depth] = vertex
        self.depth += 1
        return self._process()

    cdef int _next_branch(self) noexcept nogil:
        """Return the branch with the fewest neighbours, or without pivots the last; or -1."""
        cdef const uint64_t* branches = &self.path[self.depth, BRANCHES, 0]
        cdef int vertex = -1, fewest = self.graph.size + 1
        if not self.pivots:
            return last_in(branches, self.words)
        self._find_least_degree(branches, 0, &vertex, &fewest)
        return vertex

    cdef bint _process(self) noexcept nogil:
        """Give the deepest node its branches, or none to prune it. Return True at a solution."""
        cdef int count, words = self.words, wanted = self.size - self.depth
        cdef uint64_t* candidates = &self.path[self.depth, CANDIDATES, 0]
        cdef uint64_t* branches = &self.path[self.depth, BRANCHES, 0]
        self.nodes += 1
        self.work += 30 + 4 * words
        if not self.rules.active.empty():
            self.work += 3 * self.rules.terms.size() + self.slack.size() + self.depth
            self.rules.find_slack(&self.chosen[0], self.depth, self.slack.data())
            count = count_common(candidates, candidates, words)
            if not self.rules.narrow(self.slack.data(), wanted, candidates, count):
                return False
        if wanted == 0:
            return True
        if not self._cover(wanted - 1):
            return False
        if self.reduces and wanted > 1 and self._reduce() and not self._cover(wanted - 1):
            return False
        if self.pivots:
            self._pivot()
        elif not self.rules.active.empty():
            self.rules.branch_on_unmet(self.slack.data(), candidates, branches, words)
        return False

    cdef bint _cover(self, int cliques) noexcept nogil:
        """Make the branches what so many greedy cliques leave. Return whether there are any."""
        cdef uint64_t* left = &self.path[self.depth, BRANCHES, 0]
        cdef uint64_t* joinable = &self.workspace[0, 0]
        cdef const uint64_t* near
        cdef int word, later, vertex, words = self.words, first = 0, covered = 0
        cdef uint64_t bits
        for word in range(words):
            left[word] = self.path[self.depth, CANDIDATES, word]
        while True:
            while first < words and not left[first]:
                first += 1
            if first == words or cliques == 0:
                self.work += <long long>covered * (4 + words // 4)
                return first < words
            cliques -= 1
            for word in range(first, words):
                joinable[word] = left[word]
            for word in range(first, words):
                bits = joinable[word]
                while bits:
                    vertex = 64 * word + lowest_bit(bits)
                    near = &self.graph.neighbourhood[vertex, 0]
                    drop(left, vertex)
                    bits &= (bits - 1) & near[word]
                    for later in range(word + 1, words):
                        joinable[later] &= near[later]
                    covered += 1

    cdef bint _reduce(self) noexcept nogil:
        """Drop dominated candidates in one pass, as more do not pay. Return whether any went."""
        cdef uint64_t* candidates = &self.path[self.depth, CANDIDATES, 0]
        cdef int before = count_common(candidates, candidates, self.words)
        cdef int vertex = next_in(candidates, self.words, 0)
        cdef long long most = self.work + MOST_REDUCTION
        while vertex >= 0 and self.work < most:
            self.work += self.graph.drop_dominated_by(vertex, candidates, &self.workspace[0, 0])
            vertex = next_in(candidates, self.words, vertex + 1)
        return count_common(candidates, candidates, self.words) < before

    cdef void _pivot(self) noexcept nogil:
        """Replace the branches by the smallest set of the kinds 2 and 3, if that is smaller."""
        cdef uint64_t* node = &self.path[self.depth, 0, 0]
        cdef int word, words = self.words, pivot = -1
        cdef int fewest = count_common(node + BRANCHES * words, node + BRANCHES * words, words)
        self._find_least_degree(node + NEEDS_TWO * words, 2, &pivot, &fewest)
        self._find_least_degree(node + NEEDS_ONE * words, 1, &pivot, &fewest)
        self._find_least_degree(node + CANDIDATES * words, 0, &pivot, &fewest)
        if pivot >= 0:
            for word in range(words):
                node[BRANCHES * words + word] = (
                    node[CANDIDATES * words + word] & self.graph.neighbourhood[pivot, word]
                    if fewest else 0
                )

    cdef void _find_least_degree(self, const uint64_t* among, int needed, int* best,
                                 int* fewest) noexcept nogil:
        """In and out: the `best` vertex, and the `fewest` candidates that it has in N[best].

        Fewer than `needed` count as none.
        """
        cdef int looked_at = _least_degree(
            &self.graph.neighbourhood[0, 0], among, &self.path[self.depth, CANDIDATES, 0],
            self.words, needed, best, fewest,
        )
        self.work += <long long>looked_at * (4 + self.words // 2)


cdef cloned_int _least_degree(const uint64_t* neighbourhoods, const uint64_t* among,
                              const uint64_t* candidates, int words, int needed, int* best,
                              int* fewest) noexcept nogil:
    cdef int degree, looked_at = 0, vertex = next_in(among, words, 0)
    while vertex >= 0 and fewest[0] > 0:
        degree = count_common(neighbourhoods + <size_t>vertex * words, candidates, words)
        degree *= degree >= needed
        if degree < fewest[0]:
            best[0], fewest[0] = vertex, degree
        vertex = next_in(among, words, vertex + 1)
        looked_at += 1
    return looked_at
