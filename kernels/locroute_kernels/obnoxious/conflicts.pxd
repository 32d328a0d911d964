cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


@cython.final
cdef class Conflicts:
    # The conflict graph, in which two sites are neighbours if a rule forbids opening both. A set of
    # sites is a bitset of `words` words. If the graph has no edge, `words` is 0.

    cdef int words
    cdef vector[unsigned char] is_clique    # (rows,) whether the row says no more than its edges
    cdef vector[uint64_t] neighbours        # (sites, words)
    cdef vector[uint64_t] free              # (words,) the free sites, as of `load`

    cdef vector[uint64_t] joinable          # (cliques, words) the common neighbours of its members
    cdef vector[double] heaviest            # (cliques,) the largest weight of its members

    cdef bint load(self, const int* state, int sites) noexcept nogil
    cdef int degree(self, int site) noexcept nogil
    cdef int close_common_neighbours(self, const int* sites, int count, int* state) noexcept nogil
    cdef int partition(self, const int* sites, int count, int* clique) noexcept nogil
    cdef int bound_weights(self, const int* sites, int count, const double* weight, double enough,
                           double* bound) noexcept nogil
