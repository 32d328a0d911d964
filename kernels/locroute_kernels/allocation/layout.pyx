"""Cooper's alternating heuristic: the best flows for the locations, and then the reverse."""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcpy

from ..control cimport SOLVED
from ..flow.transport cimport Transport, basis_length, transportation
from ..plane.distances cimport length
from ..plane.polygon cimport Point
from ..plane.weber cimport weber

cdef int MOST_STALLS = 3    # ties between flows can hide a gain for a step, or go round for ever


cdef class Instance:
    def __init__(self, const double[:, ::1] points not None, const double[::1] demand not None,
                 const double[::1] supply not None, const double[:, ::1] unit_cost not None,
                 double norm):
        self.arrays = points, demand, supply, unit_cost
        self.data = Data(
            demand.shape[0], supply.shape[0], <const Point*>&points[0, 0], &demand[0], &supply[0],
            &unit_cost[0, 0], norm, np.min(supply) >= np.sum(demand),
        )


cdef class Alternation:
    """The heuristic, a few steps at a time."""

    cdef Instance instance
    cdef Layout layout
    cdef Bench bench
    cdef object bounds

    def __init__(self, Instance instance not None):
        self.instance = instance

    def start(self, const double[:, ::1] locations not None, const double[:, ::1] lower=None,
              const double[:, ::1] upper=None):
        """Allocate to these locations. False if the bounds, both or none, leave no flow."""
        cdef int facility, is_feasible
        self.bounds = lower, upper
        self.bench.lower = self.bench.upper = NULL
        if lower is not None:
            self.bench.lower, self.bench.upper = &lower[0, 0], &upper[0, 0]
        with nogil:
            clear(&self.instance.data, &self.layout)
            for facility in range(self.instance.data.facilities):
                place(&self.layout, facility, Point(locations[facility, 0], locations[facility, 1]))
            is_feasible = allocate(&self.instance.data, &self.layout, &self.bench)
        return is_feasible == 1

    def advance(self, int steps):
        """False once it has come to rest."""
        cdef int goes_on = 1
        with nogil:
            while goes_on and steps > 0:
                goes_on, steps = improve(&self.instance.data, &self.layout, &self.bench), steps - 1
        return goes_on == 1

    @property
    def value(self):
        return self.layout.value

    def outcome(self):
        return arrays_of(&self.instance.data, &self.layout)


cdef tuple arrays_of(const Data* data, const Layout* layout):
    locations, flow = np.empty((data.facilities, 2)), np.empty((data.customers, data.facilities))
    cdef double[:, ::1] at = locations, amounts = flow
    memcpy(&at[0, 0], layout.at.data(), layout.at.size() * sizeof(Point))
    memcpy(&amounts[0, 0], layout.flow.data(), layout.flow.size() * sizeof(double))
    return locations, flow


cdef int clear(const Data* data, Layout* layout) except -1 nogil:
    cdef size_t pairs = <size_t>data.customers * data.facilities
    layout.at.resize(data.facilities)
    layout.rate.resize(pairs)
    layout.flow.assign(pairs, 0)
    layout.basis.assign(basis_length(data.customers, data.facilities, True), -1)
    layout.owner.assign(data.customers, 0)
    layout.moved.assign(data.facilities, True)
    layout.stale.assign(data.facilities, True)
    layout.value, layout.stalls = INFINITY, 0
    return 0


cdef void place(Layout* layout, int facility, Point at) noexcept nogil:
    layout.at[facility], layout.stalls = at, 0
    layout.moved[facility] = layout.stale[facility] = True


cdef int allocate(const Data* data, Layout* layout, Bench* bench) except -1 nogil:
    cdef int facility, is_feasible = 1
    bench.movers.clear()
    for facility in range(data.facilities):
        if layout.moved[facility]:
            bench.movers.push_back(facility)
    _update_rates(data, layout, bench)
    if data.is_uncapacitated and bench.lower == NULL:
        _allocate_to_cheapest(data, layout, bench)
    else:
        is_feasible = _allocate_by_transport(data, layout, bench)
    layout.moved.assign(data.facilities, False)
    return is_feasible


