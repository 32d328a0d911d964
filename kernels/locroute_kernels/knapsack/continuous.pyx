"""The bounded continuous knapsack, in linear time.

Dantzig's rule takes the items by falling profit over weight, and a fraction of the break item,
whose ratio is the capacity's dual. Of very many items, a sample first brackets that ratio, so that
only those within the bracket need be copied and partitioned.
"""

import numpy as np

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from ..control cimport (
    BAD_INPUT, INFEASIBLE, SOLVED, UNBOUNDED, cloned_int, is_amount, is_value, rounding_allowance,
)
from .selection cimport Item, split_items

cdef Py_ssize_t SAMPLE = 4096
cdef double ROUNDING = 1e-12    # the relative shortfall that still fills a capacity exactly

cdef object empty = np.empty


cdef struct Instance:
    const double* profit
    const double* weight
    const double* upper
    Py_ssize_t upper_step, count
    double capacity
    double least_ratio          # items of this ratio or less are never taken


def solve(const double[::1] profit not None, const double[::1] weight not None, double capacity,
          const double[::1] upper, double common_upper, bint equality):
    """Returns (outcome, value, x, dual). With `upper` None, each item has `common_upper`."""
    cdef Py_ssize_t count = profit.shape[0]
    cdef bint common = upper is None
    if weight.shape[0] != count or (not common and upper.shape[0] != count):
        return BAD_INPUT, 0.0, None, 0.0
    taken = empty(count)
    cdef double[::1] x = taken
    cdef double[2] answer = [0, 0]
    cdef int outcome
    with nogil:
        outcome = continuous_knapsack(
            &profit[0] if count else NULL, &weight[0] if count else NULL,
            &upper[0] if count and not common else <const double*>&common_upper, not common,
            count, capacity, equality, &x[0] if count else NULL, answer,
        )
    return outcome, answer[0], taken, answer[1]


cdef int continuous_knapsack(
    const double* profit, const double* weight, const double* upper, Py_ssize_t upper_step,
    Py_ssize_t count, double capacity, bint equality, double* x, double* answer,
) except -1 nogil:
    cdef Instance instance = Instance(
        profit, weight, upper, upper_step, count, capacity, -INFINITY if equality else 0
    )
    cdef int outcome = _check(&instance)
    if outcome != SOLVED:
        return outcome
    cdef vector[Item] items
    cdef double low = instance.least_ratio, high = INFINITY, room
    cdef Py_ssize_t t, split
    if count > 8 * SAMPLE:
        _bracket(&instance, items, &low, &high)
    while True:
        room = _collect(&instance, low, high, items, x)
        if room >= 0:
            split = split_items(items.data(), items.size(), &room)
            if split < <Py_ssize_t>items.size() or low == instance.least_ratio:
                break
        low, high = instance.least_ratio, INFINITY      # the sample misled

    for t in range(split):
        x[items[t].index] = upper[items[t].index * upper_step]
    answer[1] = 0
    if split < <Py_ssize_t>items.size():
        t, answer[1] = items[split].index, items[split].ratio
        x[t] = min(room / weight[t], upper[t * upper_step])
    elif equality:
        if room == INFINITY or room > rounding_allowance(capacity, ROUNDING):
            return INFEASIBLE
        for t in range(split):
            answer[1] = min(answer[1], items[t].ratio)
    answer[0] = _dot(profit, x, count)
    return SOLVED if answer[0] < INFINITY else UNBOUNDED


cdef cloned_int _check(const Instance* instance) noexcept nogil:
    cdef Py_ssize_t t, invalid = not instance.capacity >= 0
    for t in range(instance.count):
        invalid += not (is_value(instance.profit[t]) & is_amount(instance.weight[t]))
    for t in range(instance.count if instance.upper_step else 1):
        invalid += not instance.upper[t] >= 0
    return BAD_INPUT if invalid else SOLVED


cdef double _dot(const double* one, const double* other, Py_ssize_t count) noexcept nogil:
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t t, lane, whole = count - count % 4
    for t in range(0, whole, 4):
        for lane in range(4):
            sums[lane] += one[t + lane] * other[t + lane]
    for t in range(whole, count):
        sums[0] += one[t] * other[t]
    return sums[0] + sums[1] + sums[2] + sums[3]


cdef int _bracket(const Instance* instance, vector[Item]& items,
                  double* low, double* high) except -1 nogil:
    """Guess, from a sample, two ratios that the break item's lies between."""
    cdef Py_ssize_t t, draw, step = instance.count // SAMPLE
    cdef double room, ratio, weight, total = 0
    for draw in range(SAMPLE):
        t = draw * step
        if instance.weight[t] > 0:
            ratio = instance.profit[t] / instance.weight[t]
            if ratio > instance.least_ratio:
                weight = step * instance.weight[t] * instance.upper[t * instance.upper_step]
                items.push_back(Item(ratio, weight, t))
                total += weight
    room = instance.capacity + 0.03 * total
    t = split_items(items.data(), items.size(), &room)
    if t < <Py_ssize_t>items.size():
        low[0] = items[t].ratio
    room = instance.capacity - 0.03 * total
    if room > 0:
        t = split_items(items.data(), items.size(), &room)
        if t < <Py_ssize_t>items.size():
            high[0] = items[t].ratio
    return 0


cdef double _collect(const Instance* instance, double low, double high, vector[Item]& items,
                     double* x) except? -1 nogil:
    """Take the items above `high`, list those from `low` up to it, and return the room left."""
    cdef double weight, upper, ratio, used = 0
    cdef double[2] amounts = [0, 0]
    cdef Py_ssize_t t
    cdef bint above
    items.clear()
    items.reserve(instance.count // 8 if high < INFINITY else min(instance.count, 8 * SAMPLE))
    for t in range(instance.count):
        weight, upper = instance.weight[t], instance.upper[t * instance.upper_step]
        if weight == 0:
            x[t] = upper if instance.profit[t] > 0 else 0
            continue
        ratio, amounts[1] = instance.profit[t] / weight, upper
        above = ratio > high
        x[t] = amounts[above]
        used += weight * amounts[above]
        if (ratio >= low) & (ratio > instance.least_ratio) & (not above):
            items.push_back(Item(ratio, weight * upper, t))
    return instance.capacity - used
