"""What a node says beyond the state of each site: how many open, and how much may go unmet.

Where sites are alike, closing one hardly moves the bound, since another takes its place. A limit on
their number does.
"""

from libc.math cimport INFINITY, floor

from ..states cimport CLOSED, FREE, OPEN
from .network cimport EchelonSpan, Network

cdef double FRACTIONAL = 0.1    # a number of sites this far from a whole one is worth branching on


cdef Limits no_limits(Network network) noexcept nogil:
    cdef Limits limits
    limits.most_unmet, limits.fewest[0], limits.fewest[1] = INFINITY, 0, 0
    limits.most[0], limits.most[1] = network.plants, network.sites - network.plants
    return limits


cdef bint keep_to_counts(Network network, const Limits* limits, signed char* state) noexcept nogil:
    cdef EchelonSpan span
    cdef int echelon, site, opened, free
    for echelon in range(network.echelons):
        span, opened, free = network.span[echelon], 0, 0
        for site in range(span.first_site, span.end_site):
            opened, free = opened + (state[site] == OPEN), free + (state[site] == FREE)
        if opened > limits.most[echelon] or opened + free < limits.fewest[echelon]:
            return False
        if opened == limits.most[echelon] or opened + free == limits.fewest[echelon]:
            for site in range(span.first_site, span.end_site):
                if state[site] == FREE:
                    state[site] = CLOSED if opened == limits.most[echelon] else OPEN
    return True


cdef double fractional_count(Network network, const Limits* limits, int echelon,
                             const double* opening) noexcept nogil:
    cdef double count = 0
    cdef int site
    for site in range(network.span[echelon].first_site, network.span[echelon].end_site):
        count += opening[site]
    cdef bint is_fractional = FRACTIONAL < count - floor(count) < 1 - FRACTIONAL
    return count if is_fractional and limits.fewest[echelon] < count < limits.most[echelon] else -1
