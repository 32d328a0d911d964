cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .completion cimport CompletionBound


cdef struct Label:
    # The cheapest known path from the depot through a set of customers to the last of them.
    uint64_t visited
    double cost         # reduced
    double estimate     # that plus the completion bound, or a guess at the rest
    double load
    int last, room      # room: in the units of the completion bound


cdef struct Tour:
    uint64_t visited
    double cost     # reduced


@cython.final
cdef class TourEnumerator:
    cdef CompletionBound completion
    cdef const double[::1] demand   # (customers,) whole numbers
    cdef double capacity
    cdef vector[double] price       # (customers,)
    cdef bint is_bounded            # the completion bound is prepared for these prices

    cdef vector[Label] paths, longer    # the labels of one length, and of the next
    cdef vector[int] slot               # a hash table into `longer`
    cdef double beam_cutoff             # in a beam, the estimate that a path must beat
    cdef vector[Tour] tours

    cdef int _list(self, double limit, size_t most, bint is_beam) except -1 nogil
    cdef int _extend(self, Label label, double limit) except -1 nogil
    cdef int _trim_beam(self, size_t most) except -1 nogil
    cdef int _index(self, size_t slots) except -1 nogil
    cdef int _add(self, Label label) except -1 nogil
    cdef size_t _find(self, uint64_t visited, int last) noexcept nogil
