"""The quickest ways from the depots to the customers, by Dijkstra's algorithm on a dense matrix."""

import numpy as np

from libc.math cimport INFINITY


def earliest_arrivals(const double[:, ::1] time, first_legs, double limit):
    """Return, for each start and customer, the least time of a path by way of customers alone.

    `time` (places, places) lists the customers last. `first_legs` (starts, customers) holds the
    direct times, and has the result's shape. A result above `limit` says only that it is above.
    """
    arrivals = np.array(first_legs, float, order="C")
    cdef double[:, ::1] arrival = arrivals
    cdef int count = arrival.shape[1], depots = time.shape[0] - count
    cdef int[::1] waiting = np.empty(count, np.intc)
    cdef int start, left, t, nearest, there, here
    cdef double least, now
    with nogil:
        for start in range(arrival.shape[0]):
            for t in range(count):
                waiting[t] = t
            here, now = 0, INFINITY
            for left in range(count, 0, -1):
                nearest, least = 0, INFINITY
                for t in range(left):
                    there = waiting[t]
                    arrival[start, there] = min(
                        arrival[start, there], now + time[depots + here, depots + there]
                    )
                    if arrival[start, there] < least:
                        nearest, least = t, arrival[start, there]
                if least > limit:
                    break
                here, now, waiting[nearest] = waiting[nearest], least, waiting[left - 1]
    return arrivals
