cimport cython
from libcpp.vector cimport vector

from ..siting.depth_first cimport DepthFirstSearch
from .chains cimport EjectionChains
from .pairs cimport Pairs
from .penalties cimport Penalties
from .whole_knapsacks cimport WholeKnapsacks


@cython.final
cdef class AssignmentSearch(DepthFirstSearch):
    # A row of `state` is a whole node of pairs.pxd. The pseudocosts are those of the sites, then
    # two for the counts of open sites, and then those of the customers.

    cdef readonly Pairs pairs
    cdef WholeKnapsacks knapsacks
    cdef Penalties penalties
    cdef EjectionChains chains
    cdef double rounding_share
    cdef vector[int] found_sites        # (customers,) the assignment that goes with `found`

    cdef int _fix_pairs(self) except -1 nogil
    cdef int _take_leaf(self) except -1 nogil
    cdef int _keep(self, double value, const signed char* state,
                   vector[int]* site_of) except -1 nogil
    cdef int _likeliest_site(self, int customer, double* share) noexcept nogil
