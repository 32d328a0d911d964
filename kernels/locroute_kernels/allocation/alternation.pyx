"""Cooper's alternating heuristic: the best flows for the locations, and then the reverse."""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcpy

from ..containers cimport refill
from ..control cimport SOLVED
from ..flow.transport cimport Transport, basis_length, transportation
from ..globe.arcs cimport Vector, vector_of
from ..globe.weber cimport descend
from ..plane.polygon cimport Point
from ..plane.weber cimport weber

cdef int MOST_STALLS = 3    # ties between flows can hide a gain for a step, or go round for ever


cdef class Instance:
    def __init__(self, const double[:, ::1] points not None, const double[::1] demand not None,
                 const double[::1] supply not None, const double[:, ::1] unit_cost not None,
                 double norm, const unsigned char[::1] is_pinned not None, bint on_globe):
        cdef Py_ssize_t j
        self.arrays = points, demand, supply, unit_cost, is_pinned
        for j in range(points.shape[0] if on_globe else 0):
            self.vectors.push_back(vector_of(Point(points[j, 0], points[j, 1])))
        self.data = Data(
            demand.shape[0], supply.shape[0], <const Point*>&points[0, 0], &demand[0], &supply[0],
            &unit_cost[0, 0], norm, np.min(supply) >= np.sum(demand), &is_pinned[0], on_globe,
            self.vectors.data(),
        )


cdef class Alternation:
    """Cooper's heuristic, which Python can run a few steps at a time."""

    cdef Instance instance
    cdef Placement placement
    cdef Workspace space
    cdef object bounds

    def __init__(self, Instance instance not None):
        self.instance = instance

    def start(self, const double[:, ::1] locations not None, const double[:, ::1] lower=None,
              const double[:, ::1] upper=None):
        """Allocate to these locations. False if the bounds, both or none, leave no flow."""
        cdef int is_feasible
        self.bounds = lower, upper
        self.space.lower = self.space.upper = NULL
        if lower is not None:
            self.space.lower, self.space.upper = &lower[0, 0], &upper[0, 0]
        with nogil:
            clear(&self.instance.data, &self.placement)
            is_feasible = allocate_at(
                &self.instance.data, &self.placement, &self.space, <const Point*>&locations[0, 0]
            )
        return is_feasible == 1

    def advance(self, int steps):
        """Make up to this many steps. False once it is at a local optimum."""
        cdef int continues = 1
        with nogil:
            while continues and steps > 0:
                continues = improve(&self.instance.data, &self.placement, &self.space)
                steps -= 1
        return continues == 1

    @property
    def work(self):
        return self.space.work

    @property
    def value(self):
        return self.placement.value

    def outcome(self):
        return arrays_of(&self.instance.data, &self.placement)


cdef tuple arrays_of(const Data* data, const Placement* placement):
    locations, flow = np.empty((data.facilities, 2)), np.empty((data.customers, data.facilities))
    cdef double[:, ::1] at = locations, amounts = flow
    memcpy(&at[0, 0], placement.at.data(), placement.at.size() * sizeof(Point))
    memcpy(&amounts[0, 0], placement.flow.data(), placement.flow.size() * sizeof(double))
    return locations, flow


cdef int clear(const Data* data, Placement* placement) except -1 nogil:
    cdef size_t pairs = <size_t>data.customers * data.facilities
    placement.at.resize(data.facilities)
    placement.rate.resize(pairs)
    refill(&placement.flow, pairs, 0)
    refill(&placement.basis, basis_length(data.customers, data.facilities, True), -1)
    refill(&placement.owner, data.customers, 0)
    refill(&placement.moved, data.facilities, True)
    refill(&placement.stale, data.facilities, True)
    placement.value, placement.stalls = INFINITY, 0
    return 0


cdef void place(Placement* placement, int facility, Point at) noexcept nogil:
    placement.at[facility], placement.stalls = at, 0
    placement.moved[facility] = placement.stale[facility] = True


cdef int allocate(const Data* data, Placement* placement, Workspace* space) except -1 nogil:
    cdef int facility, is_feasible = 1
    space.movers.clear()
    for facility in range(data.facilities):
        if placement.moved[facility]:
            space.movers.push_back(facility)
    _update_rates(data, placement, space)
    if data.is_uncapacitated and space.lower == NULL:
        _allocate_to_cheapest(data, placement, space)
    else:
        is_feasible = _allocate_by_transport(data, placement, space)
    refill(&placement.moved, data.facilities, False)
    return is_feasible


