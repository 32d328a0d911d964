from .path cimport Path


cdef enum NodeOutcome:
    PRUNED      # nothing here beats the cutoff
    FIXED       # sites were fixed, so the node must be reduced and bounded again
    UNDECIDED
    SOLVED      # the node's open sites are a solution that beats the cutoff


cdef class DepthFirstSearch:
    cdef Path path
    cdef int top                        # the depth of the node in hand
    cdef bint is_constrained            # whether site rules rule out some k of its candidates
    cdef double total                   # its bound of path.pxd, raised by what rounding can take
    cdef double cutoff
    cdef readonly double pruned_bound   # the best bound of all that was pruned or fixed away
    cdef readonly long long nodes

    cdef void _start(self, const signed char* state, const float* multiplier,
                     double bound) noexcept nogil
    cdef bint _search(self, long long work, long long nodes) noexcept nogil
    cdef list _open_nodes(self)

    cdef NodeOutcome _reduce(self, int source) noexcept nogil
    cdef NodeOutcome _complete(self) noexcept nogil
    cdef bint _fix_by_loss(self) noexcept nogil
    cdef bint _can_prune(self, double bound) noexcept nogil
