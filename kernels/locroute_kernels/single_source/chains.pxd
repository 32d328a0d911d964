cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..siting.network cimport Network


cdef enum:
    CHOICES = 10        # a customer may go to this many of its cheapest open sites
    LONGEST_CHAIN = 6


cdef struct Choice:
    double cost         # d_i c_ij. Each customer's list rises, and ends with an infinite cost.
    int site


cdef struct Member:
    # A customer at a site, with what a chain needs to know of it.
    double demand, cost
    double cheapest     # the least cost at any other of its choices
    int customer


@cython.final
cdef class EjectionChains:
    cdef Network network
    cdef uint64_t random
    cdef vector[Choice] choices             # (customers, CHOICES + 1)
    cdef vector[int] opened                 # the open sites
    cdef double fixed_cost                  # theirs

    # The present assignment, which may overload sites:
    cdef vector[int] site_of                # (customers,) -1 for one without demand
    cdef vector[vector[Member]] members     # (sites,)
    cdef vector[double] excess              # (sites,) the load less the capacity
    cdef vector[double] penalty             # (sites,) the price of a unit of overload
    cdef vector[unsigned char] is_due       # (sites,) whether its customers are to be tried again

    # The chain that is being built:
    cdef int[LONGEST_CHAIN] moved, target

    cdef vector[int] best                   # (customers,) the best assignment that fits
    cdef readonly double best_value         # its cost, with the fixed costs
    cdef readonly long long work

    cdef bint open_sites(self, const signed char* state) except -1 nogil
    cdef int start(self) except -1 nogil
    cdef void _add_choice(self, int customer, int site) noexcept nogil
    cdef int run(self, long long work) except -1 nogil
    cdef int _descend(self, long long work) except -1 nogil
    cdef bint _improve(self, int site, Member member) except -1 nogil
    cdef int _extend(self, int length, int customer, int origin, double gain,
                     double least) noexcept nogil
    cdef int _eject(self, int length, int site, double demand, double gain,
                    double least) noexcept nogil
    cdef int _move(self, int customer, int site) except -1 nogil
    cdef void _recount(self, int site) noexcept nogil
    cdef bint _keep_if_it_fits(self) except -1 nogil
    cdef void _adapt_penalties(self, bint fits) noexcept nogil
