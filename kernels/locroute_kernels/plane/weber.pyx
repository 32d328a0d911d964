"""The Weber problem, min f(q) = sum_i weight_i * |q - point_i|, with a certified lower bound.

The steps are Weiszfeld's, accelerated by Newton's where that lands well. A cutting-plane method
safeguards them. Since f is convex, a point q can be clearly better than the best value only if

    f(p) + gradient(p) . (q - p) <= best * (1 - MARGIN)

at every point p evaluated so far. These half-planes cut down a polygon, and a step that leaves it,
or gains little, is replaced by its centroid. Once it is empty, best * (1 - MARGIN) is a lower
bound. Until then the bound is the least value of one tangent plane on the initial square.
"""

from libc.math cimport INFINITY, fabs, frexp, ldexp

from ..control cimport BAD_INPUT, SOLVED, is_amount, is_value
from ..knapsack.selection cimport Item, split_items
from .distances cimport Customer, Derivatives, length, derivatives_at
from .polygon cimport Point, centroid, clip, contains, set_box

cdef double MARGIN = 1e-12      # "clearly better", relative
cdef double ROUNDING = 1e-10    # taken off the bound, for the rounding in sums and corners
cdef int MOST_STEPS = 500       # a centroid cuts off 4/9 of the area, so about 100 always do


cdef struct Frame:
    # The search runs with the heaviest customer at the origin, and lengths and weights near 1.
    Point origin, low, high     # low and high: the customers' box, in the user's coordinates
    int length_exponent, weight_exponent


cdef struct Best:
    double value, bound
    Point at
    Py_ssize_t customer         # the index of the customer that it is on, or -1


def solve(const double[:, ::1] points not None, const double[:, ::1] weights not None,
          double norm, double[:, ::1] answers not None):
    """Solve a problem for each row of `weights` (rows, count), on `points` (count, 2).

    Output: `answers` (rows, 4), each [value, bound, x, y]. No shape may be empty.
    """
    cdef WeberSpace space
    cdef Py_ssize_t row
    cdef int outcome = SOLVED
    with nogil:
        for row in range(weights.shape[0]):
            outcome |= weber(
                &space, &points[0, 0], &weights[row, 0], points.shape[0], norm, &answers[row, 0]
            )
    return outcome


cdef int weber(WeberSpace* space, const double* points, const double* weight, Py_ssize_t count,
               double norm, double* answer) except -1 nogil:
    cdef Frame frame
    if not (norm >= 1 and _gather(space, points, weight, count, &frame)):
        return BAD_INPUT
    cdef Best best = Best(0, 0, Point(0, 0), -1)
    cdef Point at = frame.origin
    if frame.low.x < frame.high.x or frame.low.y < frame.high.y:
        _normalise(space, &frame)
        if norm == 1 or norm > 1e12:
            _by_medians(space, norm != 1, &best)
        else:
            _by_descent(space, norm, &best)
        at = _restore(&frame, points, &best)
    cdef double value = 0
    cdef Py_ssize_t t
    for t in range(count):
        if weight[t] > 0:
            value += weight[t] * length(at.x - points[2 * t], at.y - points[2 * t + 1], norm)
    best.bound = ldexp(best.bound, frame.length_exponent + frame.weight_exponent)
    answer[0], answer[1] = value, min(best.bound, value) * (1 - ROUNDING)
    answer[2], answer[3] = at.x, at.y
    return SOLVED


cdef int _gather(WeberSpace* space, const double* points, const double* weight,
                 Py_ssize_t count, Frame* frame) except -1 nogil:
    """List the customers of positive weight, and frame them. 0 if a value is out of range."""
    cdef Py_ssize_t t, heaviest = 0, kept = 0
    cdef bint valid = True
    space.customers.resize(count)
    for t in range(count):
        valid &= is_value(points[2 * t]) & is_value(points[2 * t + 1]) & is_amount(weight[t])
        space.customers[kept] = Customer(points[2 * t], points[2 * t + 1], weight[t], t)
        kept += weight[t] > 0
        if weight[t] > weight[heaviest]:
            heaviest = t
    space.customers.resize(kept)
    cdef Point low = Point(points[2 * heaviest], points[2 * heaviest + 1]), high = low
    frame.origin = low
    for t in range(kept):
        low = Point(min(low.x, space.customers[t].x), min(low.y, space.customers[t].y))
        high = Point(max(high.x, space.customers[t].x), max(high.y, space.customers[t].y))
    frame.low, frame.high = low, high
    frexp(max(high.x - low.x, high.y - low.y, 1e-300), &frame.length_exponent)
    frexp(max(weight[heaviest], 1e-300), &frame.weight_exponent)
    return valid


cdef void _normalise(WeberSpace* space, const Frame* frame) noexcept nogil:
    cdef double length_scale = ldexp(1, -frame.length_exponent)
    cdef double weight_scale = ldexp(1, -frame.weight_exponent)
    cdef Customer* customer
    cdef size_t t
    for t in range(space.customers.size()):
        customer = &space.customers[t]
        customer.x = (customer.x - frame.origin.x) * length_scale
        customer.y = (customer.y - frame.origin.y) * length_scale
        customer.weight *= weight_scale


