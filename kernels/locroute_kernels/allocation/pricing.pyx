"""Pricing: the best location of one facility, by branch-and-bound on boxes.

A distance is at least its tangent plane at the box's centre. With planes for distances the worth
is concave in the location, so its least value over the box is at a corner. A customer whose
plane is above its price all over a box is left out of that box, and of its parts.
"""

from libc.math cimport INFINITY, copysign, fabs, pow, sqrt
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair

from ..knapsack.selection cimport Item, split_items
from ..plane.distances cimport length
from ..plane.polygon cimport Point
from .layout cimport Data

cdef int64_t MOST_WORK = 100_000_000    # of one search; its bound is then weaker, and still valid
cdef double STEEPEST = 1e6              # prices over a box: a steeper plane would drown in rounding


cdef int attach(Pricer* pricer, const Data* data) except -1 nogil:
    cdef int customer
    pricer.data = data
    pricer.price.resize(data.customers)
    pricer.items.resize(data.customers)
    pricer.rate.resize(data.customers)
    pricer.slope_x.resize(data.customers)
    pricer.slope_y.resize(data.customers)
    pricer.shifted.resize(data.customers)
    for customer in range(data.customers):
        pricer.members.push_back(customer)
    pricer.listed = Span(0, data.customers)
    return 0


cdef inline size_t _count(const Pricer* pricer) noexcept nogil:
    return pricer.listed.end - pricer.listed.begin


cdef void rates_at(Pricer* pricer, int facility, Point at, double* rate) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Py_ssize_t j
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        rate[j] = data.unit_cost[j * data.facilities + facility] * length(
            at.x - data.points[j].x, at.y - data.points[j].y, data.norm
        )
    pricer.work += 8 * _count(pricer)


cdef double fill(Pricer* pricer, int facility, const double* rate) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Item* items = pricer.items.data()
    cdef Py_ssize_t j, count = 0
    cdef double room = data.supply[facility], worth = 0
    cdef double gain, lower, span
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        gain, lower = pricer.price[j] - rate[j], pricer.lower[j * data.facilities + facility]
        span = pricer.upper[j * data.facilities + facility] - lower
        items[count] = Item(gain, span, j)
        count += (gain > 0) & (span > 0)
        room, worth = room - lower, worth - gain * lower
    room = max(room, 0)
    pricer.shipments, pricer.margin = split_items(items, count, &room), 0
    if pricer.shipments < count:
        items[pricer.shipments].weight, pricer.margin = room, items[pricer.shipments].ratio
        pricer.shipments += room > 0
    for j in range(pricer.shipments):
        worth -= items[j].ratio * items[j].weight
    pricer.work += 50 + 8 * _count(pricer)
    return worth


cdef int search_box(Pricer* pricer, int facility, Box box, double tolerance,
                    Priced* best) except -1 nogil:
    cdef priority_queue[pair[double, size_t]] lowest    # minus the bound, and the cell's index
    cdef int64_t until = pricer.work + MOST_WORK
    cdef Span customers, everyone = pricer.listed
    cdef Box[2] halves
    cdef double bound, parent
    cdef int half
    best.bound = INFINITY
    lowest.push(pair[double, size_t](-_bound(pricer, facility, box, box, tolerance, best), 0))
    pricer.cells.assign(1, Cell(box, pricer.listed))
    while not lowest.empty():
        parent = -lowest.top().first
        if parent >= best.worth - tolerance or pricer.work > until:
            best.bound = min(best.bound, parent)
            break
        halves[0] = pricer.cells[lowest.top().second].box
        pricer.listed = customers = pricer.cells[lowest.top().second].customers
        lowest.pop()
        if not _halve(pricer, halves):
            best.bound = min(best.bound, parent)
            continue
        for half in range(2):
            pricer.listed = customers
            bound = max(_bound(pricer, facility, halves[half], box, tolerance, best), parent)
            if bound >= best.worth - tolerance:
                best.bound = min(best.bound, bound)
                pricer.members.resize(pricer.listed.begin)
            else:
                lowest.push(pair[double, size_t](-bound, pricer.cells.size()))
                pricer.cells.push_back(Cell(halves[half], pricer.listed))
    pricer.listed = everyone
    pricer.members.resize(everyone.end)
    return 0


cdef bint _halve(const Pricer* pricer, Box* halves) noexcept nogil:
    """Split halves[0] into both. False if it cannot be, or need not be."""
    cdef Box box = halves[0]
    cdef Point cut = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
    if pricer.data.norm == 1:
        cut = _nearest_kinks(pricer, cut)
    cdef bint across = box.low.x < cut.x < box.high.x, along = box.low.y < cut.y < box.high.y
    halves[1] = box
    if across and (not along or box.high.x - box.low.x >= box.high.y - box.low.y):
        halves[0].high.x = halves[1].low.x = cut.x
    else:
        halves[0].high.y = halves[1].low.y = cut.y
    return across or along


cdef Point _nearest_kinks(const Pricer* pricer, Point to) noexcept nogil:
    """Norm 1 is linear between the customers' coordinates, so cuts there make bounds exact."""
    cdef Point point, kink = Point(INFINITY, INFINITY)
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        point = pricer.data.points[pricer.members[t]]
        if fabs(point.x - to.x) < fabs(kink.x - to.x):
            kink.x = point.x
        if fabs(point.y - to.y) < fabs(kink.y - to.y):
            kink.y = point.y
    return kink


