"""Lagrangian multipliers, or prices, for the rows of a multidimensional knapsack."""

import numpy as np

from libc.math cimport INFINITY

from ..control cimport Deadline, deadline_in, expired

cdef int STEPS = 600
cdef int PATIENCE = 12      # steps without a gain, after which the step size is cut


def row_prices(const double[::1] profit, const double[:, ::1] weight, double seconds):
    """Return nearly the LP's duals, shape (rows,), by deflected subgradient steps.

    `weight` has shape (rows, items), and every capacity is 1.
    """
    cdef int row, stall = 0, rows = weight.shape[0]
    cdef double[::1] price = np.zeros(rows), best = np.zeros(rows), direction = np.zeros(rows)
    cdef double[::1] subgradient = np.empty(rows), reduced = np.empty(profit.shape[0])
    cdef double value, square, least = INFINITY, step_size = 0.3
    cdef Deadline deadline = deadline_in(seconds, True)
    with nogil:
        for _ in range(STEPS):
            value = _lagrangian(profit, weight, price, reduced, subgradient)
            stall += 1
            if value < least:
                least, stall = value, 0
                best[:] = price
            elif stall == PATIENCE:
                step_size, stall = 0.6 * step_size, 0
            square = 0
            for row in range(rows):
                direction[row] = subgradient[row] + 0.7 * direction[row]
                if price[row] == 0:
                    direction[row] = min(direction[row], 0)
                square += direction[row] * direction[row]
            if square == 0 or expired(&deadline):
                break
            for row in range(rows):
                price[row] -= step_size * least * direction[row] / max(square, 1)
                price[row] = max(price[row], 0)
    return np.asarray(best)


cdef double _lagrangian(const double[::1] profit, const double[:, ::1] weight,
                        const double[::1] price, double[::1] reduced,
                        double[::1] subgradient) noexcept nogil:
    """Return the upper bound L(u) = sum_i u_i + sum_j max(p_j - sum_i u_i w_ij, 0) at u = price.

    Output: `subgradient` (rows,), which is 1 - weight @ x for the items x of positive reduced
    profit. `reduced` (items,) is workspace.
    """
    cdef Py_ssize_t row, j, count = profit.shape[0]
    cdef double used, value = 0
    for j in range(count):
        reduced[j] = profit[j]
    for row in range(weight.shape[0]):
        value += price[row]
        for j in range(count):
            reduced[j] -= price[row] * weight[row, j]
    for j in range(count):
        value += max(reduced[j], 0)
        reduced[j] = reduced[j] > 0
    for row in range(weight.shape[0]):
        used = 0
        for j in range(count):
            used += reduced[j] * weight[row, j]
        subgradient[row] = 1 - used
    return value