cdef int allocate_at(const Data* data, Placement* placement, Workspace* space,
                     const Point* locations) except -1 nogil:
    cdef int facility
    for facility in range(data.facilities):
        place(placement, facility, locations[facility])
    return allocate(data, placement, space)


cdef void _update_rates(const Data* data, Placement* placement, Workspace* space) noexcept nogil:
    cdef Py_ssize_t customer, pair
    cdef int facility
    cdef Vector origin
    for facility in space.movers:
        origin = origin_at(data, placement.at[facility])
        for customer in range(data.customers):
            pair = customer * data.facilities + facility
            placement.rate[pair] = data.unit_cost[pair] * distance_to(data, origin, customer)
    space.work += 8 * data.customers * (1 + space.movers.size())


cdef void _allocate_to_cheapest(const Data* data, Placement* placement,
                                Workspace* space) noexcept nogil:
    cdef Py_ssize_t customer, row
    cdef int facility, owner, best
    cdef const double* rate
    placement.value = 0
    for customer in range(data.customers):
        row, owner = customer * data.facilities, placement.owner[customer]
        rate, best = &placement.rate[row], owner
        if placement.moved[owner]:
            for facility in range(data.facilities):
                best = facility if rate[facility] < rate[best] else best
        else:
            for facility in space.movers:
                best = facility if rate[facility] < rate[best] else best
        if best != owner:
            placement.stale[owner] = placement.stale[best] = True
            placement.flow[row + owner], placement.owner[customer] = 0, best
        placement.flow[row + best] = data.demand[customer]
        placement.value += data.demand[customer] * rate[best]


cdef int _allocate_by_transport(const Data* data, Placement* placement,
                                Workspace* space) except -1 nogil:
    cdef Py_ssize_t customer, facility, pair
    refill(&space.flow, placement.flow.size(), 0)
    space.dual.resize(data.customers + data.facilities)
    cdef Transport problem = Transport(
        data.customers, data.facilities, placement.rate.data(), data.demand, data.supply,
        space.lower, space.upper, space.lower == NULL, placement.basis.data(), space.flow.data(),
        space.dual.data(), space.dual.data() + data.customers, 0, -1,
    )
    if transportation(&problem, False) != SOLVED:
        return 0
    for customer in range(data.customers):
        for facility in range(data.facilities):
            pair = customer * data.facilities + facility
            placement.stale[facility] |= space.flow[pair] != placement.flow[pair]
    placement.flow.swap(space.flow)
    placement.value = problem.value
    space.work += 2000 + 15 * placement.flow.size()
    return 1


cdef int improve(const Data* data, Placement* placement, Workspace* space) except -1 nogil:
    cdef double before = placement.value
    cdef int facility
    cdef bint is_stale = False
    for facility in range(data.facilities):
        if data.is_pinned[facility]:
            placement.stale[facility] = False
        elif placement.stale[facility]:
            _gather(data, placement, space, facility)
            solve_weber(data, space, &placement.at[facility])
            placement.stale[facility], placement.moved[facility] = False, True
    allocate(data, placement, space)
    for facility in range(data.facilities):
        if not data.is_pinned[facility]:
            is_stale |= placement.stale[facility]
    placement.stalls = 0 if placement.value < before * (1 - 1e-11) else placement.stalls + 1
    return is_stale and placement.stalls < MOST_STALLS


cdef int _gather(const Data* data, const Placement* placement, Workspace* space,
                 int facility) except -1 nogil:
    cdef Py_ssize_t customer, pair
    space.points.clear()
    space.weight.clear()
    for customer in range(data.customers):
        pair = customer * data.facilities + facility
        if placement.flow[pair] > 0 and data.unit_cost[pair] > 0:
            space.points.push_back(data.points[customer])
            space.weight.push_back(placement.flow[pair] * data.unit_cost[pair])
    return 0


cdef int solve_weber(const Data* data, Workspace* space, Point* at) except -1 nogil:
    cdef double[4] answer
    cdef size_t count = space.weight.size()
    if count and data.on_globe:
        space.descent.work = 0
        descend(&space.descent, space.points.data(), space.weight.data(), count, at)
        space.work += space.descent.work
    elif count:
        weber(&space.weber, <double*>space.points.data(), space.weight.data(), count, data.norm,
              answer)
        at[0] = Point(answer[2], answer[3])
    space.work += 1000 + 100 * count
    return 0
