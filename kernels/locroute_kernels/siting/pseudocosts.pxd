cimport cython
from libcpp.vector cimport vector


# A *site* here may be any 0-1 choice: also a count of open sites, or the assignment of a customer.
cdef struct Branching:
    # How a node came from its parent. The fields are doubles, to be stored after the node's prices.
    double branch       # 2 * site, plus 1 if it was opened; -1 once the gain has been recorded
    double distance     # how far that moved the site from its fractional opening in the parent


@cython.final
cdef class Pseudocosts:
    cdef vector[double] gain_sum, distance_sum  # (2 * sites,) by branch, over all that was recorded
    cdef double total_gain, total_distance      # their sums over all branches

    cdef void record(self, Branching* branching, double gain) noexcept nogil
    cdef double experience(self, int site) noexcept nogil
    cdef double score(self, int site, double opening) noexcept nogil
    cdef double _pseudocost(self, int branch) noexcept nogil
