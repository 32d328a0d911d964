# SplitMix64. A generator is one 64-bit word, and every seed is a good one.

from libc.stdint cimport uint64_t


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int random_below(uint64_t* state, int count) noexcept nogil:
    """Uniform on 0 .. count - 1."""
    return <int>(((random_bits(state) >> 32) * <uint64_t>count) >> 32)


cdef inline double random_unit(uint64_t* state) noexcept nogil:
    """Uniform on [0, 1)."""
    return (random_bits(state) >> 11) / 9007199254740992.0
