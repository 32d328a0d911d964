"""Fixing sites by probing each echelon's covering knapsack K.

If site j is forced the opposite way to the knapsack's choice, the same prices give

    bound_j = L - K + (K with site j reversed).

If that reaches the cutoff, the site is fixed the way that the knapsack chose. For most sites the
linear bound of cover.pyx settles that, and a cheap exchange shows for most others that it fails.
"""

cimport cython
from libc.math cimport fabs

from ..states cimport CLOSED, FREE, OPEN
from .cover cimport Cover
from .volume cimport VolumeAlgorithm


@cython.final
cdef class Prober:
    def __init__(self, VolumeAlgorithm volume):
        self.volume = volume
        self.ignored.resize(volume.network.sites)

    cdef int probe(self, double cutoff, double* least) except -1 nogil:
        cdef const double* value = self.volume.cover_value
        cdef int fixed = self._probe(self.volume.relaxation.plant_cover, value[0], cutoff, least)
        if self.volume.network.echelons == 2:
            fixed += self._probe(self.volume.relaxation.disposal_cover, value[1], cutoff, least)
        return fixed

    cdef int _probe(self, Cover cover, double value, double cutoff, double* least) except -1 nogil:
        """Do that for one echelon, whose K has this value."""
        cdef signed char* state = self.volume.state.data()
        cdef const double* reduced_cost = self.volume.reduced_cost.data()
        cdef const double* chosen = self.volume.chosen.data()
        cdef double both = self.volume.cover_value[0] + self.volume.cover_value[1]
        cdef double rest = self.volume.without_covers + (both - value)
        rest -= 1e-13 * (fabs(rest) + fabs(value))
        cdef double linear = cover.linear_bound(reduced_cost, state), surplus = -cover.amount
        cdef double excess, reversed_value
        cdef int site, fixed = 0
        for site in range(cover.span.first_site, cover.span.end_site):
            surplus += cover.capacity[site] * chosen[site]
        for site in range(cover.span.first_site, cover.span.end_site):
            if state[site] != FREE:
                continue
            excess = reduced_cost[site] - cover.ratio * cover.capacity[site]
            reversed_value = linear + (1 - 1e-9) * max(-excess if chosen[site] else excess, 0)
            if rest + reversed_value < cutoff and not self._has_cheap_exchange(
                cover, site, surplus, cutoff - rest - value
            ):
                state[site] = CLOSED if chosen[site] else OPEN
                reversed_value = cover.solve(
                    reduced_cost, state, cutoff - rest, self.ignored.data()
                )
                state[site] = FREE
            if rest + reversed_value >= cutoff:
                state[site] = OPEN if chosen[site] else CLOSED
                fixed, least[0] = fixed + 1, min(least[0], rest + reversed_value)
        return fixed

    cdef bint _has_cheap_exchange(self, Cover cover, int site, double surplus,
                                  double gap) noexcept nogil:
        """Return whether probing this site is sure to fail, which saves solving a knapsack.

        It is if reversing the site, alone or in exchange for one other, keeps the amount covered
        and adds less than `gap` to K. `surplus` is the chosen capacity beyond that amount.
        """
        cdef const double* reduced_cost = self.volume.reduced_cost.data()
        cdef const double* chosen = self.volume.chosen.data()
        cdef double sign = -1 if chosen[site] else 1
        cdef int other
        surplus += sign * cover.capacity[site]
        gap -= sign * reduced_cost[site]
        if surplus >= 0 and gap > 0:
            return True
        for other in range(cover.span.first_site, cover.span.end_site):
            if ((self.volume.state[other] == FREE) & (chosen[other] != chosen[site])
                    & (surplus >= sign * cover.capacity[other])
                    & (gap > -sign * reduced_cost[other])):
                return True
        return False
