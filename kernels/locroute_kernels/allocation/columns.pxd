from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..plane.polygon cimport Point
from .layout cimport Bench, Data
from .master cimport Entry, Master
from .pricing cimport Box, Priced, Pricer


cdef struct Site:
    # A location that one facility has been tried at.
    int facility
    Point at
    int used                    # the last round in which it was of use


cdef struct Plan:
    # A column that outlives its master problem.
    int facility
    Point at
    vector[Entry] entries


cdef struct Generator:
    # Column generation at one node. The master's costs are in parts of `unit`, and its entries
    # in parts of a demand. Its duals stay within `radius` of the best prices so far.
    const Data* data
    vector[Box] boxes           # (facilities,)
    Master master
    Pricer pricer
    Bench bench
    vector[Site] sites
    vector[double] rates        # (sites, customers)
    vector[Priced] least        # (facilities,) at the latest prices
    vector[double] centre       # (customers,) prices
    double centre_value, radius
    double unit, cutoff
    double finest               # the least difference in value that is worth pursuing
    double bound                # valid for these boxes
    int rounds


# `boxes`, `centre` and the pricer's bounds must be set.
# `objective` is the best solution's, and is positive.
cdef int begin(Generator* generator, const vector[Plan]* plans, double objective,
               double cutoff) except -1 nogil
# 0 once the bound has reached the cutoff, or plainly will not.
cdef int play_round(Generator* generator) except -1 nogil
# What these entries of the master cost from a location.
cdef double cost_from(const Data* data, int facility, const vector[Entry]* entries,
                      Point at) noexcept nogil
# Moves `at` to their best location.
cdef int centre_entries(Generator* generator, int facility, const vector[Entry]* entries,
                        Point* at) except -1 nogil


cdef inline int64_t work_of(const Generator* generator) noexcept nogil:
    return generator.master.work + generator.pricer.work + generator.bench.work
