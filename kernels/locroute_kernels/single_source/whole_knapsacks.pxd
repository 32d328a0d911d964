cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from ..siting.site_knapsacks cimport SiteKnapsacks
from .packing cimport Packer
from .pairs cimport Pairs


@cython.final
cdef class WholeKnapsacks(SiteKnapsacks):
    # A site's items begin with its assigned customers, who are always served. Its candidate list
    # has gaps in their places.

    cdef Pairs pairs                    # must have propagated the node before `restrict_to`
    cdef Packer packer
    cdef vector[int] held               # (sites,) the number of assigned customers
    cdef vector[double] held_profit     # (sites,) their profit, which stays the same in a node
    cdef vector[int] usable             # the sites that are not closed

    # How often each open site has served each undecided customer in this node, with the later
    # evaluations weighing more. Divided by `total_share`, it is a fractional assignment.
    cdef vector[float] share            # (sites, customers)
    cdef float total_share, next_share

    cdef int collect_items(self, int site, const double* price, Item* items) noexcept nogil
    cdef int _pack(self, int site, const double* price) except -1 nogil

    cdef inline float* shares_of(self, int site) noexcept nogil:
        return self.share.data() + <size_t>site * self.network.customers
