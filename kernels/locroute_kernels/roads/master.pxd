cimport cython
from libcpp.vector cimport vector

from ..siting.limits cimport Limits
from ..siting.network cimport Network
from .tableau cimport Entry, Tableau


cdef struct Path:
    int customer, site
    int variable
    double cost             # of the customer's whole amount
    vector[double] load     # (road limits,) of that amount


cdef struct Snapshot:
    # All of a master that changes.
    long long serial
    Tableau lp
    vector[Path] paths
    vector[int] link, limit
    double penalty


@cython.final
cdef class PathMaster:
    cdef Network network
    cdef Tableau lp
    cdef double unit                # the cost that is 1 in the LP
    cdef double penalty             # on the artificial variables, in the LP's units
    cdef vector[Path] paths
    cdef vector[double] arc_load    # (arcs, road limits) b

    # The LP's variables. A constraint that is left out for now has -1.
    cdef vector[int] opening, capacity      # (sites,)
    cdef vector[int] demand                 # (customers,)
    cdef vector[int] artificial             # (customers + 1,)
    cdef vector[int] link                   # (customers, sites)
    cdef vector[int] limit                  # the side constraints, the rules and the road limits
    cdef int fewest, most

    cdef vector[Snapshot] snapshots         # a ring of the latest ones
    cdef long long serial                   # of the last one saved
    cdef long long restored                 # the one that the master equals, or 0

    cdef vector[Entry] entries              # workspace
    cdef vector[double] activity

    cdef int build(self) except -1 nogil
    # Returns a serial number, from 1 on. Restoring does nothing if that snapshot is gone.
    cdef long long save(self) except -1 nogil
    cdef int restore(self, long long serial) except -1 nogil
    cdef int restrict_to(self, const signed char* state, const Limits* limits) except -1 nogil
    cdef bint solve(self) noexcept nogil
    cdef double value(self) noexcept nogil
    cdef double opening_of(self, int site) noexcept nogil
    cdef bint is_feasible(self, const Tableau* lp) noexcept nogil
    cdef bint raise_penalty(self) noexcept nogil
    cdef void write_prices(self, double* price) noexcept nogil
    cdef int add_paths(self, const signed char* state) except -1 nogil
    cdef int add_violated_rows(self) except -1 nogil
    cdef int drop_idle(self) except -1 nogil

    cdef int _add_count(self, double sign) except -1 nogil
    cdef int _find_excess(self) except -1 nogil
    cdef int _drop_if_slack(self, int* row) except -1 nogil
    cdef int _add_path(self, int customer, int site) except -1 nogil
    cdef int _enter_path(self, Path* path) except -1 nogil
    cdef int _add_limit(self, int limit) except -1 nogil
    cdef int _add_link(self, int customer, int site) except -1 nogil
    cdef int _list_limit(self, int limit, double* bound) except -1 nogil
