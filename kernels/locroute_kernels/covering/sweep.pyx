"""The sites near each client, by a sweep along the first coordinate."""

import numpy as np

from libcpp.vector cimport vector


def near_sites(const double[:, ::1] clients, const double[:, ::1] sites, const int[::1] label,
               double inner, double outer, Py_ssize_t room):
    """List the sites within the straight line `outer` of the first clients, about `room` in all.

    Input: `clients` (clients, 3); `sites` (3, sites), by rising first coordinate; and `label`
    (sites,), which is what gets listed.

    Return how many sites each of those clients has, all their labels, and the positions among
    them of the pairs that may be farther than `inner`.
    """
    cdef int count = sites.shape[1], t, low, high
    counts, listed = np.empty(clients.shape[0], np.intp), np.empty(room + count + 1, np.intc)
    cdef Py_ssize_t[::1] counts_view = counts
    cdef int[::1] listed_view = listed
    cdef int* out = &listed_view[0]
    cdef const double* xs = &sites[0, 0]
    cdef const double* ys = &sites[1, 0]
    cdef const double* zs = &sites[2, 0]
    cdef const int* labels = &label[0]
    cdef vector[Py_ssize_t] doubtful
    cdef vector[double] squares
    cdef Py_ssize_t i = 0, size = 0, before, work = 0
    cdef double x, y, z
    # The tiny terms make every pair doubtful whose square may have underflowed.
    cdef double surely = inner * inner - 1e-290, possibly = outer * outer + 1e-290
    squares.resize(count)
    cdef double* square = squares.data()
    with nogil:
        while i < clients.shape[0] and size < room and work < 20 * room:
            x, y, z, before = clients[i, 0], clients[i, 1], clients[i, 2], size
            low, high = _count_below(xs, count, x, -outer), _count_below(xs, count, x, outer)
            while high < count and xs[high] - x <= outer:
                high += 1
            for t in range(low, high):
                square[t] = (xs[t] - x) ** 2 + (ys[t] - y) ** 2 + (zs[t] - z) ** 2
            for t in range(low, high):
                out[size] = labels[t]
                if (square[t] > surely) & (square[t] <= possibly):
                    doubtful.push_back(size)
                size += square[t] <= possibly
            counts_view[i] = size - before
            work += high - low
            i += 1
    return counts[:i], listed[:size], np.array(doubtful, np.intp)


cdef int _count_below(const double* values, int count, double origin, double limit) noexcept nogil:
    """Return how many of the rising values have value - origin < limit."""
    cdef int middle, low = 0
    while low < count:
        middle = low + (count - low) // 2
        if values[middle] - origin < limit:
            low = middle + 1
        else:
            count = middle
    return low
