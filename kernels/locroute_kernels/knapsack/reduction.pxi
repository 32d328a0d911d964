# From a knapsack or a covering problem to the flips of core.pxi, for the including module's
# `number`. Long sums are those of summation.pxi.
#
# The items of a cover are those that a knapsack leaves out, so both are solved as a knapsack.
# Profits count from the break solution, which keeps a cheap cover precise among very costly items.

from ..control cimport INFEASIBLE, SOLVED, rounding_allowance
from .selection cimport Item, split_items

cdef double TOLERANCE = 2.0 ** -46      # relative, for weights or profits that are not whole
cdef double NEGLIGIBLE = 2.0 ** -100    # a weight this small beside the limit counts as none


cdef struct Instance:
    const number* profit
    const number* weight
    Py_ssize_t count
    number limit            # the capacity, or the amount to cover
    bint covers
    bint whole_profits, whole_weights


cdef int solve_instance(Instance instance, Deadline* deadline,
                        unsigned char* x, double* gap) except -1 nogil:
    """Output: x (count,), and `gap`, the most by which the optimum can be better."""
    cdef vector[Item] items
    cdef Core core
    cdef Py_ssize_t t
    gap[0] = 0
    cdef Sum capacity
    _list_items(&instance, items, x, &capacity)
    if value_of(capacity) < 0:
        return INFEASIBLE
    if _prepare_core(&instance, items, capacity, x, &core):
        if not search_core(&core, deadline):
            gap[0] = max(core.upper_bound - <double>core.best_gain, 0)
            gap[0] += fabs(core.least_improvement)
        apply_best(&core, x)
    if instance.covers:
        for t in range(instance.count):
            x[t] ^= 1
    return SOLVED


cdef int _list_items(Instance* instance, vector[Item]& items, unsigned char* x,
                     Sum* capacity) except -1 nogil:
    """Fix the items that are trivially in or out, list the rest, and output their `capacity`.

    For a cover, `limit` becomes what is still to cover, and no weight counts for more.
    """
    cdef number slack = 0
    cdef Py_ssize_t t, size = 0
    if not instance.whole_weights:
        slack = <number>rounding_allowance(<double>instance.limit, TOLERANCE)
    capacity[0] = Sum(instance.limit, 0)
    if instance.covers:
        for t in range(instance.count):
            if instance.profit[t] <= 0:
                add_to(capacity, -instance.weight[t])
        instance.limit = value_of(capacity[0]) if value_of(capacity[0]) > slack else 0
        capacity[0] = Sum(-instance.limit, 0)
        for t in range(instance.count):
            if instance.profit[t] > 0:
                add_to(capacity, _weight(instance, t))
    add_to(capacity, slack)

    cdef double weight, least = NEGLIGIBLE * <double>instance.limit
    cdef number most = value_of(capacity[0])
    cdef bint gains
    items.resize(instance.count + 1)
    for t in range(instance.count):
        gains, weight = instance.profit[t] > 0, <double>_weight(instance, t)
        x[t] = gains & (weight <= least)
        items[size] = Item(<double>instance.profit[t] / weight, weight, t)
        size += gains & (weight > least) & (_weight(instance, t) <= most)
    items.resize(size)
    return 0


cdef inline number _weight(const Instance* instance, Py_ssize_t t) noexcept nogil:
    return min(instance.weight[t], instance.limit) if instance.covers else instance.weight[t]


cdef int _prepare_core(const Instance* instance, vector[Item]& items, Sum capacity,
                       unsigned char* x, Core* core) except -1 nogil:
    """Write the break solution to x, and its useful flips to the core. 0 if everything fits."""
    cdef Py_ssize_t t, size = items.size()
    cdef Py_ssize_t split = _find_break_item(instance, items, capacity, &core.room)
    cdef double packed = 0, left_out = 0
    for t in range(split):
        x[items[t].index] = 1
        packed += <double>instance.profit[items[t].index]
    if split == size:
        return 0
    core.break_ratio = items[split].ratio
    core.is_subset_sum = instance.profit == instance.weight and not instance.covers
    if instance.whole_weights:
        core.room -= core.room % _common_divisor(instance, items)
    core.upper_bound = core.break_ratio * <double>core.room

    # What the answer is worth, roughly: tolerances and rounding errors are relative to it.
    if instance.covers:
        for t in range(split, size):
            left_out += <double>instance.profit[items[t].index]
    cdef double scale = (left_out if instance.covers else packed) + core.upper_bound
    if instance.whole_profits:
        core.least_improvement = 1 - 1e-6 - 2e-15 * scale
    else:
        core.least_improvement = TOLERANCE * (
            max(left_out - core.upper_bound, 0) if instance.covers else scale
        )
    _find_first_incumbent(instance, items, split, core)
    _list_flips(instance, items, split, core)
    return 1


cdef Py_ssize_t _find_break_item(
    const Instance* instance, vector[Item]& items, Sum left, number* room,
) noexcept nogil:
    """Find the break item, given the capacity as `left`. Output: the `room` that remains."""
    cdef double rough_room = <double>value_of(left)
    cdef Py_ssize_t t, split = split_items(items.data(), items.size(), &rough_room)
    for t in range(split):
        add_to(&left, -_weight(instance, items[t].index))
    while value_of(left) < 0 and split > 0:
        split -= 1
        for t in range(split):
            if items[t].ratio < items[split].ratio:
                items[t], items[split] = items[split], items[t]
        add_to(&left, _weight(instance, items[split].index))
    room[0] = max(value_of(left), 0)
    return split


cdef number _common_divisor(const Instance* instance, vector[Item]& items) noexcept nogil:
    """Return the weights' greatest common divisor. Every solution weighs a multiple of it."""
    cdef number divisor = 0, other
    cdef size_t t
    for t in range(items.size()):
        other = _weight(instance, items[t].index)
        while other != 0:
            divisor, other = other, divisor % other
        if divisor == 1:
            break
    return divisor


cdef int _find_first_incumbent(
    const Instance* instance, vector[Item]& items, Py_ssize_t split, Core* core,
) except -1 nogil:
    """Find a first incumbent: add an item that still fits, or swap the break item for another."""
    cdef Py_ssize_t t, index, break_item = items[split].index, added = -1, removed = -1
    cdef number missing_room = _weight(instance, break_item) - core.room
    core.best_gain = 0
    for t in range(split, <Py_ssize_t>items.size()):
        index = items[t].index
        if (_weight(instance, index) <= core.room) & (instance.profit[index] > core.best_gain):
            core.best_gain, added = instance.profit[index], index
    for t in range(split):
        index = items[t].index
        if (_weight(instance, index) >= missing_room) & (
            instance.profit[break_item] - instance.profit[index] > core.best_gain
        ):
            core.best_gain = instance.profit[break_item] - instance.profit[index]
            added, removed = break_item, index
    if added >= 0:
        core.best_extra.push_back(added)
    if removed >= 0:
        core.best_extra.push_back(removed)
    return 0


cdef int _list_flips(const Instance* instance, vector[Item]& items, Py_ssize_t split,
                     Core* core) except -1 nogil:
    cdef Py_ssize_t t, index
    cdef Flip flip
    core.additions.reserve(64)
    core.removals.reserve(64)
    core.tried.reserve(64)
    for t in range(<Py_ssize_t>items.size()):
        index = items[t].index
        flip = Flip(_weight(instance, index), instance.profit[index], items[t].ratio, index)
        if not _is_useful(core, &flip):
            continue
        if t < split:
            core.removals.push_back(Flip(-flip.weight, -flip.profit, -flip.priority, index))
        else:
            core.additions.push_back(flip)
    return 0
