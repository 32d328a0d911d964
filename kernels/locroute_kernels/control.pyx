"""Time limits and Ctrl-C inside kernels."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY


cdef extern from *:
    """
    #include <chrono>
    static double locroute_now() {
        auto since = std::chrono::steady_clock::now().time_since_epoch();
        return std::chrono::duration<double>(since).count();
    }
    """
    double now "locroute_now"() noexcept nogil

cdef double POLL_SECONDS = 0.1


cdef Deadline deadline_in(double seconds, bint interruptible) noexcept nogil:
    """Code called from Numba must not be interruptible: it cannot pass the exception on."""
    cdef double start = now()
    return Deadline(start + seconds, start + POLL_SECONDS if interruptible else INFINITY)


cdef int expired(Deadline* deadline) except -1 nogil:
    cdef double time = now()
    if time >= deadline.next_poll:
        deadline.next_poll = time + POLL_SECONDS
        with gil:
            PyErr_CheckSignals()
    return time >= deadline.at
