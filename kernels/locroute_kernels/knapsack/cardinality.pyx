"""A knapsack bound from how many items a better solution can hold.

Where profits follow weights closely the LP bound is far off, because it counts a fraction of an
item. Martello and Toth close that gap with a cardinality constraint. No solution holds more than
the k lightest items that fit, so for any multiplier m >= 0

    L(m) = m k + max { sum_j (p_j - m) x_j : sum_j w_j x_j <= c, 0 <= x <= 1 }

is an upper bound. Likewise a solution that beats the incumbent needs at least as many items as the
most profitable ones would, which gives the same with -m. The result is the least L of either kind.
"""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from .selection cimport Item, split_items

ctypedef double number

include "../summation.pxi"

cdef double ROUNDING = 1e-13
cdef int MOST_STEPS = 30


cdef struct Dual:
    vector[Candidate]* candidates
    vector[Item] items
    double capacity
    double count        # k: the most items if `sign` is 1, the fewest if it is -1
    double sign


cdef struct Tangent:
    double multiplier, value, slope


cdef double cardinality_bound(
    vector[Candidate]& candidates, double capacity, double incumbent,
) except? -1 nogil:
    cdef Dual dual
    cdef Py_ssize_t t, size = candidates.size()
    cdef double room = capacity * (1 + size * ROUNDING), largest = 0, bound
    dual.candidates, dual.capacity = &candidates, capacity
    dual.items.resize(size)
    for t in range(size):
        dual.items[t] = Item(-candidates[t].weight, candidates[t].weight, t)
        largest = max(largest, candidates[t].profit)
    dual.sign, dual.count = 1, split_items(dual.items.data(), size, &room)
    bound = _minimise(&dual, largest)

    for t in range(size):
        dual.items[t] = Item(candidates[t].profit, candidates[t].profit, t)
    room = incumbent * (1 - size * ROUNDING if incumbent > 1e12 else 1)
    dual.sign, dual.count = -1, split_items(dual.items.data(), size, &room) + 1
    return min(bound, _minimise(&dual, largest))


cdef double _minimise(Dual* dual, double multiplier) noexcept nogil:
    """Minimise L, which is convex and piecewise linear, by intersecting its tangents.

    `multiplier` is an upper end for the search. The result is infinite if the LP's solution already
    keeps to the cardinality, since the bound would then be the LP's.
    """
    cdef Tangent middle, left = _evaluate(dual, 0)
    if left.slope >= 0:
        return INFINITY
    cdef Tangent right = _evaluate(dual, multiplier)
    cdef double above_tangent, best = min(left.value, right.value)
    for _ in range(MOST_STEPS):
        if right.slope < 0:
            break
        multiplier = (
            right.value - left.value + left.slope * left.multiplier - right.slope * right.multiplier
        )
        multiplier /= left.slope - right.slope
        if not left.multiplier < multiplier < right.multiplier:
            break
        middle = _evaluate(dual, multiplier)
        best = min(best, middle.value)
        above_tangent = middle.value - left.value - left.slope * (multiplier - left.multiplier)
        if above_tangent < 1e-10 * middle.value:
            break
        if middle.slope < 0:
            left = middle
        else:
            right = middle
    return best


cdef Tangent _evaluate(Dual* dual, double multiplier) noexcept nogil:
    """Return L and its slope at this multiplier."""
    cdef Py_ssize_t t, split, size = 0
    cdef double profit, room = dual.capacity, shift = dual.sign * multiplier, taken
    cdef Sum terms = Sum(0, 0)
    cdef Candidate candidate
    for t in range(<Py_ssize_t>dual.candidates.size()):
        candidate = dual.candidates[0][t]
        profit = candidate.profit - shift
        dual.items[size] = Item(profit / candidate.weight, candidate.weight, t)
        size += profit > 0
    split = split_items(dual.items.data(), size, &room)
    # The LP's value is taken from its dual, r c + sum_j w_j max(p_j / w_j - r, 0), which is an
    # upper bound for any ratio r >= 0, and so even if rounding has misplaced the break item.
    cdef double break_ratio = dual.items[split].ratio if split < size else 0
    for t in range(size):
        add_to(&terms, max(dual.items[t].ratio - break_ratio, 0) * dual.items[t].weight)
    cdef double value = value_of(terms) + break_ratio * dual.capacity
    taken = split + (room / dual.items[split].weight if split < size else 0)
    return Tangent(
        multiplier,
        value + shift * dual.count + ROUNDING * (value + fabs(shift * dual.count)),
        dual.sign * (dual.count - taken),
    )
