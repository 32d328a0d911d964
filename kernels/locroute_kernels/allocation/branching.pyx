"""One node of branch-and-price: its bound, a solution near its optimum, and its two halves."""

from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport SOLVED, is_whole
from ..flow.bounds cimport tighten_flow_bounds
from ..plane.polygon cimport Point
from .columns cimport Generator, Plan, begin, play_round, work_of
from .layout cimport Data, Instance, Layout, allocate, arrays_of, clear, improve, place
from .master cimport Column, Entry, Master
from .pricing cimport Box, attach
from .splits cimport ALONG_Y, NO_SPLIT, ON_FLOW, Split, along, choose_split


cdef class Region:
    """A box for each facility and bounds on the flows, with prices and columns to start from."""

    cdef vector[Box] boxes
    cdef vector[double] lower, upper, price
    cdef vector[Plan] plans


cdef class Brancher:
    """`elder` gives for each facility the previous identical one, or -1.

    Identical facilities are kept in order from left to right.
    """

    cdef Instance instance
    cdef const Data* data
    cdef Generator generator
    cdef vector[int] elder
    cdef vector[Point] locations
    cdef bint is_whole      # all amounts are, and one unit is well above the master's tolerance
    cdef Layout layout
    cdef Split split

    def __init__(self, Instance instance not None, elder):
        self.instance, self.data, self.elder = instance, &instance.data, elder
        self.generator.data = self.data
        attach(&self.generator.pricer, self.data)
        clear(self.data, &self.layout)
        self.is_whole = True
        for j in range(self.data.customers):
            self.is_whole &= is_whole(self.data.demand[j]) and self.data.demand[j] < 1e5
        for i in range(self.data.facilities):
            self.is_whole &= is_whole(self.data.supply[i])

    @property
    def work(self):
        return work_of(&self.generator)

    @property
    def bound(self):
        return self.generator.bound

    @property
    def value(self):
        return self.layout.value

    def outcome(self):
        return arrays_of(self.data, &self.layout)

    def root(self, low, high, locations, price):
        """All facilities between the corners `low` and `high`, first tried at `locations`."""
        cdef Region region = Region()
        cdef Plan plan
        region.price = price
        region.lower.assign(self.data.customers * self.data.facilities, 0)
        for j in range(self.data.customers):
            region.upper.resize(region.upper.size() + self.data.facilities, self.data.demand[j])
        region.boxes.assign(self.data.facilities,
                            Box(Point(low[0], low[1]), Point(high[0], high[1])))
        for facility, (x, y) in enumerate(locations):
            plan.facility, plan.at = facility, Point(x, y)
            plan.entries.assign(1, Entry(self.data.customers + plan.facility, 1))
            region.plans.push_back(plan)
        return region

    def start(self, Region region not None, double objective, double cutoff):
        self.generator.boxes, self.generator.centre = region.boxes, region.price
        self.generator.pricer.lower, self.generator.pricer.upper = region.lower, region.upper
        begin(&self.generator, &region.plans, objective, cutoff)

    def advance(self, int64_t work):
        """Generate columns for about this much work. False once the node is done."""
        cdef int64_t until = work_of(&self.generator) + work
        cdef int goes_on = 1
        with nogil:
            while goes_on and work_of(&self.generator) < until:
                goes_on = play_round(&self.generator)
        return goes_on == 1

    def branch(self):
        """Run Cooper's heuristic from the master's optimum, and return the regions to search.

        None if the region cannot be split.
        """
        cdef Region half
        cdef int facility
        with nogil:
            choose_split(&self.generator, &self.split, &self.locations)
            for facility in range(self.data.facilities):
                place(&self.layout, facility, self.locations[facility])
            allocate(self.data, &self.layout, &self.generator.bench)
            while improve(self.data, &self.layout, &self.generator.bench):
                pass
        if self.split.kind == NO_SPLIT:
            return None
        halves = []
        for is_upper in (False, True):
            half = Region()
            half.boxes = self.generator.boxes
            half.lower, half.upper = self.generator.pricer.lower, self.generator.pricer.upper
            if (
                self._cut_flow(half.lower.data(), half.upper.data(), is_upper)
                if self.split.kind == ON_FLOW
                else self._cut_box(half.boxes.data(), is_upper)
            ):
                half.price = self.generator.centre
                self._hand_down(&half.plans)
                halves.append(half)
        return halves

    cdef int _cut_flow(self, double* lower, double* upper, bint is_upper) except -1 nogil:
        """Narrow the bounds to one half. 0 if it is empty."""
        cdef const Data* data = self.data
        cdef Py_ssize_t arc = self.split.customer * data.facilities + self.split.facility
        cdef double at = self.split.at
        cdef int unique
        if self.is_whole:
            at = min(floor(at + 1e-5), upper[arc] - 1) + is_upper
        (lower if is_upper else upper)[arc] = at
        return not self.is_whole or tighten_flow_bounds(
            lower, upper, data.demand, data.supply, data.customers, data.facilities, &unique
        ) == SOLVED

    cdef int _cut_box(self, Box* box, bint is_upper) except -1 nogil:
        """The same for the boxes."""
        cdef int facility, elder
        cdef Point* corner = &box[self.split.facility].high
        if is_upper:
            corner = &box[self.split.facility].low
        along(corner, self.split.kind)[0] = self._edge(is_upper)
        for facility in range(self.data.facilities):
            elder = self.elder[facility]
            if elder >= 0:
                box[facility].low.x = max(box[facility].low.x, box[elder].low.x)
        for facility in range(self.data.facilities - 1, -1, -1):
            elder = self.elder[facility]
            if elder >= 0:
                box[elder].high.x = min(box[elder].high.x, box[facility].high.x)
            if box[facility].low.x > box[facility].high.x:
                return 0
        return 1

    cdef double _edge(self, bint is_upper) noexcept nogil:
        """With norm 1, some optimum has only coordinates that customers have."""
        cdef double value, below = -INFINITY, above = INFINITY
        cdef int j
        if self.data.norm != 1:
            return self.split.at
        for j in range(self.data.customers):
            value = self.data.points[j].y if self.split.kind == ALONG_Y else self.data.points[j].x
            if value <= self.split.at:
                below = max(below, value)
            else:
                above = min(above, value)
        return above if is_upper else below

    cdef int _hand_down(self, vector[Plan]* plans) except -1 nogil:
        cdef Master* master = &self.generator.master
        cdef Column* column
        cdef Plan plan
        cdef int row
        for row in range(master.rows):
            column = &master.columns[master.basis[row]]
            if column.site >= 0:
                plan.facility = self.generator.sites[column.site].facility
                plan.at, plan.entries = self.generator.sites[column.site].at, column.entries
                plans.push_back(plan)
        return 0
