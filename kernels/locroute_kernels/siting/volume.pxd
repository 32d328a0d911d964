cimport cython
from libcpp.vector cimport vector

from .network cimport Network
from .relaxation cimport Relaxation


@cython.final
cdef class VolumeAlgorithm:
    cdef Network network
    cdef Relaxation relaxation
    cdef vector[signed char] state      # (sites,)

    # The best point so far:
    cdef readonly double bound
    cdef vector[double] price           # (prices,)
    cdef vector[double] reduced_cost    # (sites,)

    cdef vector[double] direction       # (prices,) the running average of the subgradients
    cdef vector[double] opening         # (sites,) that of the relaxation's y: a fractional solution
    cdef vector[double] scale           # (prices,) scales the steps; for a row it is 1 / its amount
    cdef vector[double] trial           # (prices,) the prices to evaluate next
    cdef readonly double step_size      # the part of Polyak's step to take
    cdef double overshoot               # the target passes the cutoff by this part of the bound
    cdef double max_weight              # the largest weight of a new point in the averages
    cdef int failures, patience         # steps without a gain, and how many shrink the step size

    cdef int renew_road_limits(self) except -1
    cdef int restart(self, double max_weight, int patience) except -1 nogil
    cdef int iterate(self, int steps, double cutoff) except -1 nogil
    cdef bint _set_trial_prices(self, double cutoff) noexcept nogil
    cdef double _update_averages(self) noexcept nogil
