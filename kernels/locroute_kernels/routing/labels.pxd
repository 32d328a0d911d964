cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .completion cimport CompletionBound


cdef struct Label:
    # The cheapest known path from the depot through a set of customers to the last of them,
    # among those that take no longer.
    uint64_t visited
    double cost         # reduced
    double estimate     # that plus the completion bound, or a guess at the rest
    double load, time
    int last, room      # room: in the units of the completion bound


cdef struct Tour:
    uint64_t visited
    double cost     # reduced


@cython.final
cdef class TourEnumerator:
    cdef CompletionBound completion
    cdef const double[::1] demand   # (customers,) whole numbers
    cdef double capacity
    cdef uint64_t eligible          # the customers whom paths may visit

    cdef bint is_timed              # without a limit on the duration, every label's time is 0
    cdef const double[:, ::1] time  # like the distances; whole numbers, with the services
    cdef const double[::1] latest   # (customers,) the last time at which a path may be at each
    cdef double max_duration
    cdef CompletionBound in_time    # the completion bound whose resource is time
    cdef double time_unit           # that resource's unit, a power of two

    cdef vector[double] price       # (customers,)
    cdef bint is_bounded            # the completion bound is prepared for these prices

    cdef vector[Label] paths, longer    # the labels of one length, and of the next
    cdef vector[int] slot               # a hash table into `longer`
    cdef double beam_cutoff             # in a beam, the estimate that a path must beat
    cdef vector[Tour] tours

    cdef Label _start(self) noexcept nogil
    cdef int _clear_longer(self) except -1 nogil
    cdef double _tour_cost(self, const Label* label) noexcept nogil
    cdef int _list(self, double limit, size_t most, bint is_beam) except -1 nogil
    cdef int _extend(self, Label label, double limit) except -1 nogil
    cdef int _trim_beam(self, size_t most) except -1 nogil
    cdef int _index(self, size_t slots) except -1 nogil
    cdef int _add(self, Label label) except -1 nogil
    cdef size_t _first_slot(self, const Label* label) noexcept nogil
