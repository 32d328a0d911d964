from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..plane.polygon cimport Point
from ..plane.weber cimport WeberSpace


cdef struct Data:
    # Checked by the caller: demands and supplies are positive, and the supplies are enough.
    int customers, facilities
    const Point* points
    const double* demand
    const double* supply
    const double* unit_cost     # (customers, facilities)
    double norm
    bint is_uncapacitated


cdef class Instance:
    cdef Data data
    cdef object arrays          # keeps them alive


cdef struct Layout:
    # After `allocate` and `improve`, `flow` is optimal for `at`, and `value` is its cost.
    vector[Point] at
    vector[double] rate, flow   # (customers, facilities); a rate is the cost of one unit
    vector[int64_t] basis
    vector[int] owner           # without capacities, each customer's facility
    vector[unsigned char] moved     # its rates are out of date
    vector[unsigned char] stale     # its location may not be the best for its flows
    double value
    int stalls                  # steps in a row that gained nothing


cdef struct Bench:
    # Workspace, and the count of work.
    WeberSpace weber
    vector[Point] points
    vector[double] weight, flow, dual
    vector[int] movers
    const double* lower         # bounds on the flows, or NULL
    const double* upper
    int64_t work


cdef int clear(const Data* data, Layout* layout) except -1 nogil
cdef void place(Layout* layout, int facility, Point at) noexcept nogil
# 0 if the bounds leave no flow.
cdef int allocate(const Data* data, Layout* layout, Bench* bench) except -1 nogil
# One step of Cooper's heuristic. 0 if it has come to rest.
cdef int improve(const Data* data, Layout* layout, Bench* bench) except -1 nogil
# Moves `at` to the best place for bench.points and bench.weight, unless they are empty.
cdef int centre(const Data* data, Bench* bench, Point* at) except -1 nogil
cdef tuple arrays_of(const Data* data, const Layout* layout)
