cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


cdef struct CacheEntry:
    uint64_t key
    double cost


@cython.final
cdef class CostCache:
    cdef vector[CacheEntry] table
    cdef vector[uint64_t] key       # (sites,) a set's Zobrist key is the xor of its sites' keys

    cdef void store(self, const signed char* state, double cost) noexcept nogil
    # Returns what the open sites cost when they were last stored, or NaN if that is not known.
    cdef double cost(self, const signed char* state) noexcept nogil
    cdef uint64_t _key_of(self, const signed char* state) noexcept nogil
