"""A knapsack bound from how many items a better solution can hold.

Where profits follow weights closely the LP bound is far off, because it counts a fraction of an
item. Dualising the count (Martello and Toth) closes that gap.
"""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from .selection cimport Item, split_items

cdef double ROUNDING = 1e-13
cdef int MOST_STEPS = 30


cdef struct Relaxation:
    vector[Good]* goods
    vector[Item] items
    double capacity
    double count        # the most items if `sign` is 1, the fewest if it is -1
    double sign


cdef struct Tangent:
    double price, value, slope


cdef double cardinality_bound(vector[Good]& goods, double capacity, double known) except? -1 nogil:
    cdef Relaxation relaxation
    cdef Py_ssize_t t, size = goods.size()
    cdef double room = capacity * (1 + size * ROUNDING), largest = 0, bound
    relaxation.goods, relaxation.capacity = &goods, capacity
    relaxation.items.resize(size)
    for t in range(size):
        relaxation.items[t] = Item(-goods[t].weight, goods[t].weight, t)
        largest = max(largest, goods[t].profit)
    relaxation.sign, relaxation.count = 1, split_items(relaxation.items.data(), size, &room)
    bound = _minimise(&relaxation, largest)

    for t in range(size):
        relaxation.items[t] = Item(goods[t].profit, goods[t].profit, t)
    room = known * (1 - size * ROUNDING if known > 1e12 else 1)
    relaxation.sign, relaxation.count = -1, split_items(relaxation.items.data(), size, &room) + 1
    return min(bound, _minimise(&relaxation, largest))


cdef double _minimise(Relaxation* relaxation, double price) noexcept nogil:
    """The dual is convex and piecewise linear in the price: intersect its tangents."""
    cdef Tangent middle, left = _evaluate(relaxation, 0)
    if left.slope >= 0:
        return INFINITY
    cdef Tangent right = _evaluate(relaxation, price)
    cdef double best = min(left.value, right.value)
    for _ in range(MOST_STEPS):
        if right.slope < 0:
            break
        price = (right.value - left.value + left.slope * left.price - right.slope * right.price)
        price /= left.slope - right.slope
        if not left.price < price < right.price:
            break
        middle = _evaluate(relaxation, price)
        best = min(best, middle.value)
        if middle.value - left.value - left.slope * (price - left.price) < 1e-10 * middle.value:
            break
        if middle.slope < 0:
            left = middle
        else:
            right = middle
    return best


cdef Tangent _evaluate(Relaxation* relaxation, double price) noexcept nogil:
    cdef Py_ssize_t t, split, size = 0
    cdef double profit, room = relaxation.capacity, shift = relaxation.sign * price, taken
    cdef long double value = 0
    cdef Good good
    for t in range(<Py_ssize_t>relaxation.goods.size()):
        good = relaxation.goods[0][t]
        profit = good.profit - shift
        relaxation.items[size] = Item(profit / good.weight, good.weight, t)
        size += profit > 0
    split = split_items(relaxation.items.data(), size, &room)
    # By duality, so that the value is a bound even if rounding misplaced the split.
    cdef double dual = relaxation.items[split].ratio if split < size else 0
    for t in range(size):
        value += max(relaxation.items[t].ratio - dual, 0) * relaxation.items[t].mass
    value += dual * relaxation.capacity
    taken = split + (room / relaxation.items[split].mass if split < size else 0)
    return Tangent(
        price,
        <double>(value + shift * relaxation.count)
        + ROUNDING * (<double>value + fabs(shift * relaxation.count)),
        relaxation.sign * (relaxation.count - taken),
    )
