cimport cython
from libcpp.vector cimport vector

from .depth_first cimport DepthFirstSearch
from .node_rules cimport NodeRules


@cython.final
cdef class RuledSearch(DepthFirstSearch):
    cdef NodeRules rules
    cdef vector[double] shared_loss     # (sites,) workspace of `_list_similar`
    cdef vector[int] similar            # (sites,) its answer

    cdef int _least_loss(self) noexcept nogil
    cdef int _list_similar(self, int site) noexcept nogil
    cdef void _compute_shared_loss(self, int site) noexcept nogil
