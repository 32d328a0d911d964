cimport cython
from libc.stdint cimport uint64_t

from .separations cimport Separations
from .vertex_rules cimport VertexRules


@cython.final
cdef class ConflictGraph:
    # Two vertices are *neighbours* if their sites may not both open: they are no farther apart than
    # the threshold, or a rule says so. N[v] is v with its neighbours. Threads may share a graph
    # once it is complete.

    cdef int size, words                    # the numbers of vertices, and of words in a set of them
    cdef readonly double longest            # the largest separation that is within the threshold
    cdef readonly long long work
    cdef Separations separations
    cdef VertexRules rules
    cdef double threshold
    cdef const int[::1] site                # (size,) each vertex's site
    cdef uint64_t[:, ::1] neighbourhood     # (size, words) N[v]
    cdef int filled                         # the vertices whose rows are complete

    cdef uint64_t[:, ::1] sets              # (3, words) the undominated vertices, and workspace
    cdef int reduced                        # the next vertex of the present pass of `reduce`
    cdef int size_before_pass

    cdef void _fill_row(self, int vertex, double* buffer) noexcept nogil
    cdef long long drop_dominated_by(self, int vertex, uint64_t* candidates,
                                     uint64_t* workspace) noexcept nogil
