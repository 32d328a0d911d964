cimport cython
from libcpp.vector cimport vector

from .cover cimport Cover
from .volume cimport VolumeAlgorithm


@cython.final
cdef class Prober:
    cdef VolumeAlgorithm volume
    cdef vector[double] ignored     # (sites,) what a probe opens, where only its value counts

    # Fixes sites in the volume algorithm's state, after its `round_covers`, and returns how many.
    # In and out: `least`, which falls to the least bound of what that has cut off.
    cdef int probe(self, double cutoff, double* least) except -1 nogil
    cdef int _probe(self, Cover cover, double value, double cutoff, double* least) except -1 nogil
    cdef bint _has_cheap_exchange(self, Cover cover, int site, double surplus,
                                  double gap) noexcept nogil
