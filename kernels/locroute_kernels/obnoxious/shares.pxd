cimport cython

from .levels cimport Levels


cdef struct Charged:
    double least    # the k smallest charges, summed: no k candidates lose less
    double last     # the k-th smallest charge
    double next     # the (k + 1)-th


@cython.final
cdef class Shares:
    cdef Levels levels
    cdef float[:, ::1] weight       # (depth, sites) positive; any values give a valid bound
    cdef double[::1] scaled         # (sites,) the weights in use
    cdef double[::1] charge         # (sites,) of the level evaluated last
    cdef double[::1] scratch        # (sites,)

    cdef Charged evaluate(self, int level) noexcept nogil
    cdef void reweigh(self, int level, Charged charged) noexcept nogil
    cdef double _rescale(self, int level) noexcept nogil
    cdef void _charge(self, int level, double heaviest) noexcept nogil
