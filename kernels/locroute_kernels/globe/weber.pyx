"""The Weber problem on the unit sphere: min f(q) = sum_j weight_j * arc(q, point_j).

The descent is Weiszfeld's idea of minimising a function that lies above f and touches it. The
azimuthal equidistant projection about q keeps the distances from q, and makes no other distance
shorter. So the Weber problem of the projected points is such a function, and a step solves it.

Beyond a quarter circle f is not convex, and has several local optima. The global one, and its
bound, come from a branch-and-bound on boxes with the planes of arcs.pyx.
"""

from libc.math cimport INFINITY, fabs
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..containers cimport push_onto
from ..plane.polygon cimport Box, Point
from ..plane.weber cimport weber
from .arcs cimport (
    Patch, Tangent, Vector, arc, look_at, patch_of, plane_under, tangent_at, travel, vector_of,
    widest_parallel,
)

cdef size_t MOST_STEPS = 200
cdef size_t MOST_DISTANCES = 500_000    # of one descent, so that its caller can read the clock
cdef double LEAST_GAIN = 1e-13      # of a step, relative
cdef double ROUNDING = 1e-11        # taken off the bound, for the rounding in sums

cdef size_t MOST_BOXES = 1_000_000  # of one search; its bound is then weaker, and still valid
cdef size_t TURN = 100_000          # distances, between two looks at whether it must stop


cdef struct Search:
    Descent space
    const Point* points
    const double* weight
    size_t count
    double value        # the least so far
    Point at


cdef int descend(Descent* space, const Point* points, const double* weight, size_t count,
                 Point* at) except -1 nogil:
    cdef Tangent plane
    cdef Point heading
    cdef double[4] answer
    cdef double value, distance, farthest
    cdef size_t j
    space.vectors.resize(count)
    space.offsets.resize(count)
    for j in range(count):
        space.vectors[j] = vector_of(points[j])
    for _ in range(min(MOST_STEPS, 4 + MOST_DISTANCES // count)):
        plane, value, farthest = tangent_at(at[0]), 0, 0
        for j in range(count):
            distance = look_at(&plane, space.vectors[j], &heading)
            space.offsets[j] = Point(distance * heading.x, distance * heading.y)
            value, farthest = value + weight[j] * distance, max(farthest, distance)
        weber(&space.plane, <double*>space.offsets.data(), weight, count, 2, answer)
        space.work += 1000 + 130 * count
        if not answer[0] < value:
            break
        at[0] = travel(&plane, Point(answer[2], answer[3]))
        for j in range(count):      # an optimum on a customer must be exactly there
            if space.offsets[j].x == answer[2] and space.offsets[j].y == answer[3]:
                at[0] = points[j]
        # The projection's error grows with farthest^2, and the next step's gain with its square.
        if (value - answer[0]) * min(farthest ** 4, 1) <= LEAST_GAIN * answer[0]:
            break
    return 0


def solve(const double[:, ::1] points not None, const double[::1] weight not None, low, high,
          double gap, is_stopped):
    """Find the global optimum, as a rule to within the relative `gap`: (value, bound, x, y).

    `points` (count, 2) and `weight` (count,) must not be empty, and no weight negative. The box
    from `low` to `high` must hold an optimum. It calls `is_stopped` every few milliseconds, and
    ends with a weaker bound if that returns True.
    """
    cdef Search search
    cdef Box box = Box(Point(low[0], low[1]), Point(high[0], high[1]))
    cdef double bound
    search.points, search.weight = <const Point*>&points[0, 0], &weight[0]
    search.count, search.value = weight.shape[0], INFINITY
    with nogil:
        _descend_from(&search, search.points[0])
        bound = _branch_and_bound(&search, box, gap, is_stopped)
    return search.value, min(bound, search.value) * (1 - ROUNDING), search.at.x, search.at.y


cdef double _value_at(const Search* search, Point at) noexcept nogil:
    cdef Vector origin = vector_of(at)
    cdef double value = 0
    cdef size_t j
    for j in range(search.count):
        value += search.weight[j] * arc(origin, search.space.vectors[j])
    return value


cdef int _descend_from(Search* search, Point at) except -1 nogil:
    descend(&search.space, search.points, search.weight, search.count, &at)
    cdef double value = _value_at(search, at)
    if value < search.value:
        search.value, search.at = value, at
    return 0


cdef double _branch_and_bound(Search* search, Box box, double gap,
                              object is_stopped) except? -1 nogil:
    """Halve the box of the lowest bound until that is within the gap, and return it."""
    cdef priority_queue[pair[double, size_t]] lowest    # minus the bound, and the box's index
    cdef vector[Box] boxes
    cdef Box[2] halves
    cdef Point middle
    cdef double parent = 0
    cdef size_t distances = 0
    cdef int half
    boxes.push_back(box)
    push_onto(&lowest, pair[double, size_t](0, 0))
    while boxes.size() < MOST_BOXES:
        parent, box = -lowest.top().first, boxes[lowest.top().second]
        if parent >= search.value * (1 - gap):
            break
        distances += 3 * search.count + 20
        if distances > TURN:
            distances = 0
            with gil:
                if is_stopped():
                    break
        lowest.pop()
        middle = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
        if _value_at(search, middle) < search.value * (1 - gap / 2):
            _descend_from(search, middle)
        halves[0] = halves[1] = box
        if (box.high.x - box.low.x) * widest_parallel(box) > box.high.y - box.low.y:
            halves[0].high.x = halves[1].low.x = middle.x
        else:
            halves[0].high.y = halves[1].low.y = middle.y
        for half in range(2):
            push_onto(
                &lowest,
                pair[double, size_t](-max(_bound(search, halves[half]), parent), boxes.size()),
            )
            boxes.push_back(halves[half])
    return parent


cdef double _bound(const Search* search, Box box) noexcept nogil:
    """Add up a plane under each distance, and return the least value of the sum in the box."""
    cdef Patch patch = patch_of(box)
    cdef Point slope, total_slope = Point(0, 0), half = patch.half_size
    cdef double height, least, total = 0
    cdef size_t j
    for j in range(search.count):
        height = plane_under(&patch, search.space.vectors[j], &slope, &least)
        if height < fabs(slope.x) * half.x + fabs(slope.y) * half.y:    # it would fall below zero
            height, slope = least, Point(0, 0)
        total += search.weight[j] * height
        total_slope.x += search.weight[j] * slope.x
        total_slope.y += search.weight[j] * slope.y
    return total - fabs(total_slope.x) * half.x - fabs(total_slope.y) * half.y
