cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..rules.tally cimport Tally
from .lists cimport CostLists


cdef struct Service:
    # A client's nearest and second nearest open site, and their costs. Where its list has no such
    # site, the index is the number of sites and the cost is the cap.
    double cost, second_cost
    int site, second_site


@cython.final
cdef class Swaps:
    cdef CostLists lists
    cdef vector[Py_ssize_t] column_start    # (sites + 2,) the same entries, ordered by site
    cdef vector[int] column_client          # (entries,)
    cdef vector[double] column_cost         # (entries,)
    cdef vector[int] candidates             # the free sites

    cdef Tally tally                        # the open sites, which always meet the rules
    cdef vector[int] movable                # the open sites that are free
    cdef vector[int] position               # (sites,) where each of those is in that list
    cdef vector[Service] service            # (clients,)
    cdef vector[double] loss                # (sites + 1,) what closing an open site would cost
    cdef int least_missed                   # the movable site of least loss, or -1 if not known

    cdef vector[double] relief              # (sites + 1,) all 0 between two calls of `_best_swap`
    cdef vector[int] relieved               # (sites + 2,) the sites whose relief is not 0
    cdef int next_candidate
    cdef long long moves_before_sweep
    cdef double tolerance                   # a change below this is rounding noise
    cdef uint64_t random
    cdef long long moves
    cdef readonly long long work

    cdef int _transpose(self) except -1
    cdef int _best_swap(self, int entering, double most) noexcept nogil
    cdef int _least_missed(self) noexcept nogil
    cdef bint _keeps_rules(self, int entering, int leaving) noexcept nogil
    cdef void _swap(self, int entering, int leaving) noexcept nogil
    cdef void _renew_least_missed(self, int entering) noexcept nogil
    cdef void _serve(self, int client) noexcept nogil
    cdef void _add_loss(self, const Service* service, double sign) noexcept nogil
