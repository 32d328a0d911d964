"""The break item of a knapsack by weighted quickselect, which needs no sort."""

from libc.stdint cimport uint64_t

from ..rng cimport random_bits


cdef Py_ssize_t split_items(Item* items, Py_ssize_t count, double* room) noexcept nogil:
    cdef Py_ssize_t low = 0, high = count, middle
    cdef uint64_t random = 0
    cdef double pivot, weight
    while low < high:
        pivot = _pivot(items + low, high - low, &random)
        middle = low + _partition(items + low, high - low, pivot, False)
        if middle == low:
            # The pivot is the highest ratio, so its ties come next, in any order.
            middle = low + _partition(items + low, high - low, pivot, True)
            while low < middle:
                if items[low].weight > room[0]:
                    return low
                room[0] -= items[low].weight
                low += 1
            continue
        weight = _total_weight(items + low, middle - low)
        if weight > room[0]:
            high = middle
        else:
            room[0] -= weight
            low = middle
    if low < count:
        # By rounding, each item of a part can fit although their sum did not. The break item is
        # then the best of those after that part.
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


cdef inline Py_ssize_t _partition(
    Item* items, Py_ssize_t count, double pivot, bint ties,
) noexcept nogil:
    """Move the items above the pivot, and with `ties` those at it, to the front. Count them.

    The loop has no branch, since one would be mispredicted half of the time.
    """
    cdef Py_ssize_t t, ahead = 0
    cdef Item item
    for t in range(count):
        item = items[t]
        items[t] = items[ahead]
        items[ahead] = item
        ahead += item.ratio >= pivot if ties else item.ratio > pivot
    return ahead


cdef inline double _total_weight(const Item* items, Py_ssize_t count) noexcept nogil:
    cdef double even = 0, odd = items[count - 1].weight if count % 2 else 0
    cdef Py_ssize_t t
    for t in range(0, count - 1, 2):
        even += items[t].weight
        odd += items[t + 1].weight
    return even + odd
