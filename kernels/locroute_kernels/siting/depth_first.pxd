from libcpp.vector cimport vector

from ..rules.propagation cimport Propagator
from .cover cimport Cover
from .flows cimport Flows
from .limits cimport Limits
from .network cimport Network
from .probing cimport Prober
from .pseudocosts cimport Branching, Pseudocosts
from .volume cimport VolumeAlgorithm


cdef enum NodeOutcome:
    PRUNED      # nothing here beats the cutoff
    BRANCH
    LEAF        # every site is fixed, and the caller must find the best flows


cdef struct Notes:
    # They follow a node's prices, in the same array.
    Branching branching
    Limits limits
    double snapshot     # where a subclass keeps its parent's LP, or 0


cdef struct Effort:
    int first_steps     # the volume algorithm takes this many steps at every node,
    int most_rounds     # and then up to this many rounds of further steps,
    double patience     # while this many rounds like the last would prune the node


cdef class DepthFirstSearch:
    # Invariant: the nodes 0 .. top are disjoint subproblems. Together they hold every solution
    # below the starting node that costs less than `pruned_bound`.

    cdef Network network
    cdef VolumeAlgorithm volume
    cdef Effort effort
    cdef Flows flows
    cdef Pseudocosts pseudocosts
    cdef Prober prober
    cdef Propagator propagator

    # The stack of open nodes:
    cdef signed char[:, ::1] state      # (MAX_DEPTH, sites, or what a subclass keeps)
    cdef double[:, ::1] price           # (MAX_DEPTH, prices and Notes)
    cdef double[::1] bound              # (MAX_DEPTH,) each node's lower bound
    cdef int top
    cdef double cutoff
    cdef public double wide_gap         # a node with a wider one gets a longer ascent
    cdef public double plunge_bound     # a search ends soon after it has met a bound above this

    cdef vector[double] disposal_opening    # (sites,) workspace
    cdef vector[signed char] rounded    # (sites,) what the covering knapsacks open, as a state
    cdef vector[signed char] found      # (sites,) the best such state that beat the cutoff
    cdef double found_value
    cdef readonly double pruned_bound   # the least bound of all that was pruned or fixed away
    cdef readonly long long nodes

    cdef int _search(self, long long work, long long nodes) except -1 nogil
    cdef int _evaluate(self) except -1 nogil
    cdef bint _propagate(self, signed char* state) noexcept nogil
    cdef bint _has_road_limits(self) noexcept nogil
    cdef bint _is_found_feasible(self) noexcept nogil
    cdef double _gain(self, double before, double after) noexcept nogil
    cdef Notes* _notes_of(self, int node) noexcept nogil
    cdef bint _raise_bound(self) except -1 nogil
    cdef bint _limit_unmet(self) noexcept nogil
    cdef int _ascend(self) except -1 nogil
    cdef int _prune_by_flows(self) except -1 nogil
    cdef int _probe(self) except -1 nogil
    cdef bint _is_rounding_due(self) noexcept nogil
    cdef int _round(self) except -1 nogil
    cdef int _round_disposal(self, Cover cover) except -1 nogil
    cdef bint _can_prune(self, double bound) noexcept nogil
    cdef int _free_sites(self) noexcept nogil
    cdef int _branch(self) except -1 nogil
    cdef bint _branch_on_count(self, int echelon) noexcept nogil
    cdef void _push_child(self, int variable, bint goes_up, double value) noexcept nogil
