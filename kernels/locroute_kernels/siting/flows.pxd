cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..flow.simplex cimport Simplex
from .network cimport Network


cdef struct CacheEntry:
    uint64_t key
    double cost


@cython.final
cdef class Flows:
    # Open sites sit in *slots*, which are the columns of one transportation problem: plant slots
    # first, then disposal slots. flows.pyx states that problem.

    cdef Network network
    cdef Simplex simplex
    cdef int[2] slots                   # their number on each echelon
    cdef int columns, rows              # the rows are the customers, and then any plant slots
    cdef vector[double] matrix          # (rows, columns) the unit costs
    cdef vector[int] site               # (columns,) the site in each slot, or -1
    cdef vector[int] loaded             # (columns,) the plant whose costs that column holds
    cdef vector[signed char] has_slot   # (sites,) workspace
    cdef vector[double] load            # (columns,) workspace: the waste in each disposal slot
    cdef double unit                    # the amount that is 1 in the simplex's integers
    cdef int tiny_rows                  # the customers whose demand is less than that

    # The slots and the basis that each evaluation starts from:
    cdef vector[int] saved_site, saved_parent

    cdef readonly double lower_bound    # no flows on the last evaluation's sites cost less
    cdef vector[CacheEntry] cache       # a hash table of the costs of recent sets of sites
    cdef vector[uint64_t] key           # (sites,) a set's Zobrist key is the xor of its sites' keys
    cdef readonly long long work

    cdef double evaluate(self, const signed char* state) except? -1 nogil
    cdef double cached_cost(self, const signed char* state) noexcept nogil
    cdef int save_basis(self) except -1 nogil
    cdef uint64_t _key_of(self, const signed char* state) noexcept nogil
    cdef int _resize_slots(self, const signed char* state) except -1 nogil
    cdef void _assign_slots(self, const signed char* state) noexcept nogil
    cdef void _load_costs(self) noexcept nogil
    cdef void _load_amounts(self, double stretch) noexcept nogil
    cdef double _capacity(self, int site, double stretch) noexcept nogil
    cdef int64_t _supply(self, double capacity, double stretch) noexcept nogil
    cdef double _solve_with_least_noise(self) except? -1 nogil
    cdef double _solve_stretched(self, double stretch) except? -1 nogil
    cdef bint _has_costly_trace(self) noexcept nogil
    cdef double _solve(self) except? -1 nogil
    cdef bint _shrink_overloaded(self, double margin) noexcept nogil
