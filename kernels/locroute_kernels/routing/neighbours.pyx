"""What the search reads off the distances before it starts."""

import numpy as np

from libc.math cimport INFINITY
from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..containers cimport refill

cdef Py_ssize_t TILE = 32

ctypedef pair[double, int] Near


def is_symmetric(const double[:, ::1] distance):
    """Compare the matrix with its transpose in tiles, so that the columns stay in the cache."""
    cdef Py_ssize_t size = distance.shape[0], down, across, i, j
    cdef bint differs = False
    with nogil:
        for down in range((size + TILE - 1) // TILE):
            for across in range(0 if differs else down + 1):
                for i in range(down * TILE, min((down + 1) * TILE, size)):
                    for j in range(across * TILE, min((across + 1) * TILE, size)):
                        differs |= distance[i, j] != distance[j, i]
    return not differs


def nearest(const double[:, ::1] leaving, const double[:, ::1] arriving, int depots, int count):
    """Return each customer's neighbours and their distances, both of shape (customers, count).

    The first is the customer itself. A distance is the mean of both directions.
    """
    cdef int customer, t, customers = leaving.shape[0] - depots
    neighbours, spans = np.empty((customers, count), np.intc), np.empty((customers, count))
    cdef int[:, ::1] neighbour = neighbours
    cdef double[:, ::1] span = spans
    cdef vector[Near] found
    with nogil:
        for customer in range(customers):
            _select(&leaving[depots + customer, depots], &arriving[depots + customer, depots],
                    customers, customer, count, found)
            for t in range(count):
                span[customer, t], neighbour[customer, t] = found[t].first / 2, found[t].second
    return neighbours, spans


cdef int _select(const double* out, const double* back, int customers, int own, size_t count,
                 vector[Near]& found) except -1 nogil:
    cdef double farthest = INFINITY
    cdef int other
    refill(&found, 1, Near(-1, own))
    for other in range(customers):
        if out[other] + back[other] < farthest and other != own:
            found.push_back(Near(out[other] + back[other], other))
            if found.size() > 3 * count:
                nth_element(found.begin(), found.begin() + count, found.end())
                farthest = found[count].first
                found.resize(count)
    sort(found.begin(), found.end())
    return 0


def cheapest_entering_arcs(const double[:, ::1] distance):
    """Return shape (places,): the least distance to each place from any other."""
    cdef Py_ssize_t i, j, size = distance.shape[0]
    cdef double own
    least = np.full(size, INFINITY)
    cdef double[::1] inward = least
    with nogil:
        for i in range(size):
            own = inward[i]
            for j in range(size):
                inward[j] = min(inward[j], distance[i, j])
            inward[i] = own
    return least
