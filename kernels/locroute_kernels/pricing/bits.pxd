# Sets as the bits of 64-bit words.

from libc.stdint cimport uint64_t


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept nogil


cdef inline uint64_t bit(int position) noexcept nogil:
    return (<uint64_t>1) << position


cdef inline double sum_over(uint64_t bits, const double* value) noexcept nogil:
    """Return the sum of `value` at the positions of the set bits."""
    cdef double total = 0
    while bits:
        total += value[lowest_bit(bits)]
        bits &= bits - 1
    return total


cdef inline uint64_t key_of(uint64_t item) noexcept nogil:
    """Return a random-looking word, by SplitMix64. A set's hash sums up its items' keys."""
    item = (item + 1) * 0x9E3779B97F4A7C15ULL
    item = (item ^ (item >> 30)) * 0xBF58476D1CE4E5B9ULL
    item = (item ^ (item >> 27)) * 0x94D049BB133111EBULL
    return item ^ (item >> 31)
