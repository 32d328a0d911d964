"""One node of branch-and-price: its bound, a solution near its optimum, and its two halves."""

from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..containers cimport copy_into, refill
from ..control cimport SOLVED, is_whole
from ..flow.bounds cimport tighten_flow_bounds
from ..plane.polygon cimport Box, Point
from .columns cimport ColumnGeneration, StoredColumn, begin, run_round, work_of
from .alternation cimport Data, Instance, Placement, allocate_at, arrays_of, clear, improve
from .master cimport Column, Entry, Master
from .pricing cimport attach
from .splits cimport ALONG_Y, NO_SPLIT, ON_FLOW, Split, along, choose_split


cdef class Subproblem:
    """A box for each facility and bounds on the flows, with prices and columns to start from."""

    cdef vector[Box] boxes
    cdef vector[double] lower, upper, price
    cdef vector[StoredColumn] columns


cdef class NodeSolver:
    """Bounds a node and branches on it. `twin` has each facility's previous identical one, or -1.

    To break their symmetry, identical facilities are kept in order from left to right.
    """

    cdef Instance instance
    cdef const Data* data
    cdef ColumnGeneration generator
    cdef vector[int] twin
    cdef vector[Point] locations
    cdef bint is_whole      # all amounts are, and one unit is well above the master's tolerance
    cdef Placement placement
    cdef Split split

    def __init__(self, Instance instance not None, twin):
        self.instance, self.data = instance, &instance.data
        for previous in twin:
            self.twin.push_back(previous)
        self.generator.data = self.data
        attach(&self.generator.pricer, self.data)
        clear(self.data, &self.placement)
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
        return self.placement.value

    def outcome(self):
        return arrays_of(self.data, &self.placement)

    def root(self, low, high, locations, price):
        """Make the root: each facility between `low` and `high`, and first tried at `locations`.

        The box of a pinned facility is just its location.
        """
        cdef Subproblem node = Subproblem()
        cdef StoredColumn stored
        for value in price:
            node.price.push_back(value)
        refill(&node.lower, self.data.customers * self.data.facilities, 0)
        for j in range(self.data.customers):
            node.upper.resize(node.upper.size() + self.data.facilities, self.data.demand[j])
        refill(&node.boxes, self.data.facilities,
               Box(Point(low[0], low[1]), Point(high[0], high[1])))
        for facility, (x, y) in enumerate(locations):
            stored.facility, stored.at = facility, Point(x, y)
            if self.data.is_pinned[stored.facility]:
                node.boxes[stored.facility] = Box(stored.at, stored.at)
            refill(&stored.entries, 1, Entry(self.data.customers + stored.facility, 1))
            node.columns.push_back(stored)
        return node

    def start(self, Subproblem node not None, double objective, double cutoff):
        copy_into(&self.generator.boxes, &node.boxes)
        copy_into(&self.generator.centre, &node.price)
        copy_into(&self.generator.pricer.lower, &node.lower)
        copy_into(&self.generator.pricer.upper, &node.upper)
        begin(&self.generator, &node.columns, objective, cutoff)

    def advance(self, int64_t work):
        """Generate columns for about this much work. False once the node is done."""
        cdef int64_t until = work_of(&self.generator) + work
        cdef int continues = 1
        with nogil:
            while continues and work_of(&self.generator) < until:
                continues = run_round(&self.generator)
        return continues == 1

    def branch(self):
        """Run Cooper's heuristic from the master's optimum, and return the subproblems to search.

        It is None if the node cannot be split.
        """
        cdef Subproblem half
        with nogil:
            choose_split(&self.generator, &self.split, &self.locations)
            allocate_at(self.data, &self.placement, &self.generator.space, self.locations.data())
            while improve(self.data, &self.placement, &self.generator.space):
                pass
        if self.split.kind == NO_SPLIT:
            return None
        halves = []
        for is_upper in (False, True):
            half = Subproblem()
            copy_into(&half.boxes, &self.generator.boxes)
            copy_into(&half.lower, &self.generator.pricer.lower)
            copy_into(&half.upper, &self.generator.pricer.upper)
            if (
                self._branch_on_flow(half.lower.data(), half.upper.data(), is_upper)
                if self.split.kind == ON_FLOW
                else self._branch_on_box(half.boxes.data(), is_upper)
            ):
                copy_into(&half.price, &self.generator.centre)
                self._store_basic_columns(&half.columns)
                halves.append(half)
        return halves

    cdef int _branch_on_flow(self, double* lower, double* upper, bint is_upper) except -1 nogil:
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

    cdef int _branch_on_box(self, Box* box, bint is_upper) except -1 nogil:
        """Do the same for the boxes, and pass the order of identical facilities on."""
        cdef int facility, twin
        cdef Point* corner = &box[self.split.facility].high
        if is_upper:
            corner = &box[self.split.facility].low
        along(corner, self.split.kind)[0] = self._edge(is_upper)
        for facility in range(self.data.facilities):
            twin = self.twin[facility]
            if twin >= 0:
                box[facility].low.x = max(box[facility].low.x, box[twin].low.x)
        for facility in range(self.data.facilities - 1, -1, -1):
            twin = self.twin[facility]
            if twin >= 0:
                box[twin].high.x = min(box[twin].high.x, box[facility].high.x)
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

    cdef int _store_basic_columns(self, vector[StoredColumn]* columns) except -1 nogil:
        cdef Master* master = &self.generator.master
        cdef Column* column
        cdef StoredColumn stored
        cdef int row
        for row in range(master.rows):
            column = &master.columns[master.basis[row]]
            if column.location >= 0:
                stored.facility = self.generator.locations[column.location].facility
                stored.at = self.generator.locations[column.location].at
                copy_into(&stored.entries, &column.entries)
                columns.push_back(stored)
        return 0
