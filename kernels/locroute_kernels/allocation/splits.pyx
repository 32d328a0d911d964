"""The branching rule: split the facility that gains most from being in several places at once.

The master mixes a facility's columns at different locations. That gains it

    (the cost of the mixed shipments from their best single location) - (the cost of the mixture).

The facility's box is split, or one of its flows. Boxes alone would not do: where a facility's cost
is constant along a line, the master gains in proportion to a box's width on every box along it.
"""

from libc.math cimport cos, fabs
from libcpp.vector cimport vector

from ..globe.arcs cimport widest_parallel
from ..plane.polygon cimport Box, Point
from .columns cimport ColumnGeneration, locate_entries, cost_from
from .master cimport Column, Entry
from .pricing cimport clamped

# A flow is split if the facility's spread is under this part of its mean distance, or if that one
# flow makes this share of the gain.
cdef double NARROW = 0.5
cdef double SHARE = 0.5


cdef struct Mixture:
    # One facility's columns, in the master's proportions.
    vector[int] rows        # of the basis
    vector[Entry] entries   # one for each row of the master
    double cost
    Point mean, spread
    Box hull


cdef int choose_split(ColumnGeneration* generator, Split* split,
                      vector[Point]* locations) except -1 nogil:
    cdef Mixture mix
    cdef double gain, most = 0
    cdef int facility
    cdef Point at
    split[0] = _widest(generator)
    locations.clear()
    for facility in range(generator.data.facilities):
        _mix_columns(generator, facility, &mix)
        at = mix.mean
        locate_entries(generator, facility, &mix.entries, &at)
        locations.push_back(at)
        at = clamped(at, generator.boxes[facility])
        gain = min(
            cost_from(generator.data, facility, &mix.entries, at),
            cost_from(generator.data, facility, &mix.entries, mix.mean),
        ) - mix.cost
        if gain > 0.01 * generator.resolution and gain * generator.data.supply[facility] > most:
            if _split_facility(generator, facility, &mix, split):
                most = gain * generator.data.supply[facility]
    return 0


cdef inline Column* _column(ColumnGeneration* generator, int row) noexcept nogil:
    return &generator.master.columns[generator.master.basis[row]]


cdef int _mix_columns(ColumnGeneration* generator, int facility, Mixture* mix) except -1 nogil:
    cdef Entry entry
    cdef Point at
    cdef int row, location
    cdef size_t t
    cdef double amount, parallel, share = 0
    mix.rows.clear()
    mix.entries.clear()
    for row in range(generator.master.rows):
        mix.entries.push_back(Entry(row, 0))
        location = _column(generator, row).location
        if location >= 0 and generator.locations[location].facility == facility:
            if generator.master.amount[row] > 0:
                mix.rows.push_back(row)
    mix.cost, mix.mean, mix.spread = 0, generator.boxes[facility].low, Point(0, 0)
    for row in mix.rows:
        at = generator.locations[_column(generator, row).location].at
        amount = generator.master.amount[row]
        share += amount
        mix.cost += amount * _column(generator, row).cost * generator.unit
        mix.mean.x += (at.x - mix.mean.x) * amount / share
        mix.mean.y += (at.y - mix.mean.y) * amount / share
        for t in range(_column(generator, row).entries.size()):
            entry = _column(generator, row).entries[t]
            mix.entries[entry.row].value += amount * entry.value
    mix.hull = Box(mix.mean, mix.mean)
    for row in mix.rows:
        at = generator.locations[_column(generator, row).location].at
        amount = generator.master.amount[row]
        parallel = cos(at.y) if generator.data.on_globe else 1
        mix.spread.x += amount * fabs(at.x - mix.mean.x) * parallel
        mix.spread.y += amount * fabs(at.y - mix.mean.y)
        if amount > 1e-4:
            mix.hull.low = Point(min(mix.hull.low.x, at.x), min(mix.hull.low.y, at.y))
            mix.hull.high = Point(max(mix.hull.high.x, at.x), max(mix.hull.high.y, at.y))
    return 0


cdef bint _split_facility(ColumnGeneration* generator, int facility, Mixture* mix,
                          Split* split) noexcept nogil:
    """False, with `split` untouched, if there is no room for one."""
    cdef Box box = generator.boxes[facility]
    cdef int axis = ALONG_Y if mix.spread.y > mix.spread.x else ALONG_X
    cdef double middle = (along(&mix.hull.low, axis)[0] + along(&mix.hull.high, axis)[0]) / 2
    cdef double at = (along(&mix.mean, axis)[0] + middle) / 2
    if _split_flow(generator, facility, mix, along(&mix.spread, axis)[0], split):
        return True
    if not along(&box.low, axis)[0] < at < along(&box.high, axis)[0]:
        return False
    split[0] = Split(axis, facility, -1, at)
    return True


cdef bint _split_flow(ColumnGeneration* generator, int facility, const Mixture* mix, double spread,
                      Split* split) noexcept nogil:
    """Take the flow that gains most from varying with its rate, if it accounts for enough."""
    cdef Py_ssize_t j, arc, customers = generator.data.customers
    cdef double* gain = generator.pricer.amount.data()
    cdef const double* rate
    cdef double amount, flow, weight = 0, total = 0, most = 0
    cdef Entry entry
    cdef Split best
    cdef size_t k, t
    for j in range(customers):
        gain[j] = 0
    for k in range(mix.rows.size()):
        amount = generator.master.amount[mix.rows[k]]
        rate = &generator.rates[_column(generator, mix.rows[k]).location * customers]
        for j in range(customers):
            gain[j] += amount * rate[j] * mix.entries[j].value * generator.data.demand[j]
        for t in range(_column(generator, mix.rows[k]).entries.size()):
            entry = _column(generator, mix.rows[k]).entries[t]
            if entry.row < customers:
                j = entry.row
                gain[j] -= amount * rate[j] * entry.value * generator.data.demand[j]
    for j in range(customers):
        arc = j * generator.data.facilities + facility
        flow = mix.entries[j].value * generator.data.demand[j]
        weight, total = weight + flow * generator.data.unit_cost[arc], total + max(gain[j], 0)
        if gain[j] > most and generator.pricer.lower[arc] < flow < generator.pricer.upper[arc]:
            most, best = gain[j], Split(ON_FLOW, facility, j, flow)
    if most > 1e-3 * total and (most > SHARE * total or spread * weight < NARROW * mix.cost):
        split[0] = best
        return True
    return False


cdef Split _widest(ColumnGeneration* generator) noexcept nogil:
    """The last resort: halve the widest box."""
    cdef Split split = Split(NO_SPLIT, -1, -1, 0)
    cdef double low, high, width, widest = 0
    cdef int facility, axis
    for facility in range(generator.data.facilities):
        for axis in range(2):
            low = along(&generator.boxes[facility].low, axis)[0]
            high = along(&generator.boxes[facility].high, axis)[0]
            width = high - low
            if generator.data.on_globe and axis == ALONG_X:
                width *= widest_parallel(generator.boxes[facility])
            if width > widest and low < (low + high) / 2 < high:
                widest, split = width, Split(axis, facility, -1, (low + high) / 2)
    return split
