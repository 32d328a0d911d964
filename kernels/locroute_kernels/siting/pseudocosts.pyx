"""Pseudocosts for branching: what opening or closing each site has added to the bound so far."""

cimport cython

cdef double PRIOR = 0.1     # a branch starts as if seen over this distance, at twice the mean gain


@cython.final
cdef class Pseudocosts:
    def __init__(self, int sites):
        self.gain_sum.resize(2 * sites)
        self.distance_sum.resize(2 * sites)

    cdef void record(self, Branching* branching, double gain) noexcept nogil:
        """Record the gain in bound that a branching brought, and mark it as recorded."""
        if branching.branch >= 0:
            self.gain_sum[<int>branching.branch] += max(gain, 0)
            self.distance_sum[<int>branching.branch] += branching.distance
            self.total_gain += max(gain, 0)
            self.total_distance += branching.distance
            branching.branch = -1

    cdef double experience(self, int site) noexcept nogil:
        """Return the distance over which the less known of a site's branches has been seen."""
        return min(self.distance_sum[2 * site], self.distance_sum[2 * site + 1])

    cdef double score(self, int site, double opening) noexcept nogil:
        """Return the product of the gains to expect from closing the site and from opening it."""
        cdef double down = self._pseudocost(2 * site), up = self._pseudocost(2 * site + 1)
        return down * up * (opening * (1 - opening) + 1e-4)

    cdef inline double _pseudocost(self, int branch) noexcept nogil:
        """Return a branch's gain for a unit of distance, relative to the mean of all branches.

            pseudocost = (gain_sum / mean + 2 * PRIOR) / (distance_sum + PRIOR),
            mean = total_gain / total_distance.
        """
        if self.total_gain == 0:
            return 1
        cdef double relative_gain = self.gain_sum[branch] * self.total_distance / self.total_gain
        return (relative_gain + 2 * PRIOR) / (self.distance_sum[branch] + PRIOR)
