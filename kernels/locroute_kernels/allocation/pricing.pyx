"""Pricing: the best location of one facility, by branch-and-bound on boxes.

Each rate is convex in the location q, so it is at least its tangent plane at a box's centre m:

    rate_j(q) >= rate_j(m) + slope_j . (q - m)

With these planes in place of the rates, the net cost is a minimum of linear functions of q, and so
concave. Its least value over the box is then at a corner, which makes the bound

    bound(box) = min over the four corners of the net cost under the planes.

A customer whose plane is above its price all over a box is left out of that box and of its parts.

On the globe a box spans longitudes and latitudes, and the rates are not convex. The planes are then
those of globe/arcs.pyx, and the corners those of a rectangle around the box in its tangent plane.
"""

from libc.math cimport INFINITY, copysign, fabs, pow, sqrt
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair

from ..containers cimport push_onto, refill
from ..globe.arcs cimport Patch, Vector, patch_of, plane_under, widest_parallel
from ..knapsack.selection cimport Item, split_items
from ..plane.polygon cimport Box, Point
from .alternation cimport Data, distance_to, origin_at

cdef int64_t MOST_WORK = 100_000_000    # of one search; its bound is then weaker, and still valid
cdef double STEEPEST = 1e6              # prices over a box: a steeper plane is lost in rounding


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
    cdef Vector origin = origin_at(data, at)
    cdef Py_ssize_t j
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        rate[j] = data.unit_cost[j * data.facilities + facility] * distance_to(data, origin, j)
    pricer.work += 8 * _count(pricer)


cdef double solve_knapsack(Pricer* pricer, int facility, const double* rate) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Item* items = pricer.items.data()
    cdef Py_ssize_t j, count = 0
    cdef double room = data.supply[facility], net_cost = 0
    cdef double gain, lower, span
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        gain, lower = pricer.price[j] - rate[j], pricer.lower[j * data.facilities + facility]
        span = pricer.upper[j * data.facilities + facility] - lower
        items[count] = Item(gain, span, j)
        count += (gain > 0) & (span > 0)
        room, net_cost = room - lower, net_cost - gain * lower
    room = max(room, 0)
    pricer.shipments, pricer.supply_dual = split_items(items, count, &room), 0
    if pricer.shipments < count:
        items[pricer.shipments].weight, pricer.supply_dual = room, items[pricer.shipments].ratio
        pricer.shipments += room > 0
    for j in range(pricer.shipments):
        net_cost -= items[j].ratio * items[j].weight
    pricer.work += 50 + 8 * _count(pricer)
    return net_cost


