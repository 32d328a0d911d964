cimport cython
from libcpp.vector cimport vector

from .depth_first cimport DepthFirstSearch, NodeOutcome
from .dual_bound cimport SmallestCharges
from .node_rules cimport NodeRules
from .priced_bound cimport PricedBound


@cython.final
cdef class RuledSearch(DepthFirstSearch):
    # Invariant: the nodes at depths 1 .. top are disjoint subproblems. Together they hold every
    # solution below the starting node that is worth more than `pruned_bound`, or one as good.

    cdef NodeRules rules
    cdef PricedBound dual
    cdef double[::1] bound              # (max_depth,) each node's upper bound
    cdef vector[double] shared_loss     # (sites,) workspace of `_list_similar`
    cdef vector[int] similar            # (sites,) its answer

    cdef object _saved_state(self, int depth)
    cdef NodeOutcome _evaluate(self, int source) noexcept nogil
    cdef NodeOutcome _ascend(self) noexcept nogil
    cdef int _fix_by_charge(self, double bound, SmallestCharges smallest) noexcept nogil
    cdef bint _branch(self) noexcept nogil
    cdef void _push_child(self) noexcept nogil
    cdef int _choose_site(self) noexcept nogil
    cdef int _least_loss(self) noexcept nogil
    cdef int _list_similar(self, int site) noexcept nogil
    cdef void _compute_shared_loss(self, int site) noexcept nogil
