cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from ..siting.site_knapsacks cimport SiteKnapsacks
from .packing cimport Packer
from .pairs cimport Pairs


cdef struct Entry:
    # A customer on a site's candidate list, with its unit cost at that site.
    double cost
    int row


@cython.final
cdef class WholeKnapsacks(SiteKnapsacks):
    # Invariant: a site's *candidate list* holds every customer whom it could serve at a profit, as
    # long as no price has risen by more than `headroom` since the lists were built.
    #
    # A site's items begin with its assigned customers, who are always served. Its candidate list
    # has gaps in their places.

    cdef Pairs pairs                    # must have propagated the node before `restrict_to`
    cdef Packer packer
    cdef vector[Entry] entries          # all candidate lists, one after another
    cdef vector[Py_ssize_t] start       # (sites + 1,) where a site's entries and items begin
    cdef vector[double] listed_at       # (customers,) the prices that the lists were built for
    cdef double headroom
    cdef vector[Item] items             # of the last evaluation; a ratio is the profit on a unit
    cdef vector[int] served             # (sites,) how many of its items each site serves
    cdef vector[int] held               # (sites,) the number of assigned customers
    cdef vector[double] held_profit     # (sites,) their profit, which stays the same in a node
    cdef vector[int] usable             # the sites that are not closed

    # How often each open site has served each undecided customer in this node, with the later
    # evaluations weighing more. Divided by `total_share`, it is a fractional assignment.
    cdef vector[float] share            # (pairs,) in the order of the customers
    cdef float total_share, next_share

    cdef bint _lists_are_stale(self, const double* price) noexcept nogil
    cdef void _clear_shares(self, int site) noexcept nogil
    cdef Py_ssize_t _list_undecided(self, int site, const double* price,
                                    Py_ssize_t size) noexcept nogil
    cdef int _build_lists(self, const double* price) except -1 nogil
    cdef int collect_items(self, int site, const double* price, Item* items) noexcept nogil
    cdef int _pack(self, int site, const double* price) except -1 nogil

    cdef inline float* share_of(self, int customer, int site) noexcept nogil:
        """The pair must have an entry."""
        return &self.share[
            self.network.product.first_of_row(customer)
            + self.network.product.position(customer, site)
        ]