cdef void _update_rates(const Data* data, Layout* layout, Bench* bench) noexcept nogil:
    cdef Py_ssize_t customer, pair
    cdef int facility
    cdef Point point
    for customer in range(data.customers):
        point = data.points[customer]
        for facility in bench.movers:
            pair = customer * data.facilities + facility
            layout.rate[pair] = data.unit_cost[pair] * length(
                layout.at[facility].x - point.x, layout.at[facility].y - point.y, data.norm
            )
    bench.work += 8 * data.customers * (1 + bench.movers.size())


cdef void _allocate_to_cheapest(const Data* data, Layout* layout, Bench* bench) noexcept nogil:
    cdef Py_ssize_t customer, row
    cdef int facility, owner, best
    cdef const double* rate
    layout.value = 0
    for customer in range(data.customers):
        row, owner = customer * data.facilities, layout.owner[customer]
        rate, best = &layout.rate[row], owner
        if layout.moved[owner]:
            for facility in range(data.facilities):
                best = facility if rate[facility] < rate[best] else best
        else:
            for facility in bench.movers:
                best = facility if rate[facility] < rate[best] else best
        if best != owner:
            layout.stale[owner] = layout.stale[best] = True
            layout.flow[row + owner], layout.owner[customer] = 0, best
        layout.flow[row + best] = data.demand[customer]
        layout.value += data.demand[customer] * rate[best]


cdef int _allocate_by_transport(const Data* data, Layout* layout, Bench* bench) except -1 nogil:
    cdef Py_ssize_t customer, facility, pair
    bench.flow.assign(layout.flow.size(), 0)
    bench.dual.resize(data.customers + data.facilities)
    cdef Transport problem = Transport(
        data.customers, data.facilities, layout.rate.data(), data.demand, data.supply, bench.lower,
        bench.upper, bench.lower == NULL, layout.basis.data(), bench.flow.data(),
        bench.dual.data(), bench.dual.data() + data.customers, 0, -1,
    )
    if transportation(&problem, False) != SOLVED:
        return 0
    for customer in range(data.customers):
        for facility in range(data.facilities):
            pair = customer * data.facilities + facility
            layout.stale[facility] |= bench.flow[pair] != layout.flow[pair]
    layout.flow.swap(bench.flow)
    layout.value = problem.value
    bench.work += 2000 + 15 * layout.flow.size()
    return 1


cdef int improve(const Data* data, Layout* layout, Bench* bench) except -1 nogil:
    cdef double before = layout.value
    cdef int facility
    cdef bint is_stale = False
    for facility in range(data.facilities):
        if layout.stale[facility]:
            _gather(data, layout, bench, facility)
            centre(data, bench, &layout.at[facility])
            layout.stale[facility], layout.moved[facility] = False, True
    allocate(data, layout, bench)
    for facility in range(data.facilities):
        is_stale |= layout.stale[facility]
    layout.stalls = 0 if layout.value < before * (1 - 1e-11) else layout.stalls + 1
    return is_stale and layout.stalls < MOST_STALLS


cdef int _gather(const Data* data, const Layout* layout, Bench* bench,
                 int facility) except -1 nogil:
    cdef Py_ssize_t customer, pair
    bench.points.clear()
    bench.weight.clear()
    for customer in range(data.customers):
        pair = customer * data.facilities + facility
        if layout.flow[pair] > 0 and data.unit_cost[pair] > 0:
            bench.points.push_back(data.points[customer])
            bench.weight.push_back(layout.flow[pair] * data.unit_cost[pair])
    return 0


cdef int centre(const Data* data, Bench* bench, Point* at) except -1 nogil:
    cdef double[4] answer
    cdef size_t count = bench.weight.size()
    if count:
        weber(&bench.weber, <double*>bench.points.data(), bench.weight.data(), count, data.norm,
              answer)
        at[0] = Point(answer[2], answer[3])
    bench.work += 1000 + 100 * count
    return 0