cdef int search_box(Pricer* pricer, int facility, Box box, double tolerance,
                    BestLocation* best) except -1 nogil:
    cdef priority_queue[pair[double, size_t]] lowest    # minus the bound, and the cell's index
    # A box on the globe takes three times the work, and a tight gap needs as many boxes there.
    cdef int64_t until = pricer.work + MOST_WORK * (3 if pricer.data.on_globe else 1)
    cdef Span customers, everyone = pricer.listed
    cdef Box[2] halves
    cdef double bound, parent
    cdef int half
    best.bound = INFINITY
    bound = _bound(pricer, facility, box, box, tolerance, best)
    push_onto(&lowest, pair[double, size_t](-bound, 0))
    refill(&pricer.cells, 1, Cell(box, pricer.listed))
    while not lowest.empty():
        parent = -lowest.top().first
        if parent >= best.net_cost - tolerance or pricer.work > until:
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
            if bound >= best.net_cost - tolerance:
                best.bound = min(best.bound, bound)
                pricer.members.resize(pricer.listed.begin)
            else:
                push_onto(&lowest, pair[double, size_t](-bound, pricer.cells.size()))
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
    cdef double width = box.high.x - box.low.x
    if pricer.data.on_globe:
        width *= widest_parallel(box)
    halves[1] = box
    if across and (not along or width >= box.high.y - box.low.y):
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
                   BestLocation* best) except? -1e300 nogil:
    """Return bound(box), and try a few of its points for `best`.

    It narrows `listed` to a new span at the end of `members`.
    """
    cdef Point middle = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
    cdef Point offset, lowest = middle, probe = middle
    cdef double value, bound = INFINITY
    cdef Box offsets    # from the middle, in the planes' coordinates
    cdef Patch patch
    cdef int k
    if pricer.data.on_globe:
        patch = patch_of(box)
        offsets = Box(Point(-patch.half_size.x, -patch.half_size.y), patch.half_size)
    else:
        offsets.low = Point(box.low.x - middle.x, box.low.y - middle.y)
        offsets.high = Point(box.high.x - middle.x, box.high.y - middle.y)
    if (
        _take_planes_on_globe(pricer, facility, box, &patch, &probe) if pricer.data.on_globe
        else _take_tangents(pricer, facility, box, middle, &probe)
    ):
        _update_best(best, solve_knapsack(pricer, facility, pricer.rate.data()), middle)
    else:
        rates_at(pricer, facility, probe, pricer.shifted.data())
        _update_best(best, solve_knapsack(pricer, facility, pricer.shifted.data()), probe)
    cdef double supply_dual = pricer.supply_dual, enough = best.net_cost - tolerance
    for k in range(4):
        offset = _corner(offsets, k)
        value = _bound_at_offset(pricer, facility, offset.x, offset.y, supply_dual)
        if value < min(enough, bound):
            value = solve_knapsack(pricer, facility, pricer.shifted.data())
        if value < bound:
            bound, lowest = value, _corner(box, k)
    # Centres come near an optimum on an edge or a kink only slowly.
    if bound < enough and (
        pricer.data.norm == 1 or lowest.x == whole.low.x or lowest.x == whole.high.x
        or lowest.y == whole.low.y or lowest.y == whole.high.y
    ):
        rates_at(pricer, facility, lowest, pricer.shifted.data())
        _update_best(best, solve_knapsack(pricer, facility, pricer.shifted.data()), lowest)
    return bound


cdef inline Point _corner(Box box, int k) noexcept nogil:
    return Point(box.high.x if k & 1 else box.low.x, box.high.y if k & 2 else box.low.y)


cdef inline void _update_best(BestLocation* best, double net_cost, Point at) noexcept nogil:
    if net_cost < best.net_cost:
        best.net_cost, best.at = net_cost, at


cdef int _take_tangents(Pricer* pricer, int facility, Box box, Point middle,
                        Point* probe) except -1 nogil:
    """Set a plane under each rate, and list the customers that may pay. 1 if all are tangent.

    A plane that would fall far below zero is replaced by a constant. Output: `probe` then moves to
    that customer if it is in the box; of several, to the one of the largest unit cost.
    """
    cdef const Data* data = pricer.data
    cdef Point point, slope, half_size = Point(box.high.x - middle.x, box.high.y - middle.y)
    cdef double cost, distance, drop, largest_cost = 0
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
        if cost * (half_size.x + half_size.y) > STEEPEST * pricer.price[j] and (
            pricer.lower[arc] == 0
        ):
            cost, all_touch = STEEPEST * pricer.price[j] / (half_size.x + half_size.y), False
        distance = _tangent(middle.x - point.x, middle.y - point.y, data.norm, &slope)
        drop = fabs(slope.x) * half_size.x + fabs(slope.y) * half_size.y
        if cost * (drop - distance) > pricer.price[j] + 1e-9 * cost * distance:
            slope, drop, all_touch = Point(0, 0), 0, False
            distance = max(box.low.x - point.x, point.x - box.high.x, box.low.y - point.y,
                           point.y - box.high.y, 0)
            if distance == 0 and cost > largest_cost:
                probe[0], largest_cost = point, cost
        # Less the rounding in the plane's values, which a big-M cost magnifies.
        pricer.rate[j] = cost * (distance - 4e-15 * (distance + half_size.x + half_size.y))
        pricer.slope_x[j], pricer.slope_y[j] = cost * slope.x, cost * slope.y
        pricer.members[end] = j
        end += (pricer.lower[arc] > 0) | (pricer.rate[j] - cost * drop < pricer.price[j])
    pricer.work += 100 + 15 * _count(pricer)
    pricer.listed = Span(begin, end)
    pricer.members.resize(end)
    return all_touch


