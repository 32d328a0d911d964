cimport cython
from libcpp.vector cimport vector


cdef struct Branching:
    # How a node came from its parent. All doubles, so that it can travel with the node's prices.
    double side         # 2 * site + whether it was opened; -1 once that has been learnt from
    double distance     # from the parent's mean opening of the site


@cython.final
cdef class Pseudocosts:
    cdef vector[double] gained, moved   # (2 * sites,) sums over the branchings seen
    cdef double all_gained, all_moved

    cdef void learn(self, Branching* branching, double gain) noexcept nogil
    cdef double score(self, int site, double opening) noexcept nogil
    cdef double _rate(self, int side) noexcept nogil
