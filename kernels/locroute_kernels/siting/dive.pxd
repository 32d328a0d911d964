cimport cython
from libcpp.vector cimport vector

from .ascent cimport Ascent
from .flows cimport Flows
from .network cimport Network, Tier
from .pseudocosts cimport Branching, Pseudocosts


cdef enum Verdict:
    DISCARD
    BRANCH
    UNSETTLED   # every site is decided, and the caller must find the flows


@cython.final
cdef class Dive:
    # Invariant: nodes 0 .. top are disjoint. Together they hold every solution below the
    # starting node that costs less than `discarded`.

    cdef Network network
    cdef Ascent ascent
    cdef Flows flows
    cdef Pseudocosts pseudocosts

    cdef signed char[:, ::1] state      # (depth, sites)
    cdef double[:, ::1] price           # (depth, prices + 2) the last two are a Branching
    cdef double[::1] bound              # (depth,)
    cdef int top
    cdef double cutoff

    cdef vector[signed char] rounded, found     # (sites,)
    cdef vector[unsigned char] chosen, ignored  # (sites,) workspace
    cdef double found_value
    cdef readonly double discarded
    cdef readonly long long nodes

    cdef int _search(self, long long work, long long nodes) except -1 nogil
    cdef int _evaluate(self) except -1 nogil
    cdef bint _has_limits(self) noexcept nogil
    cdef Branching* _origin(self, int node) noexcept nogil
    cdef int _ascend(self) except -1 nogil
    cdef int _flows_rule_out(self) except -1 nogil
    cdef int _probe(self, int level) except -1 nogil
    cdef int _round(self) except -1 nogil
    cdef bint _rules_out(self, double bound) noexcept nogil
    cdef int _free_sites(self) noexcept nogil
    cdef void _branch(self) noexcept nogil
    cdef bint _has_exchange(self, Tier tier, int site, double spare, double gap) noexcept nogil
