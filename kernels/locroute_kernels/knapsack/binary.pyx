"""The exact 0-1 knapsack and its covering form, on 64-bit floats."""

import numpy as np

from libc.math cimport ceil, floor

from ..control cimport BAD_INPUT, deadline_in, is_amount, is_value, is_whole

ctypedef double number

include "../summation.pxi"
include "core.pxi"
include "reduction.pxi"

cdef double EXACT = 2.0 ** 52       # whole numbers add up exactly while their sum is below this
cdef double TINY = 1e-100           # below this limit, ratios could overflow

TOO_WIDE = -2

cdef object empty = np.empty


def solve(const double[::1] profit not None, const double[::1] weight not None, double limit,
          bint covers, double seconds, bint refuses_wide):
    """Maximise profit @ x with weight @ x <= limit; or with `covers`, minimise it with >= limit.

    Returns (outcome, value, x, bound). With `refuses_wide`, the outcome is TOO_WIDE for whole
    numbers that floats might not add up exactly, which `wide.solve` takes.
    """
    cdef Py_ssize_t count = profit.shape[0]
    if weight.shape[0] != count:
        return BAD_INPUT, 0.0, None, 0.0
    if refuses_wide and count and _is_wide(&profit[0], &weight[0], count):
        return TOO_WIDE, 0.0, None, 0.0
    taken = empty(count, bool)
    cdef unsigned char[::1] x = taken
    cdef Deadline deadline = deadline_in(seconds, True)
    cdef double[2] answer = [0, 0]
    cdef int outcome
    with nogil:
        outcome = knapsack(&profit[0] if count else NULL, &weight[0] if count else NULL, count,
                           limit, covers, &deadline, &x[0] if count else NULL, answer)
    return outcome, answer[0], taken, answer[1]


def allowance(double limit):
    """Return by how much weights that are not whole may pass this limit."""
    return rounding_allowance(limit, TOLERANCE)


cdef int knapsack(
    const double* profit, const double* weight, Py_ssize_t count, double limit, bint covers,
    Deadline* deadline, unsigned char* x, double* answer,
) except -1 nogil:
    cdef Instance instance = Instance(profit, weight, count, limit, covers, True, True)
    cdef vector[double] scaled_weight
    cdef double gap, slack, value = 0
    cdef Py_ssize_t t
    if not _scan_input(&instance):
        return BAD_INPUT
    if covers and limit == INFINITY:
        return INFEASIBLE
    if instance.whole_weights:
        slack = rounding_allowance(instance.limit, TOLERANCE) * (not is_whole(instance.limit))
        instance.limit = ceil(instance.limit - slack) if covers else floor(instance.limit + slack)
    elif 0 < limit < TINY:
        for t in range(count):
            scaled_weight.push_back(min(weight[t], 2 * limit) * 2.0 ** 700)
        instance.weight, instance.limit = scaled_weight.data(), limit * 2.0 ** 700
    if solve_instance(instance, deadline, x, &gap) == INFEASIBLE:
        return INFEASIBLE
    for t in range(count):
        value += profit[t] * x[t]
    answer[0], answer[1] = value, value - gap if covers else value + gap
    return SOLVED


cdef bint _is_wide(const double* profit, const double* weight, Py_ssize_t count) noexcept nogil:
    cdef double[2] sums = [0, 0]
    cdef Py_ssize_t t
    for t in range(count):
        sums[0] += fabs(profit[t])
        sums[1] += weight[t]
    if not max(sums[0], sums[1]) >= EXACT:
        return False
    for t in range(count):
        if not (is_value(profit[t]) and is_amount(weight[t]) and is_whole(weight[t])):
            return False
    return True


cdef bint _scan_input(Instance* instance) noexcept nogil:
    """Check the values, see which are whole, and make an infinite capacity finite."""
    cdef bint valid = instance.limit >= 0, whole_profits = True, whole_weights = True
    cdef double profits = 0, weights = 0
    cdef Py_ssize_t t
    for t in range(instance.count):
        valid &= is_value(instance.profit[t]) & is_amount(instance.weight[t])
        whole_profits &= is_whole(fabs(instance.profit[t]))
        whole_weights &= is_whole(instance.weight[t])
        profits += fabs(instance.profit[t])
        weights += instance.weight[t]
    if not instance.covers:
        instance.limit = min(instance.limit, 2 * weights)
    instance.whole_profits = whole_profits and profits < EXACT
    instance.whole_weights = whole_weights and (
        weights < EXACT or (not instance.covers and instance.limit < EXACT / 4)
    )
    return valid
