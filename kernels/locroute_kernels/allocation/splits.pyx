"""Where to branch: on the facility that gains most from being in several places at once.

Its box is split, or one of its flows. Boxes alone would not do: where a facility's cost is level
along a line, the master gains in proportion to a box's width on every box along it.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

from ..plane.polygon cimport Point
from .columns cimport Generator, centre_entries, cost_from
from .master cimport Column, Entry
from .pricing cimport Box, clamped

# A flow is split if the facility's spread is under this part of its mean distance, or if that one
# flow makes this share of the gain.
cdef double NARROW = 0.5
cdef double SHARE = 0.5


cdef struct Blend:
    # One facility's columns, in the master's proportions.
    vector[int] rows        # of the basis
    vector[Entry] entries   # one for each row of the master
    double cost
    Point mean, spread
    Box hull


cdef int choose_split(Generator* generator, Split* split, vector[Point]* locations) except -1 nogil:
    cdef Blend blend
    cdef double gain, most = 0
    cdef int facility
    cdef Point at
    split[0] = _widest(generator)
    locations.clear()
    for facility in range(generator.data.facilities):
        _blend(generator, facility, &blend)
        at = blend.mean
        centre_entries(generator, facility, &blend.entries, &at)
        locations.push_back(at)
        at = clamped(at, generator.boxes[facility])
        gain = min(
            cost_from(generator.data, facility, &blend.entries, at),
            cost_from(generator.data, facility, &blend.entries, blend.mean),
        ) - blend.cost
        if gain > 0.01 * generator.finest and gain * generator.data.supply[facility] > most:
            if _split_facility(generator, facility, &blend, split):
                most = gain * generator.data.supply[facility]
    return 0


cdef inline Column* _column(Generator* generator, int row) noexcept nogil:
    return &generator.master.columns[generator.master.basis[row]]


cdef int _blend(Generator* generator, int facility, Blend* blend) except -1 nogil:
    cdef Entry entry
    cdef Point at
    cdef int row, site
    cdef double amount, share = 0
    blend.rows.clear()
    blend.entries.clear()
    for row in range(generator.master.rows):
        blend.entries.push_back(Entry(row, 0))
        site = _column(generator, row).site
        if site >= 0 and generator.sites[site].facility == facility:
            if generator.master.amount[row] > 0:
                blend.rows.push_back(row)
    blend.cost, blend.mean, blend.spread = 0, generator.boxes[facility].low, Point(0, 0)
    for row in blend.rows:
        at, amount = generator.sites[_column(generator, row).site].at, generator.master.amount[row]
        share += amount
        blend.cost += amount * _column(generator, row).cost * generator.unit
        blend.mean.x += (at.x - blend.mean.x) * amount / share
        blend.mean.y += (at.y - blend.mean.y) * amount / share
        for entry in _column(generator, row).entries:
            blend.entries[entry.row].value += amount * entry.value
    blend.hull = Box(blend.mean, blend.mean)
    for row in blend.rows:
        at, amount = generator.sites[_column(generator, row).site].at, generator.master.amount[row]
        blend.spread.x += amount * fabs(at.x - blend.mean.x)
        blend.spread.y += amount * fabs(at.y - blend.mean.y)
        if amount > 1e-4:
            blend.hull.low = Point(min(blend.hull.low.x, at.x), min(blend.hull.low.y, at.y))
            blend.hull.high = Point(max(blend.hull.high.x, at.x), max(blend.hull.high.y, at.y))
    return 0


cdef bint _split_facility(Generator* generator, int facility, Blend* blend,
                          Split* split) noexcept nogil:
    """False, with `split` untouched, if there is no room for one."""
    cdef Box box = generator.boxes[facility]
    cdef int axis = ALONG_Y if blend.spread.y > blend.spread.x else ALONG_X
    cdef double middle = (along(&blend.hull.low, axis)[0] + along(&blend.hull.high, axis)[0]) / 2
    cdef double at = (along(&blend.mean, axis)[0] + middle) / 2
    if _split_flow(generator, facility, blend, along(&blend.spread, axis)[0], split):
        return True
    if not along(&box.low, axis)[0] < at < along(&box.high, axis)[0]:
        return False
    split[0] = Split(axis, facility, -1, at)
    return True


cdef bint _split_flow(Generator* generator, int facility, const Blend* blend, double spread,
                      Split* split) noexcept nogil:
    """Take the flow that gains most from varying with its rate, if it accounts for enough."""
    cdef Py_ssize_t j, arc, customers = generator.data.customers
    cdef double* gain = generator.pricer.shifted.data()
    cdef const double* rate
    cdef double amount, flow, weight = 0, total = 0, most = 0
    cdef Entry entry
    cdef Split best
    cdef size_t k
    for j in range(customers):
        gain[j] = 0
    for k in range(blend.rows.size()):
        amount = generator.master.amount[blend.rows[k]]
        rate = &generator.rates[_column(generator, blend.rows[k]).site * customers]
        for j in range(customers):
            gain[j] += amount * rate[j] * blend.entries[j].value * generator.data.demand[j]
        for entry in _column(generator, blend.rows[k]).entries:
            if entry.row < customers:
                j = entry.row
                gain[j] -= amount * rate[j] * entry.value * generator.data.demand[j]
    for j in range(customers):
        arc = j * generator.data.facilities + facility
        flow = blend.entries[j].value * generator.data.demand[j]
        weight, total = weight + flow * generator.data.unit_cost[arc], total + max(gain[j], 0)
        if gain[j] > most and generator.pricer.lower[arc] < flow < generator.pricer.upper[arc]:
            most, best = gain[j], Split(ON_FLOW, facility, j, flow)
    if most > 1e-3 * total and (most > SHARE * total or spread * weight < NARROW * blend.cost):
        split[0] = best
        return True
    return False


cdef Split _widest(Generator* generator) noexcept nogil:
    """The last resort: halve the widest box."""
    cdef Split split = Split(NO_SPLIT, -1, -1, 0)
    cdef double low, high, widest = 0
    cdef int facility, axis
    for facility in range(generator.data.facilities):
        for axis in range(2):
            low = along(&generator.boxes[facility].low, axis)[0]
            high = along(&generator.boxes[facility].high, axis)[0]
            if high - low > widest and low < (low + high) / 2 < high:
                widest, split = high - low, Split(axis, facility, -1, (low + high) / 2)
    return split
