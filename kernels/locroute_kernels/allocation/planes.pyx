"""Planes under the rates of one facility within a box, and its knapsack under them.

Each rate is convex in the location q, so it is at least its tangent plane at the box's middle m:

    rate_j(q) >= rate_j(m) + slope_j . (q - m)

On the globe a box spans longitudes and latitudes, and the rates are not convex. The planes are then
those of globe/arcs.pyx, over a rectangle around the box in its tangent plane.
"""

from libc.math cimport copysign, fabs, pow, sqrt
from libcpp.vector cimport vector

from ..control cimport cloned_double
from ..globe.arcs cimport Patch, Vector, patch_of, plane_under
from ..knapsack.selection cimport Item
from ..lanes cimport LANES, Lanes, higher, load, spread, total
from ..plane.distances cimport length
from ..plane.polygon cimport Box, Point
from .alternation cimport Data, distance_to, origin_at
from .pricing cimport Pricer, clamped, fill_supply

cdef double STEEPEST = 1e6  # prices over a box: a steeper plane is lost in rounding


cdef int select_facility(Planes* planes, Pricer* pricer, int facility) except -1 nogil:
    cdef const Data* data = pricer.data
    cdef Py_ssize_t arc, size = data.customers + LANES
    cdef int j
    planes.pricer, planes.supply = pricer, data.supply[facility]
    planes.customers.clear()
    for j in range(data.customers):
        arc = <Py_ssize_t>j * data.facilities + facility
        if pricer.lower[arc] > 0 or (pricer.price[j] > 0 and pricer.upper[arc] > 0):
            planes.customers.push_back(Customer(
                data.points[j], data.unit_cost[arc], pricer.price[j], pricer.lower[arc],
                pricer.upper[arc], j,
            ))
    planes.listed.resize(size)
    planes.gain.resize(size)
    planes.slope_x.resize(size)
    planes.slope_y.resize(size)
    planes.sure_gain.resize(size)
    planes.lower.resize(size)
    planes.upper.resize(size)
    planes.trial.resize(size)
    pricer.work += 5 * data.customers
    return 0


cdef void take_planes(Planes* planes, Box box, const int* listed, size_t count) noexcept nogil:
    """A plane that would fall far below a rate of 0 is replaced by a constant.

    The probe then moves to that customer if it is in the box; of several, to the one of the largest
    unit cost.
    """
    cdef size_t t
    planes.middle = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
    planes.probe, planes.count = planes.middle, 0
    if planes.pricer.data.on_globe:
        _take_planes_on_globe(planes, box, listed, count)
    else:
        _take_tangents(planes, box, listed, count)
    for t in range(planes.count, planes.count + LANES):     # they fill the last lanes
        planes.gain[t] = planes.slope_x[t] = planes.slope_y[t] = 0
        planes.lower[t] = planes.upper[t] = 0


cdef inline Point _half_sides(Box offsets) noexcept nogil:
    """The middle of a tiny box is rounded, so that either side of it may be the longer."""
    return Point(max(offsets.high.x, -offsets.low.x), max(offsets.high.y, -offsets.low.y))


cdef void _take_tangents(Planes* planes, Box box, const int* listed, size_t count) noexcept nogil:
    cdef Point slope, point, middle = planes.middle
    planes.offsets.low = Point(box.low.x - middle.x, box.low.y - middle.y)
    planes.offsets.high = Point(box.high.x - middle.x, box.high.y - middle.y)
    cdef Point half = _half_sides(planes.offsets)
    cdef double norm = planes.pricer.data.norm, largest_cost = 0
    cdef double radius = length(half.x, half.y, norm)
    cdef double cost, distance, farthest, drop
    cdef const Customer* customer
    cdef size_t t
    planes.all_touch = True
    for t in range(count):
        customer = &planes.customers[listed[t]]
        point, cost = customer.point, customer.cost
        if cost * (half.x + half.y) > STEEPEST * customer.price and customer.lower == 0:
            cost, planes.all_touch = STEEPEST * customer.price / (half.x + half.y), False
        distance = _tangent(middle.x - point.x, middle.y - point.y, norm, &slope)
        farthest, drop = distance + radius, fabs(slope.x) * half.x + fabs(slope.y) * half.y
        if cost * (drop - distance) > customer.price + 1e-9 * cost * distance:
            slope, drop, planes.all_touch = Point(0, 0), 0, False
            distance = max(box.low.x - point.x, point.x - box.high.x, box.low.y - point.y,
                           point.y - box.high.y, 0)
            if distance == 0 and cost > largest_cost:
                planes.probe, largest_cost = point, cost
        # Less the rounding in the plane's values, which a big-M cost magnifies.
        distance -= 4e-15 * (distance + half.x + half.y)
        _add_plane(planes, listed[t], cost, distance, slope, drop, farthest)
    planes.pricer.work += 100 + 10 * count


