# Sums over a set that is the bits of one word, and hashes of sets.

from libc.stdint cimport uint64_t

from ..bitsets cimport lowest_bit
from ..rng cimport random_bits


cdef inline double sum_over(uint64_t bits, const double* value) noexcept nogil:
    """Return the sum of `value` at the positions of the set bits."""
    cdef double total = 0
    while bits:
        total += value[lowest_bit(bits)]
        bits &= bits - 1
    return total


cdef inline uint64_t key_of(uint64_t item) noexcept nogil:
    """Return a random-looking word, by SplitMix64. A set's hash sums up its items' keys."""
    cdef uint64_t state = item * 0x9E3779B97F4A7C15ULL
    return random_bits(&state)
