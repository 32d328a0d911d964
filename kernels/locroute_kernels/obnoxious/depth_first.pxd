from .dual_bound cimport DualBound, SmallestCharges
from .path cimport Path


cdef enum NodeOutcome:
    PRUNED      # nothing here beats the cutoff
    FIXED       # sites were fixed, so the node must be reduced and bounded again
    BRANCH
    SOLVED      # the node's open sites are a solution that beats the cutoff


cdef class DepthFirstSearch:
    # Invariant: the nodes at depths 1 .. top are disjoint subproblems. Together they hold every
    # solution below the starting node that is worth more than `pruned_bound`, or one as good.

    cdef Path path
    cdef DualBound dual
    cdef double[::1] bound              # (max_depth,) each node's upper bound
    cdef int top
    cdef bint is_constrained            # whether site rules rule out some k of the top's candidates
    cdef double cutoff
    cdef double rounding                # the relative error that a bound's sums can reach
    cdef readonly double pruned_bound   # the best bound of all that was pruned or fixed away
    cdef readonly long long nodes

    cdef void _load(self, const signed char* state) noexcept nogil
    cdef object _saved_state(self, int depth)
    cdef bint _search(self, long long work, long long nodes) noexcept nogil
    cdef NodeOutcome _evaluate(self, int source) noexcept nogil
    cdef NodeOutcome _complete(self) noexcept nogil
    cdef bint _fix_by_loss(self, double total) noexcept nogil
    cdef NodeOutcome _ascend(self, double total) noexcept nogil
    cdef int _fix_by_charge(self, double bound, SmallestCharges smallest) noexcept nogil
    cdef bint _can_prune(self, double bound) noexcept nogil
    cdef bint _branch(self) noexcept nogil
    cdef int _choose_site(self) noexcept nogil
    cdef void _push_child(self) noexcept nogil
