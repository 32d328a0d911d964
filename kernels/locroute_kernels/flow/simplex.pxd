from libc.stdint cimport int64_t

from ..control cimport Deadline
from .problem cimport Simplex


cdef int resize(Simplex* simplex, int customers, int sites, bint bounded) except -1 nogil
cdef bint scan_costs(Simplex* simplex) noexcept nogil
cdef int64_t optimise(Simplex* simplex, Deadline* deadline) except -1 nogil
cdef bint has_costly_rounding_flow(const Simplex* simplex) noexcept nogil
cdef bint has_costly_trace(const Simplex* simplex, double trace) noexcept nogil
