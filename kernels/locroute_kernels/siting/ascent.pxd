cimport cython
from libcpp.vector cimport vector

from .network cimport Network
from .relaxation cimport Relaxation


@cython.final
cdef class Ascent:
    cdef Network network
    cdef Relaxation relaxation
    cdef vector[signed char] state      # (sites,)

    # The best point so far:
    cdef readonly double bound
    cdef vector[double] price           # (prices,)
    cdef vector[double] net             # (sites,)

    cdef vector[double] direction       # (prices,) the running mean of the residuals
    cdef vector[double] opening         # (sites,) and of the openings: nearly an LP's solution
    cdef vector[double] mobility        # (prices,) scales the steps: 1 over a row's amount
    cdef vector[double] trial           # (prices,)
    cdef readonly double stride
    cdef double memory                  # the weight of a new residual in the means
    cdef int failures, patience

    cdef int begin(self, double memory, int patience) except -1 nogil
    cdef int climb(self, int steps, double cutoff) except -1 nogil
    cdef bint _aim(self, double cutoff) noexcept nogil
    cdef double _blend(self) noexcept nogil
