# Arithmetic on arrays of doubles.

from .control cimport cloned_int


cdef inline cloned_int add_multiple(double* sums, double factor, const double* terms,
                                    Py_ssize_t count) noexcept nogil:
    """Add `factor` times `terms` (count,) to `sums` (count,)."""
    cdef Py_ssize_t t
    for t in range(count):
        sums[t] += factor * terms[t]
    return 0
