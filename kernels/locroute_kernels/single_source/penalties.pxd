cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .whole_knapsacks cimport WholeKnapsacks


@cython.final
cdef class Penalties:
    cdef WholeKnapsacks knapsacks
    cdef vector[double] of_joining      # (open sites, undecided customers) join_ij - leave_ij
    cdef vector[double] of_leaving      # (customers,) the sum of leave_ik over the open sites k
    cdef vector[int] position           # (customers,) each undecided one's place in their list

    # The workspace of one site. A table's entry c is the most profit within c units of the grid.
    cdef vector[Item] items             # (customers + 1,)
    cdef vector[double] forward         # (items + 1, grid + 1) row t is for the items before t
    cdef vector[double] backward        # (2, grid + 1) for the items after the present one
    cdef double per_unit                # the units of the grid for a unit of demand
    cdef int grid                       # the site's residual capacity in those units

    cdef int fix_pairs(self, const double* price, double gap, double* least) except -1 nogil
    cdef int _find(self, int site, const double* price, double* of_joining) except -1 nogil
    cdef int _fill_forward(self, int site, int count) except -1 nogil
    cdef int _units(self, double weight) noexcept nogil