cdef int _take_planes_on_globe(Pricer* pricer, int facility, Box box, const Patch* patch,
                               Point* probe) except -1 nogil:
    """Do the same on the globe. It returns 0, since these planes need not touch the rates."""
    cdef const Data* data = pricer.data
    cdef Point slope, inside, half = patch.half_size
    cdef double cost, height, least, drop, largest_cost = 0
    cdef size_t t, begin = pricer.members.size()
    cdef Py_ssize_t j, arc
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        arc = j * data.facilities + facility
        cost, height = data.unit_cost[arc], plane_under(patch, data.vectors[j], &slope, &least)
        if pricer.lower[arc] == 0:
            if pricer.upper[arc] == 0 or cost * least >= pricer.price[j]:
                continue
            if cost * (half.x + half.y) > STEEPEST * pricer.price[j]:
                cost = STEEPEST * pricer.price[j] / (half.x + half.y)
        drop = fabs(slope.x) * half.x + fabs(slope.y) * half.y
        if cost * (drop - height) > pricer.price[j]:
            slope, height, drop = Point(0, 0), least, 0
            inside = clamped(data.points[j], box)
            if inside.x == data.points[j].x and inside.y == data.points[j].y and (
                cost > largest_cost
            ):
                probe[0], largest_cost = inside, cost
        pricer.rate[j] = cost * height
        pricer.slope_x[j], pricer.slope_y[j] = cost * slope.x, cost * slope.y
        if pricer.lower[arc] > 0 or cost * (height - drop) < pricer.price[j]:
            pricer.members.push_back(j)
    pricer.work += 300 + 40 * _count(pricer)
    pricer.listed = Span(begin, pricer.members.size())
    return 0


cdef inline double _tangent(double dx, double dy, double norm, Point* slope) noexcept nogil:
    """Return the length of (dx, dy). Output: `slope`, a subgradient of it."""
    cdef double big = max(fabs(dx), fabs(dy)), relative_length, major_slope, minor_slope, ratio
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
    minor_slope = pow(ratio, norm - 1)
    relative_length = pow(1 + minor_slope * ratio, 1 / norm)
    major_slope = relative_length / (1 + minor_slope * ratio)
    minor_slope *= major_slope
    if fabs(dx) < fabs(dy):
        major_slope, minor_slope = minor_slope, major_slope
    slope[0] = Point(copysign(major_slope, dx), copysign(minor_slope, dy))
    return big * relative_length


cdef inline double _bound_at_offset(Pricer* pricer, int facility, double dx, double dy,
                                    double supply_dual) noexcept nogil:
    """Set `shifted` to the planes' values at this offset, and return a quick lower bound there.

    For any dual m >= 0 of the supply, net_cost >= -m supply - sum_j max over x_j of
    (price_j - rate_j - m) x_j.
    """
    cdef const Data* data = pricer.data
    cdef double rate, gain, net_cost = -supply_dual * data.supply[facility]
    cdef Py_ssize_t j, arc
    cdef size_t t
    for t in range(pricer.listed.begin, pricer.listed.end):
        j = pricer.members[t]
        rate = pricer.rate[j] + pricer.slope_x[j] * dx + pricer.slope_y[j] * dy
        pricer.shifted[j], gain = rate, pricer.price[j] - rate - supply_dual
        arc = j * data.facilities + facility
        net_cost -= max(gain * pricer.lower[arc], gain * pricer.upper[arc])
    return net_cost
