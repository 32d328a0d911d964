"""Weighted selection: the greedy fill of a knapsack without a sort."""

from libc.stdint cimport uint64_t

from ..rng cimport random_bits


cdef Py_ssize_t split_items(Item* items, Py_ssize_t count, double* room) noexcept nogil:
    cdef Py_ssize_t low = 0, high = count, middle
    cdef uint64_t random = 0
    cdef double pivot, mass
    while low < high:
        pivot = _pivot(items + low, high - low, &random)
        middle = low + _bring_forward(items + low, high - low, pivot, False)
        if middle == low:
            # The pivot is the highest ratio, so its ties come next, in any order.
            middle = low + _bring_forward(items + low, high - low, pivot, True)
            while low < middle:
                if items[low].mass > room[0]:
                    return low
                room[0] -= items[low].mass
                low += 1
            continue
        mass = _mass(items + low, middle - low)
        if mass > room[0]:
            high = middle
        else:
            room[0] -= mass
            low = middle
    if low < count:
        # Rounding let every item of a part fit whose sum did not. The next best is due.
        for middle in range(low + 1, count):
            if items[middle].ratio > items[low].ratio:
                items[low], items[middle] = items[middle], items[low]
    return low


cdef inline double _pivot(const Item* items, Py_ssize_t count, uint64_t* random) noexcept nogil:
    if count < 16:
        return items[count // 2].ratio
    cdef double a = items[random_bits(random) % <uint64_t>count].ratio
    cdef double b = items[random_bits(random) % <uint64_t>count].ratio
    cdef double c = items[random_bits(random) % <uint64_t>count].ratio
    return max(min(a, b), min(max(a, b), c))


cdef inline Py_ssize_t _bring_forward(Item* items, Py_ssize_t count, double pivot,
                                      bint ties) noexcept nogil:
    """Partition without a branch, which would be mispredicted half of the time."""
    cdef Py_ssize_t t, ahead = 0
    cdef Item item
    for t in range(count):
        item = items[t]
        items[t] = items[ahead]
        items[ahead] = item
        ahead += item.ratio >= pivot if ties else item.ratio > pivot
    return ahead


cdef inline double _mass(const Item* items, Py_ssize_t count) noexcept nogil:
    cdef double even = 0, odd = items[count - 1].mass if count % 2 else 0
    cdef Py_ssize_t t
    for t in range(0, count - 1, 2):
        even += items[t].mass
        odd += items[t + 1].mass
    return even + odd