cdef Point _restore(const Frame* frame, const double* points, const Best* best) noexcept nogil:
    """Undo the scaling, and clip to the customers' box, which makes no distance longer."""
    if best.customer >= 0:
        return Point(points[2 * best.customer], points[2 * best.customer + 1])
    cdef double x = frame.origin.x + ldexp(best.at.x, frame.length_exponent)
    cdef double y = frame.origin.y + ldexp(best.at.y, frame.length_exponent)
    return Point(min(max(x, frame.low.x), frame.high.x), min(max(y, frame.low.y), frame.high.y))


cdef int _by_medians(WeberSpace* space, bint diagonal, Best* best) except -1 nogil:
    """Norm 1 separates along the axes, and the maximum norm along the diagonals."""
    cdef Point first = Point(0.5, 0.5) if diagonal else Point(1, 0)
    cdef Point second = Point(0.5, -0.5) if diagonal else Point(0, 1)
    cdef double a = _median(space, first, best), b = _median(space, second, best)
    cdef size_t t
    best.at = Point(a + b, a - b) if diagonal else Point(a, b)
    for t in range(space.customers.size()):
        if _along(&space.customers[t], first) == a and _along(&space.customers[t], second) == b:
            best.customer = space.customers[t].index
    return 0


cdef inline double _along(const Customer* customer, Point axis) noexcept nogil:
    return customer.x * axis.x + customer.y * axis.y


cdef double _median(WeberSpace* space, Point axis, Best* best) except? -9 nogil:
    """Return the weighted median along an axis. Its cost is added to the bound."""
    cdef Py_ssize_t t, count = space.customers.size()
    cdef double median, half = 0
    space.items.resize(count)
    for t in range(count):
        space.items[t] = Item(_along(&space.customers[t], axis), space.customers[t].weight, t)
        half += space.customers[t].weight / 2
    median = space.items[min(split_items(space.items.data(), count, &half), count - 1)].ratio
    for t in range(count):
        best.bound += space.items[t].weight * fabs(space.items[t].ratio - median)
    return median


cdef int _by_descent(WeberSpace* space, double norm, Best* best) except -1 nogil:
    cdef const Customer* customers = space.customers.data()
    cdef Py_ssize_t count = space.customers.size(), on = -1, visited = -1
    cdef Point at
    cdef double gradient_size, least_gradient_size = INFINITY
    cdef double half_side = _initial_region(space, &at)
    cdef Derivatives derivatives
    cdef bint converges
    best.value = INFINITY
    for _ in range(MOST_STEPS):
        derivatives = derivatives_at(customers, count, at, norm)
        gradient_size = fabs(derivatives.gradient.x) + fabs(derivatives.gradient.y)
        if derivatives.value < best.value or (on >= 0 and gradient_size == 0):
            best.value, best.at, best.customer = derivatives.value, at, on
        best.bound = max(best.bound, derivatives.value - 2 * half_side * gradient_size)
        clip(&space.region, at, derivatives.gradient, best.value * (1 - MARGIN) - derivatives.value)
        if space.region.corner.empty():
            best.bound = max(best.bound, best.value * (1 - MARGIN))
            break
        converges, on = gradient_size < 0.5 * least_gradient_size, -1
        least_gradient_size = min(gradient_size, least_gradient_size)
        if converges and _step(space, &derivatives, &at):
            continue
        # A slow approach is the mark of an optimum on a customer, so try the one that pulls most.
        at = Point(customers[derivatives.strongest].x, customers[derivatives.strongest].y)
        if derivatives.strongest != visited and contains(&space.region, at):
            visited, on = derivatives.strongest, customers[derivatives.strongest].index
        else:
            at = centroid(&space.region)
    return 0


cdef double _initial_region(WeberSpace* space, Point* start) except? -1 nogil:
    """Set the region to a square that holds the optimum, and return half of its side.

    The heaviest customer, of weight 1/2 or more, alone pays too much for any point beyond
    twice the cost of the origin.
    """
    cdef double weight = 0, cost = 0
    cdef Point moment = Point(0, 0)
    cdef const Customer* customer
    cdef size_t t
    for t in range(space.customers.size()):
        customer = &space.customers[t]
        weight += customer.weight
        cost += customer.weight * (fabs(customer.x) + fabs(customer.y))
        moment.x += customer.weight * customer.x
        moment.y += customer.weight * customer.y
    cdef double half_side = min(1, 2 * cost / min(weight, 1))
    start[0] = Point(moment.x / weight, moment.y / weight)
    set_box(&space.region, Point(-half_side, -half_side), Point(half_side, half_side))
    return half_side


cdef bint _step(const WeberSpace* space, const Derivatives* derivatives, Point* at) noexcept nogil:
    """Take Newton's step, or else Weiszfeld's, if it stays in the region."""
    cdef Point g = derivatives.gradient
    cdef double determinant = derivatives.xx * derivatives.yy - derivatives.xy * derivatives.xy
    cdef Point to = Point(
        at.x - (derivatives.yy * g.x - derivatives.xy * g.y) / determinant,
        at.y - (derivatives.xx * g.y - derivatives.xy * g.x) / determinant,
    )
    if fabs(to.x - at.x) + fabs(to.y - at.y) < 1e-5:
        at[0] = to      # so near the optimum, the region no longer holds it: see MARGIN
        return True
    if not contains(&space.region, to):
        to = Point(at.x - g.x / derivatives.weiszfeld.x, at.y - g.y / derivatives.weiszfeld.y)
        if not contains(&space.region, to):
            return False
    at[0] = to
    return True
