cimport cython

from .levels cimport Levels
from .shares cimport Charged, Shares


cdef enum Verdict:
    DISCARD     # nothing here beats the cutoff
    NARROW      # sites were fixed: build the level again
    BRANCH
    SOLVED      # a solution beats the cutoff; the level's open sites are that solution


@cython.final
cdef class Dive:
    # Invariant: levels 1 .. top are disjoint subproblems. Together they hold every solution
    # below the starting node that is worth more than `discarded`, or one as good.

    cdef Levels levels
    cdef Shares shares
    cdef double[::1] bound          # (depth,)
    cdef int top
    cdef double cutoff
    cdef double rounding            # the relative error that a bound's sums can reach
    cdef readonly double discarded
    cdef readonly long long nodes

    cdef bint _search(self, long long work, long long nodes) noexcept nogil
    cdef Verdict _evaluate(self, int source) noexcept nogil
    cdef Verdict _complete(self) noexcept nogil
    cdef bint _fix_by_loss(self, double total) noexcept nogil
    cdef Verdict _ascend(self, double total) noexcept nogil
    cdef int _fix_by_charge(self, double bound, Charged charged) noexcept nogil
    cdef bint _rules_out(self, double bound) noexcept nogil
    cdef bint _branch(self) noexcept nogil