cdef void _take_planes_on_globe(Planes* planes, Box box, const int* listed,
                                size_t count) noexcept nogil:
    cdef Patch patch = patch_of(box)
    cdef Point slope, inside, half = patch.half_size
    cdef double cost, height, least, drop, largest_cost = 0
    cdef double diameter = 2 * (patch.radius + patch.rounding)
    cdef const Customer* customer
    cdef size_t t
    planes.offsets, planes.all_touch = Box(Point(-half.x, -half.y), half), False
    for t in range(count):
        customer = &planes.customers[listed[t]]
        cost = customer.cost
        height = plane_under(&patch, planes.pricer.data.vectors[customer.index], &slope, &least)
        if customer.lower == 0:
            if cost * least >= customer.price:
                continue
            if cost * (half.x + half.y) > STEEPEST * customer.price:
                cost = STEEPEST * customer.price / (half.x + half.y)
        drop = fabs(slope.x) * half.x + fabs(slope.y) * half.y
        if cost * (drop - height) > customer.price:
            slope, height, drop = Point(0, 0), least, 0
            inside = clamped(customer.point, box)
            if inside.x == customer.point.x and inside.y == customer.point.y and (
                cost > largest_cost
            ):
                planes.probe, largest_cost = inside, cost
        _add_plane(planes, listed[t], cost, height, slope, drop, least + diameter)
    planes.pricer.work += 300 + 40 * count


cdef inline void _add_plane(Planes* planes, int position, double cost, double height, Point slope,
                            double drop, double farthest) noexcept nogil:
    """List a customer if it may gain anywhere. The last four arguments are in units of distance.

    The plane falls by `drop` within the box, and no point there is beyond the `farthest`.
    """
    cdef const Customer* customer = &planes.customers[position]
    cdef size_t at = planes.count
    planes.listed[at], planes.gain[at] = position, customer.price - cost * height
    planes.slope_x[at], planes.slope_y[at] = cost * slope.x, cost * slope.y
    planes.sure_gain[at] = customer.price - (1 + 1e-9) * customer.cost * farthest
    planes.lower[at], planes.upper[at] = customer.lower, customer.upper
    planes.count = at + ((customer.lower > 0) | (planes.gain[at] + cost * drop > 0))


cdef double net_cost_under(Planes* planes, Point offset) noexcept nogil:
    cdef double* trial = planes.trial.data()
    cdef const double* gain = planes.gain.data()
    cdef const double* slope_x = planes.slope_x.data()
    cdef const double* slope_y = planes.slope_y.data()
    cdef size_t t
    for t in range(planes.count):
        trial[t] = gain[t] - slope_x[t] * offset.x - slope_y[t] * offset.y
    return _net_cost(planes, trial)


cdef double net_cost_at(Planes* planes, Point at) noexcept nogil:
    cdef const Data* data = planes.pricer.data
    cdef Vector origin = origin_at(data, at)
    cdef const Customer* customer
    cdef size_t t
    for t in range(planes.count):
        customer = &planes.customers[planes.listed[t]]
        planes.trial[t] = customer.price - customer.cost * distance_to(data, origin, customer.index)
    planes.pricer.work += 6 * planes.count
    return _net_cost(planes, planes.trial.data())


cdef double _net_cost(Planes* planes, const double* gain) noexcept nogil:
    """Solve the knapsack of the listed customers at these gains."""
    cdef Item* items = planes.pricer.items.data()
    cdef const double* lower = planes.lower.data()
    cdef const double* upper = planes.upper.data()
    cdef double room = planes.supply, net_cost = 0
    cdef Py_ssize_t t, count = 0
    for t in range(<Py_ssize_t>planes.count):
        items[count] = Item(gain[t], upper[t] - lower[t], t)
        count += (gain[t] > 0) & (upper[t] > lower[t])
        room, net_cost = room - lower[t], net_cost - gain[t] * lower[t]
    planes.pricer.work += 2 * planes.count
    return net_cost - fill_supply(planes.pricer, count, room)


cdef double quick_bound(Planes* planes, Point offset, double supply_dual) noexcept nogil:
    """net_cost >= -m supply - sum_j max over x_j of (gain_j - m) x_j, for the dual m."""
    planes.pricer.work += 10 + planes.count // 2
    return -supply_dual * planes.supply - _most_gain(planes, offset, supply_dual)


cdef cloned_double _most_gain(Planes* planes, Point offset, double dual) noexcept nogil:
    cdef Lanes net, least, most, sums = spread(0)
    cdef Lanes dx = spread(offset.x), dy = spread(offset.y), duals = spread(dual)
    cdef size_t t = 0
    while t < planes.count:
        net = load(&planes.gain[t]) - load(&planes.slope_x[t]) * dx - load(&planes.slope_y[t]) * dy
        net -= duals
        least, most = net * load(&planes.lower[t]), net * load(&planes.upper[t])
        sums += higher(least, most)
        t += LANES
    return total(sums)


cdef int write_list(Planes* planes, bint drops_outbid, vector[int]* listed) except -1 nogil:
    """Even at their sure gains, some customers may fill the supply at a gain of m or more.

    Then one whose gain stays under m is *outbid*, and gets nothing above its lower bound.
    """
    cdef Point half = _half_sides(planes.offsets)
    cdef size_t t, end = listed.size()
    if not drops_outbid:
        listed.insert(listed.end(), planes.listed.begin(), planes.listed.begin() + planes.count)
        return 0
    _net_cost(planes, planes.sure_gain.data())
    cdef double least = (1 - 1e-9) * planes.pricer.supply_dual
    listed.resize(end + planes.count)
    for t in range(planes.count):
        listed[0][end] = planes.listed[t]
        end += (planes.lower[t] > 0) | (
            planes.gain[t] + fabs(planes.slope_x[t]) * half.x + fabs(planes.slope_y[t]) * half.y
            >= least
        )
    listed.resize(end)
    planes.pricer.work += 2 * planes.count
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
