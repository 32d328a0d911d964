cimport cython
from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..rules.propagation cimport Propagator
from ..rules.rows cimport RuleRows
from .conflicts cimport Conflicts
from .path cimport Path


cdef enum:
    MOST_GROUPS = 100   # so that a site's state and its group fit one byte together


cdef struct LiveRow:
    # What is left of a row at a node:  sum_j weight_j y_j <= limit  over its free sites.
    Py_ssize_t begin    # where those start in `site` and `weight`
    int size
    int needed          # at least this many of them must open; 0 for an upper limit
    bint needs_any_one  # whether any one of them meets the row. It then has no weights or limit.
    double limit


@cython.final
cdef class NodeRules:
    # A *group* is a set of free sites of which a branching has decided that at least one opens.
    # A node's groups are disjoint. A row is *live* while some k candidates could break it, and a
    # *cover* is a group or a live lower limit. Rows that are cliques are left to `conflicts`.

    cdef Path path
    cdef RuleRows rows
    cdef Conflicts conflicts
    cdef Propagator propagator
    cdef vector[int] other_rows             # those that are not cliques
    cdef vector[unsigned char] is_plain     # (rows,) whether it says "at least one of these"
    cdef int[::1] mark                      # (max_depth,) the part of the trail that a node shares
    cdef signed char[:, ::1] group          # (max_depth, sites) from 1 on, or 0 for none

    # Of the node that was propagated last:
    cdef int to_open                        # k
    cdef bint has_conflicts
    cdef int live_count, cover_count
    cdef vector[LiveRow] live
    cdef vector[int] site
    cdef vector[double] weight              # in [-1, 1]
    cdef vector[pair[int, int]] covers      # (size - needed, index in `live`), in rising order
    cdef int disjoint_need                  # the sites that some disjoint covers need between them

    cdef vector[int64_t] remaining          # (rows,) the limit, less the weight of the open sites
    cdef vector[int] hits                   # (sites,) workspace

    cdef void restart(self) noexcept nogil
    cdef void copy_to_child(self, int depth) noexcept nogil
    cdef int unused_group(self, int depth) noexcept nogil
    cdef bint propagate(self, int depth) noexcept nogil
    cdef bint _propagate_rows(self, int* state, int depth) noexcept nogil
    cdef bint _list_groups(self, const int* state, signed char* group) noexcept nogil
    cdef void _list_rows(self, const int* state) noexcept nogil
    cdef void _list_plain_cover(self, const int* state, int row) noexcept nogil
    cdef void _list_row(self, const int* state, int row) noexcept nogil
    cdef Py_ssize_t _end(self) noexcept nogil
    cdef void _add(self, LiveRow row) noexcept nogil
    cdef int _fix_by_covers(self, int* state) noexcept nogil
    cdef int _fix_by_counting(self, int* state) noexcept nogil
    cdef void _set_counters(self) noexcept nogil
