"""The coefficients of routes in the master's cuts. Masks have shape (customers, cuts)."""

import numpy as np

from libcpp.vector cimport vector

from ..containers cimport refill


def entries(const int[::1] start, const int[::1] stops, const unsigned char[:, ::1] member):
    """Return shape (routes, cuts): how often each route enters each set of customers."""
    cdef int route, t, cut, cuts = member.shape[1]
    result = np.zeros((start.shape[0] - 1, cuts), np.int16)
    cdef short[:, ::1] counts = result
    cdef short* count
    cdef const unsigned char* here
    cdef const unsigned char* before
    cdef vector[unsigned char] at_depot
    with nogil:
        refill(&at_depot, cuts, 0)
        for route in range(counts.shape[0] if cuts else 0):
            count, before = &counts[route, 0], at_depot.data()
            for t in range(start[route], start[route + 1]):
                here = &member[stops[t], 0]
                for cut in range(cuts):
                    count[cut] += here[cut] > before[cut]
                before = here
    return result


def pairs(const int[::1] start, const int[::1] stops, const unsigned char[:, ::1] member,
          const unsigned char[:, ::1] memory):
    """Return shape (routes, cuts): each route's pairs of visits to a subset, within its memory."""
    cdef int route, t, cut, cuts = member.shape[1]
    result = np.zeros((start.shape[0] - 1, cuts), np.int16)
    cdef short[:, ::1] counts = result
    cdef short* count
    cdef const unsigned char* is_member
    cdef const unsigned char* remembers
    cdef unsigned char* odd
    cdef vector[unsigned char] workspace
    with nogil:
        for route in range(counts.shape[0] if cuts else 0):
            refill(&workspace, cuts, 0)
            count, odd = &counts[route, 0], workspace.data()
            for t in range(start[route], start[route + 1]):
                is_member, remembers = &member[stops[t], 0], &memory[stops[t], 0]
                for cut in range(cuts):
                    count[cut] += odd[cut] & is_member[cut]
                    odd[cut] = (odd[cut] & remembers[cut]) ^ is_member[cut]
    return result
