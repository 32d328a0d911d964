"""The costs of recent sets of sites. Keys can collide, so it guides heuristics and no bound."""

cimport cython
from libc.math cimport NAN
from libc.stdint cimport uint64_t

from ..containers cimport refill
from ..rng cimport random_bits
from ..states cimport OPEN

cdef int BITS = 15


@cython.final
cdef class CostCache:
    def __init__(self, int sites):
        cdef uint64_t random = 0
        refill(&self.table, 1 << BITS, CacheEntry(0, NAN))
        for _ in range(sites):
            self.key.push_back(random_bits(&random))

    cdef void store(self, const signed char* state, double cost) noexcept nogil:
        cdef uint64_t key = self._key_of(state)
        self.table[key >> (64 - BITS)] = CacheEntry(key, cost)

    cdef double cost(self, const signed char* state) noexcept nogil:
        cdef uint64_t key = self._key_of(state)
        cdef CacheEntry entry = self.table[key >> (64 - BITS)]
        return entry.cost if entry.key == key else NAN

    cdef uint64_t _key_of(self, const signed char* state) noexcept nogil:
        cdef const uint64_t* keys = self.key.data()
        cdef uint64_t key = 0
        cdef size_t site
        for site in range(self.key.size()):
            key ^= keys[site] & -<uint64_t>(state[site] == OPEN)
        return key
