from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..plane.polygon cimport Box, Point
from .alternation cimport Workspace, Data
from .boxes cimport BestLocation, BoxSearch
from .master cimport Entry, Master
from .pricing cimport Pricer


cdef struct Location:
    # A point at which one facility has been tried.
    int facility
    Point at
    int used                        # the last round in which it gave or had a useful column


cdef struct StoredColumn:
    # A column that a node passes on to its children.
    int facility
    Point at
    vector[Entry] entries


cdef struct ColumnGeneration:
    # The state at one node. The master's costs are divided by `unit`, and its entries by their
    # customers' demands.
    const Data* data
    vector[Box] boxes               # (facilities,) where each may stand
    Master master
    Pricer pricer
    BoxSearch search
    Workspace space
    vector[Location] locations
    vector[double] rates            # (locations, customers) the cost of shipping one unit
    vector[BestLocation] least      # (facilities,) the best known, at the latest prices
    vector[double] centre           # (customers,) the stability centre: the best prices so far
    double centre_value, radius     # the estimate of L there, and how far the duals may stray
    double unit, cutoff
    double resolution               # the least difference in value that is worth pursuing
    double bound                    # the best L so far, which is valid for these boxes
    int rounds


# Starts a node with these columns. `boxes`, `centre` and the pricer's bounds must be set.
# `objective` is the incumbent's, and is positive.
cdef int begin(ColumnGeneration* generator, const vector[StoredColumn]* columns, double objective,
               double cutoff) except -1 nogil
# Solves the master and prices once. Returns 0 once the bound has reached the cutoff, or plainly
# will not.
cdef int run_round(ColumnGeneration* generator) except -1 nogil
# Returns the cost of shipping these entries of the master from the point `at`.
cdef double cost_from(const Data* data, int facility, const vector[Entry]* entries,
                      Point at) noexcept nogil
# In and out: `at`, which becomes the best location for these entries; on the globe, a local
# optimum. It is left as it is if they ship nothing, or if the facility is pinned.
cdef int locate_entries(ColumnGeneration* generator, int facility, const vector[Entry]* entries,
                        Point* at) except -1 nogil


cdef inline int64_t work_of(const ColumnGeneration* generator) noexcept nogil:
    return generator.master.work + generator.pricer.work + generator.space.work
