cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..bitsets cimport drop, has
from ..siting.network cimport Network


cdef enum:
    UNDECIDED = -1


@cython.final
cdef class Pairs:
    # A *node* is an array of bytes: the state of the sites, padded to a multiple of 8, and then for
    # each customer a set of bits, one for each entry of its costs, set if that site may still serve
    # it. A customer with one such site is *assigned*. One without demand has none, and takes no
    # part.

    cdef Network network
    cdef vector[Py_ssize_t] first_word  # (customers + 1,) where each one's set begins
    cdef Py_ssize_t node_bytes
    cdef signed char* state             # the node that was loaded last, which the caller owns
    cdef uint64_t* bits

    # The outputs of `propagate`:
    cdef vector[int] site_of            # (customers,) an assigned customer's site, or UNDECIDED
    cdef vector[int] undecided          # (customers,) the first `undecided_count` have a choice
    cdef int undecided_count
    cdef vector[double] residual        # (sites,) the capacity that the assigned customers leave
    cdef vector[uint64_t] usable        # workspace: a bit for each site that is not closed
    cdef long long work

    cdef void load(self, signed char* node) noexcept nogil
    cdef bint propagate(self, signed char* node) noexcept nogil
    cdef int _narrow(self, int customer) noexcept nogil
    cdef void assign(self, int customer, int site) noexcept nogil

    cdef inline bint allows(self, int customer, int site) noexcept nogil:
        cdef int at = self.network.product.position(customer, site)
        return at >= 0 and has(self.bits + self.first_word[customer], at)

    cdef inline void forbid(self, int customer, int site) noexcept nogil:
        """The pair must have an entry."""
        cdef int at = self.network.product.position(customer, site)
        drop(self.bits + self.first_word[customer], at)
