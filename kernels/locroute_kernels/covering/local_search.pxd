from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..rules.rows cimport RuleRows
from ..rules.tally cimport Tally
from .instance cimport Instance


cdef struct Client:
    int64_t weight      # in whole numbers, so that no error builds up in the sums of weights
    int surplus         # its open sites less its need. It is *short* while this is negative.
    int owner           # the exclusive or of its open sites: the site itself, if there is one


cdef struct Subset:
    # The first `size` of `member`, in any order, with the position of each.
    int size
    vector[int] member
    vector[int] position


cdef class LocalSearch:
    # Invariants:  gain_j = the weight of the short clients of site j, and
    #              loss_j = the weight of its clients without a surplus, if j is open.

    cdef Instance instance
    cdef RuleRows rows
    cdef Tally tally                    # which sites are open, and which rules they break
    cdef vector[Client] client          # (clients,)
    cdef vector[int64_t] gain, loss     # (sites,)
    cdef vector[long long] flipped_at   # (sites,) the move in which each last opened or closed
    cdef vector[double] penalty         # (rows,) the weight of breaking each rule
    cdef Subset open_sites, short_clients
    cdef int64_t short_weight           # the weight of the short clients
    cdef int64_t total_weight           # that of all clients at the start
    cdef double weight_unit             # what a weight of 1 is worth in a maximal cover
    cdef vector[int64_t] shared         # (sites,) see `find_shared`. It is 0 between its uses.
    cdef vector[int] sharing            # (sites + 1,)
    cdef vector[int] single             # (clients + 1,) workspace
    cdef vector[int] best               # the best solution found
    cdef readonly double best_value
    cdef readonly long long work, moves
    cdef double cutoff                  # only a solution of a lower value is of use
    cdef uint64_t random

    cdef void open(self, int site) noexcept nogil
    cdef void close(self, int site) noexcept nogil
    cdef void add_weight(self, int i, int64_t amount) noexcept nogil
    cdef int find_shared(self, int site) noexcept nogil
    cdef double penalty_change(self, int site) noexcept nogil
    cdef double open_cost(self) noexcept nogil
    cdef int cheapest_to_close(self, long long before) noexcept nogil
    cdef bint is_feasible(self) noexcept nogil
    cdef void keep(self, double value) noexcept nogil
    cdef void record(self) noexcept nogil
    cdef void move(self) noexcept nogil
    cdef int _open_greedily(self) except -1 nogil
    cdef void _close_spare_sites(self) noexcept nogil


cdef inline double per_cost(double amount, double cost) noexcept nogil:
    return amount / (cost + 1e-200)
