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
    cdef double value                   # L
    cdef double without_covers          # see relaxation.pxd
    cdef vector[double] price           # (prices,)
    cdef vector[double] reduced_cost    # (sites,)

    # What `round_covers` has made of it:
    cdef readonly double bound          # the best since the restart
    cdef double[2] cover_value
    cdef vector[double] chosen          # (sites,) 1 for the sites that the covers open, or else 0

    cdef vector[double] direction       # (prices,) the running average of the subgradients
    cdef vector[double] opening         # (sites,) that of the relaxation's y: a fractional solution
    cdef vector[double] scale           # (prices,) scales the steps; for a row it is 1 / its amount
    cdef vector[double] trial           # (prices,) the prices to evaluate next
    cdef readonly double step_size      # the part of Polyak's step to take
    cdef double first_stride            # see `_learn_first_stride`
    cdef double stride                  # of the last step, or 0 before the first
    cdef double best_stride, best_gain  # of the step that has gained most since the restart
    cdef double overshoot               # the target passes the cutoff by this part of the bound
    cdef double max_weight              # the largest weight of a new point in the averages
    cdef int failures, patience         # steps without a gain, and how many shrink the step size

    cdef int renew_road_limits(self) except -1
    cdef int restart(self, double max_weight, int patience) except -1 nogil
    cdef int iterate(self, int steps, double cutoff) except -1 nogil
    cdef int round_covers(self, double cutoff) except -1 nogil
    cdef double _to_target(self, double cutoff) noexcept nogil
    cdef void _learn_first_stride(self) noexcept nogil
    cdef void _keep(self, double value) noexcept nogil
    cdef bint _set_trial_prices(self, double cutoff) noexcept nogil
    cdef double _update_averages(self) noexcept nogil
