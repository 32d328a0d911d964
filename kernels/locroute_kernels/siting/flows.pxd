cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..flow.simplex cimport Simplex
from .network cimport Network


cdef struct Remembered:
    uint64_t key
    double cost


@cython.final
cdef class Flows:
    # Open sites sit in *slots*, which are the columns of one transportation problem: plant slots
    # first, then disposal slots. On two levels each plant slot is also a row. That row's demand
    # is the plant's capacity, met by its own column (idle) or by disposal sites (in use).
    #
    # Those columns count product, not waste. That is exact if all plants make the same fraction
    # of waste, and otherwise when no disposal site fills up.

    cdef Network network
    cdef Simplex simplex
    cdef int[2] slots                   # on each tier
    cdef int columns, rows
    cdef vector[double] matrix          # (rows, columns)
    cdef vector[int] site               # (columns,) in each slot, or -1
    cdef vector[int] loaded             # (columns,) whose costs the matrix holds
    cdef vector[signed char] seated     # (sites,) workspace
    cdef vector[double] load            # (columns,) workspace
    cdef double unit                    # of the simplex's integer amounts

    # The solution that each evaluation starts from:
    cdef vector[int] kept_site, kept_parent

    cdef readonly double least          # of the last evaluation: no flows cost less
    cdef vector[Remembered] memory
    cdef vector[uint64_t] key           # (sites,) a set's key is the xor of its sites'
    cdef readonly long long work

    cdef double evaluate(self, const signed char* state) except? -1 nogil
    cdef double recall(self, const signed char* state) noexcept nogil
    cdef int keep(self) except -1 nogil
    cdef uint64_t _key_of(self, const signed char* state) noexcept nogil
    cdef int _make_room(self, const signed char* state) except -1 nogil
    cdef void _seat(self, const signed char* state) noexcept nogil
    cdef void _load_costs(self) noexcept nogil
    cdef void _load_amounts(self, const double[::1] capacity) noexcept nogil
    cdef int64_t _units(self, double amount) noexcept nogil
    cdef double _solve(self) except? -1 nogil
    cdef bint _relieve(self, double margin) noexcept nogil
