"""What opening or closing each site has added to the bound so far: a guide for branching."""

cimport cython

cdef double PRIOR = 0.1     # a side counts as seen over this distance, at twice the mean rate


@cython.final
cdef class Pseudocosts:
    def __init__(self, int sites):
        self.gained.resize(2 * sites)
        self.moved.resize(2 * sites)

    cdef void learn(self, Branching* branching, double gain) noexcept nogil:
        if branching.side >= 0:
            self.gained[<int>branching.side] += max(gain, 0)
            self.moved[<int>branching.side] += branching.distance
            self.all_gained += max(gain, 0)
            self.all_moved += branching.distance
            branching.side = -1

    cdef double score(self, int site, double opening) noexcept nogil:
        """The product of the gains to expect on the two sides."""
        return self._rate(2 * site) * self._rate(2 * site + 1) * (opening * (1 - opening) + 1e-4)

    cdef inline double _rate(self, int side) noexcept nogil:
        """Relative to the mean."""
        if self.all_gained == 0:
            return 1
        cdef double own = self.gained[side] * self.all_moved / self.all_gained
        return (own + 2 * PRIOR) / (self.moved[side] + PRIOR)
