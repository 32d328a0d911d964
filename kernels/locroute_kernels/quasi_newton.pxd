cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef class ConcaveFunction:
    cdef readonly int64_t work

    # Returns the value at `point`. Output: `gradient`, of the same shape.
    cdef double evaluate(self, const double* point, double* gradient) except? -1e300 nogil


@cython.final
cdef class QuasiNewton:
    cdef ConcaveFunction function
    cdef Py_ssize_t size
    cdef const double[::1] scale        # (size,) a guess at the diagonal of the inverse Hessian
    cdef readonly double value
    cdef readonly int steps
    cdef vector[double] at, gradient                        # (size,)
    cdef vector[double] direction, trial, trial_gradient    # (size,) workspace

    # The last steps s and the falls y of the gradient along them, in a ring:
    cdef vector[double] moves, falls    # (MEMORY, size)
    cdef vector[double] curvature       # (MEMORY,) s . y
    cdef int stored                     # the number of pairs so far
    cdef double stretch                 # the factor on `scale` that fits the last pair

    cdef int _step(self) except -1 nogil
    cdef void _find_direction(self) noexcept nogil
    cdef void _remember_step(self) noexcept nogil
