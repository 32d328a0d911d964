# Sets of small numbers as arrays of `words` 64-bit words.

from libc.stdint cimport uint64_t


cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t bits)
    int leading_zeros "__builtin_clzll"(uint64_t bits)
    int count_bits "__builtin_popcountll"(uint64_t bits)


cdef inline uint64_t bit(int position) noexcept nogil:
    """Return the word that has only this bit, which is from 0 to 63."""
    return (<uint64_t>1) << position


cdef inline bint has(const uint64_t* bits, int member) noexcept nogil:
    return bits[member >> 6] >> (member & 63) & 1


cdef inline void add(uint64_t* bits, int member) noexcept nogil:
    bits[member >> 6] |= bit(member & 63)


cdef inline void drop(uint64_t* bits, int member) noexcept nogil:
    bits[member >> 6] &= ~bit(member & 63)


cdef inline int next_in(const uint64_t* bits, int words, int first) noexcept nogil:
    """Return the least member from `first` on, or -1."""
    cdef int word = first >> 6
    cdef uint64_t rest = bits[word] >> (first & 63) if word < words else 0
    if rest:
        return first + lowest_bit(rest)
    for word in range(word + 1, words):
        if bits[word]:
            return 64 * word + lowest_bit(bits[word])
    return -1


cdef inline int last_in(const uint64_t* bits, int words) noexcept nogil:
    """Return the greatest member, or -1."""
    cdef int word
    for word in range(words - 1, -1, -1):
        if bits[word]:
            return 64 * word + 63 - leading_zeros(bits[word])
    return -1


cdef inline int count_common(const uint64_t* one, const uint64_t* other, int words) noexcept nogil:
    cdef int word, count = 0
    for word in range(words):
        count += count_bits(one[word] & other[word])
    return count
