cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .rows cimport RuleRows


@cython.final
cdef class Propagator:
    # A row's *slack* is what is left of its limit if every free site goes the way that suits it:
    #
    #   slack_r = b_r - (the sum of a_rj over the open sites) - sum over the free ones min(a_rj, 0).
    #
    # Invariant, after `load` or `fix` has returned True: no slack is negative, and no free site has
    # |a_rj| > slack_r. After `fix` has returned False, call `undo` or `load` before anything else.

    cdef RuleRows rows
    cdef vector[signed char] state      # (sites,) OPEN, CLOSED or FREE
    cdef vector[int64_t] slack          # (rows,)
    cdef vector[int] trail              # (sites,) the sites fixed since `load`, in order
    cdef int fixed                      # their number, which is also the mark that `undo` takes
    cdef int applied                    # how many of them the slacks include
    cdef long long work

    cdef bint load(self, const signed char* state) noexcept nogil
    cdef bint propagate(self, signed char* state) noexcept nogil
    cdef bint fix(self, int site, signed char value) noexcept nogil
    cdef void undo(self, int mark) noexcept nogil
    cdef bint _apply_trail(self) noexcept nogil
    cdef void _fix_implied(self, int row) noexcept nogil
    cdef void _push(self, int site, signed char value) noexcept nogil
