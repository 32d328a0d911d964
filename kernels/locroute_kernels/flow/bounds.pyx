"""Bound propagation on a transportation problem.

These are the logical tests of Sherali, Al-Loughani and Subramanian (section 7.2.1 of the thesis).
A *line* is a customer's row or a site's column. If its flows must add up to between `least` and
`most`, then for each flow t of it

    upper_t <= lower_t + (most - sum of the line's lower bounds)
    lower_t >= upper_t - (sum of the line's upper bounds - least).

A changed bound puts the crossing line on a work list, which is processed to a fixed point.
"""

import numpy as np

from libcpp.vector cimport vector

from ..control cimport BAD_INPUT, INFEASIBLE, SOLVED, is_amount, is_whole, rounding_allowance

ctypedef double number

include "../summation.pxi"

cdef double TOLERANCE = 1e-12       # relative to the total demand, for amounts that are not whole

# Round a cycle of flows, bounds can creep by tiny steps for ever. They are valid at every step.
cdef Py_ssize_t MOST_SWEEPS = 10000

cdef object array = np.array


cdef struct Line:
    # A customer's row or a site's column.
    double least, most              # of its sum
    Py_ssize_t next                 # the line after it in the work list, or -1
    bint listed


cdef struct Propagation:
    double* lower
    double* upper
    Py_ssize_t customers, sites
    double tolerance
    vector[Line] line               # the customers, then the sites
    Py_ssize_t first, last          # of the work list


def solve(given_lower, given_upper, const double[::1] demand, const double[::1] supply):
    """Returns (outcome, lower, upper, unique). Shapes must agree."""
    cdef Py_ssize_t customers = demand.shape[0], sites = supply.shape[0]
    tighter = array(given_lower), array(given_upper)
    cdef double[:, ::1] low = tighter[0], high = tighter[1]
    cdef bint has_pairs = customers > 0 and sites > 0
    cdef int outcome, unique = False
    with nogil:
        outcome = tighten_flow_bounds(
            &low[0, 0] if has_pairs else NULL, &high[0, 0] if has_pairs else NULL,
            &demand[0] if customers else NULL, &supply[0] if sites else NULL,
            customers, sites, &unique,
        )
    return outcome, tighter[0], tighter[1], unique != 0


cdef int tighten_flow_bounds(
    double* lower, double* upper, const double* demand, const double* supply,
    Py_ssize_t customers, Py_ssize_t sites, int* unique,
) except -1 nogil:
    cdef Propagation state
    cdef Py_ssize_t k
    state.lower, state.upper, state.customers, state.sites = lower, upper, customers, sites
    unique[0] = False
    cdef int outcome = _begin(&state, demand, supply)
    if outcome != SOLVED:
        return outcome
    for _ in range(MOST_SWEEPS * (customers + sites)):
        if state.first < 0:
            break
        k = state.first
        state.first, state.line[k].listed = state.line[k].next, False
        if not _propagate_line(&state, k):
            return INFEASIBLE
    for k in range(customers * sites):
        if upper[k] - lower[k] > state.tolerance:
            return SOLVED
    unique[0] = True
    return SOLVED


cdef int _begin(Propagation* state, const double* demand, const double* supply) except -1 nogil:
    """Check the input, cap each flow at its demand and its supply, and list every line."""
    cdef Py_ssize_t i, j, pair, customers = state.customers, sites = state.sites
    cdef Sum balance = Sum(0, 0)    # the demands less the supplies
    cdef double total, shortage, crossing = 0
    cdef bint valid = True, whole = True
    state.line.resize(customers + sites)
    state.first = -1
    for i in range(customers):
        valid &= is_amount(demand[i])
        whole &= is_whole(demand[i])
        add_to(&balance, demand[i])
        state.line[i].least = state.line[i].most = demand[i]
        _enqueue(state, i)
    total = value_of(balance)
    for j in range(sites):
        valid &= supply[j] >= 0
        whole &= is_whole(supply[j])
        state.line[customers + j].most = min(supply[j], total)
        add_to(&balance, -state.line[customers + j].most)
        _enqueue(state, customers + j)
    shortage = value_of(balance)
    for j in range(customers, customers + sites):
        # A site must ship what all the others cannot.
        state.line[j].least = state.line[j].most + min(shortage, 0)
    for i in range(customers):
        for j in range(sites):
            pair = i * sites + j
            valid &= is_amount(state.lower[pair]) & (state.upper[pair] >= 0)
            state.upper[pair] = min(state.upper[pair], demand[i], supply[j])
            whole &= is_whole(state.lower[pair]) & is_whole(state.upper[pair])
            crossing = max(crossing, state.lower[pair] - state.upper[pair])
    if not valid:
        return BAD_INPUT
    whole &= total * sites < 2.0 ** 53
    state.tolerance = 0 if whole else rounding_allowance(total, TOLERANCE)
    return INFEASIBLE if max(crossing, shortage) > state.tolerance else SOLVED


cdef inline void _enqueue(Propagation* state, Py_ssize_t k) noexcept nogil:
    if state.line[k].listed:
        return
    if state.first < 0:
        state.first = k
    else:
        state.line[state.last].next = k
    state.last, state.line[k].next, state.line[k].listed = k, -1, True


cdef inline bint _propagate_line(Propagation* state, Py_ssize_t k) noexcept nogil:
    """Apply the two inequalities above to line k. False if it is infeasible."""
    cdef bint is_row = k < state.customers
    cdef Py_ssize_t t, count = state.sites if is_row else state.customers
    cdef Py_ssize_t step = 1 if is_row else state.sites, crossing = state.customers if is_row else 0
    cdef Py_ssize_t start = k * state.sites if is_row else k - state.customers
    cdef double* lower = state.lower + start
    cdef double* upper = state.upper + start
    cdef double up_slack = state.line[k].most, down_slack = -state.line[k].least
    cdef double low, high, widest = 0
    for t in range(count):
        up_slack -= lower[t * step]
        down_slack += upper[t * step]
        widest = max(widest, upper[t * step] - lower[t * step])
    if min(up_slack, down_slack) < -state.tolerance:
        return False
    up_slack, down_slack = max(up_slack, 0), max(down_slack, 0)
    cdef double allowed = min(up_slack, down_slack) + state.tolerance
    for t in range(count if widest > allowed else 0):
        low, high = lower[t * step], upper[t * step]
        if high - low > allowed:
            upper[t * step] = min(high, low + up_slack)
            lower[t * step] = min(max(low, high - down_slack), upper[t * step])
            _enqueue(state, crossing + t)
    return True