cdef double _bound(Pricer* pricer, int facility, Box box, Box whole, double tolerance,
                   Priced* best) except? -1e300 nogil:
    """It narrows `listed` to a new span at the end of `members`."""
    cdef Point middle = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
    cdef Point corner, lowest = middle, probe = middle
    cdef double value, bound = INFINITY
    cdef int k
    if _take_tangents(pricer, facility, box, middle, &probe):
        _note(best, fill(pricer, facility, pricer.rate.data()), middle)
    else:
        rates_at(pricer, facility, probe, pricer.shifted.data())
        _note(best, fill(pricer, facility, pricer.shifted.data()), probe)
    cdef double margin = pricer.margin, enough = best.worth - tolerance
    for k in range(4):
        corner = Point(box.high.x if k & 1 else box.low.x, box.high.y if k & 2 else box.low.y)
        value = _shift(pricer, facility, corner.x - middle.x, corner.y - middle.y, margin)
        if value < min(enough, bound):
            value = fill(pricer, facility, pricer.shifted.data())
        if value < bound:
            bound, lowest = value, corner
    # Centres come near an optimum on an edge or a kink only slowly.
    if bound < enough and (
        pricer.data.norm == 1 or lowest.x == whole.low.x or lowest.x == whole.high.x
        or lowest.y == whole.low.y or lowest.y == whole.high.y
    ):
        rates_at(pricer, facility, lowest, pricer.shifted.data())
        _note(best, fill(pricer, facility, pricer.shifted.data()), lowest)
    return bound


cdef inline void _note(Priced* best, double worth, Point at) noexcept nogil:
    if worth < best.worth:
        best.worth, best.at = worth, at


cdef int _take_tangents(Pricer* pricer, int facility, Box box, Point middle,
                        Point* probe) except -1 nogil:
    """Set a plane under each rate, and list only those that may pay. 1 if all touch the middle.

    A plane that would fall far below zero is replaced by a level one. `probe` then moves to
    that customer, or the dearest such one, if it is in the box.
    """
    cdef const Data* data = pricer.data
    cdef Point point, slope, reach = Point(box.high.x - middle.x, box.high.y - middle.y)
    cdef double cost, distance, drop, dearest = 0
    cdef bint all_touch = True
    cdef size_t t, begin = pricer.members.size(), end = begin
    cdef Py_ssize_t j, arc
    pricer.members.resize(begin + _count(pricer))
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        arc = j * data.facilities + facility
        if pricer.lower[arc] == 0 and (pricer.price[j] == 0 or pricer.upper[arc] == 0):
            continue
        point, cost = data.points[j], data.unit_cost[arc]
        if cost * (reach.x + reach.y) > STEEPEST * pricer.price[j] and pricer.lower[arc] == 0:
            cost, all_touch = STEEPEST * pricer.price[j] / (reach.x + reach.y), False
        distance = _tangent(middle.x - point.x, middle.y - point.y, data.norm, &slope)
        drop = fabs(slope.x) * reach.x + fabs(slope.y) * reach.y
        if cost * (drop - distance) > pricer.price[j] + 1e-9 * cost * distance:
            slope, drop, all_touch = Point(0, 0), 0, False
            distance = max(box.low.x - point.x, point.x - box.high.x, box.low.y - point.y,
                           point.y - box.high.y, 0)
            if distance == 0 and cost > dearest:
                probe[0], dearest = point, cost
        # Less the rounding in the plane's values, which a cost that means "never" magnifies.
        pricer.rate[j] = cost * (distance - 4e-15 * (distance + reach.x + reach.y))
        pricer.slope_x[j], pricer.slope_y[j] = cost * slope.x, cost * slope.y
        pricer.members[end] = j
        end += (pricer.lower[arc] > 0) | (pricer.rate[j] - cost * drop < pricer.price[j])
    pricer.work += 100 + 15 * _count(pricer)
    pricer.listed = Span(begin, end)
    pricer.members.resize(end)
    return all_touch


cdef inline double _tangent(double dx, double dy, double norm, Point* slope) noexcept nogil:
    """The length, and a subgradient of it."""
    cdef double big = max(fabs(dx), fabs(dy)), stretch, steep, gentle, ratio
    if big < 1e-150:
        slope[0] = Point(0, 0)
        return 0
    if norm == 2:
        big = sqrt(dx * dx + dy * dy)
        slope[0] = Point(dx / big, dy / big)
        return big
    if norm == 1:
        slope[0] = Point(copysign(1, dx), copysign(1, dy))
        return fabs(dx) + fabs(dy)
    ratio = min(fabs(dx), fabs(dy)) / big
    gentle = pow(ratio, norm - 1)
    stretch = pow(1 + gentle * ratio, 1 / norm)
    steep = stretch / (1 + gentle * ratio)
    gentle *= steep
    if fabs(dx) < fabs(dy):
        steep, gentle = gentle, steep
    slope[0] = Point(copysign(steep, dx), copysign(gentle, dy))
    return big * stretch


cdef inline double _shift(Pricer* pricer, int facility, double dx, double dy,
                          double margin) noexcept nogil:
    """Set `shifted` to the planes' values, and bound their worth with the supply at `margin`."""
    cdef const Data* data = pricer.data
    cdef double rate, gain, worth = -margin * data.supply[facility]
    cdef Py_ssize_t j, arc
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        rate = pricer.rate[j] + pricer.slope_x[j] * dx + pricer.slope_y[j] * dy
        pricer.shifted[j], gain = rate, pricer.price[j] - rate - margin
        arc = j * data.facilities + facility
        worth -= max(gain * pricer.lower[arc], gain * pricer.upper[arc])
    return worth
