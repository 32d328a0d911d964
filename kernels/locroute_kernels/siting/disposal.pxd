cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .network cimport Network


@cython.final
cdef class Disposal:
    # The rows are slots for plants, and the columns are slots for disposal sites: see flows.pxd.

    cdef Network network
    cdef int rows, columns
    cdef vector[double] waste           # (rows,) input: what each plant makes
    cdef vector[double] flow            # (rows, columns) output
    cdef vector[double] cost, capacity, dual
    cdef vector[int64_t] basis
    cdef long long work

    cdef int resize(self, int rows, int columns) except -1 nogil
    # Returns the least cost, or infinity. Input: `site` (rows + columns,), -1 for an empty slot.
    cdef double solve(self, const int* site) except? -1 nogil

    cdef inline double price(self, int column) noexcept nogil:
        """Return the dual of a disposal site's capacity."""
        return -self.dual[self.rows + column]
