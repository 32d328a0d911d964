"""The logical tests of Sherali, Al-Loughani and Subramanian (section 7.2.1 of the thesis)."""

import numpy as np

from libcpp.vector cimport vector

from ..control cimport BAD_INPUT, INFEASIBLE, SOLVED, is_amount, is_whole

cdef double TOLERANCE = 1e-12       # relative to the total demand, for amounts that are not whole

# Round a cycle of flows, bounds can creep by tiny steps for ever. They are valid at every step.
cdef Py_ssize_t MOST_SWEEPS = 10000

cdef object array = np.array


cdef struct Line:
    # A customer's row or a site's column.
    double least, most              # of its sum
    Py_ssize_t next                 # the line after it in the work list, or -1
    bint listed


cdef struct Tests:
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
    cdef Tests tests
    cdef Py_ssize_t k
    tests.lower, tests.upper, tests.customers, tests.sites = lower, upper, customers, sites
    unique[0] = False
    cdef int outcome = _begin(&tests, demand, supply)
    if outcome != SOLVED:
        return outcome
    for _ in range(MOST_SWEEPS * (customers + sites)):
        if tests.first < 0:
            break
        k = tests.first
        tests.first, tests.line[k].listed = tests.line[k].next, False
        if not _test_line(&tests, k):
            return INFEASIBLE
    for k in range(customers * sites):
        if upper[k] - lower[k] > tests.tolerance:
            return SOLVED
    unique[0] = True
    return SOLVED


cdef int _begin(Tests* tests, const double* demand, const double* supply) except -1 nogil:
    """Check the input, cap each flow at its demand and its supply, and list every line."""
    cdef Py_ssize_t i, j, pair, customers = tests.customers, sites = tests.sites
    cdef double total = 0, available = 0, crossing = 0
    cdef bint valid = True, whole = True
    tests.line.resize(customers + sites)
    tests.first = -1
    for i in range(customers):
        valid &= is_amount(demand[i])
        whole &= is_whole(demand[i])
        total += demand[i]
        tests.line[i].least = tests.line[i].most = demand[i]
        _list(tests, i)
    for j in range(sites):
        valid &= supply[j] >= 0
        whole &= is_whole(supply[j])
        tests.line[customers + j].most = min(supply[j], total)
        available += tests.line[customers + j].most
        _list(tests, customers + j)
    for j in range(customers, customers + sites):
        # A site must ship what all the others cannot.
        tests.line[j].least = tests.line[j].most - max(available - total, 0)
    for i in range(customers):
        for j in range(sites):
            pair = i * sites + j
            valid &= is_amount(tests.lower[pair]) & (tests.upper[pair] >= 0)
            tests.upper[pair] = min(tests.upper[pair], demand[i], supply[j])
            whole &= is_whole(tests.lower[pair]) & is_whole(tests.upper[pair])
            crossing = max(crossing, tests.lower[pair] - tests.upper[pair])
    if not valid:
        return BAD_INPUT
    tests.tolerance = 0 if whole and total * sites < 2.0 ** 53 else TOLERANCE * total
    return INFEASIBLE if max(crossing, total - available) > tests.tolerance else SOLVED


cdef inline void _list(Tests* tests, Py_ssize_t k) noexcept nogil:
    if tests.line[k].listed:
        return
    if tests.first < 0:
        tests.first = k
    else:
        tests.line[tests.last].next = k
    tests.last, tests.line[k].next, tests.line[k].listed = k, -1, True


cdef inline bint _test_line(Tests* tests, Py_ssize_t k) noexcept nogil:
    """No flow can rise above its lower bound by more than its line's slack, nor the reverse."""
    cdef bint is_row = k < tests.customers
    cdef Py_ssize_t t, count = tests.sites if is_row else tests.customers
    cdef Py_ssize_t step = 1 if is_row else tests.sites, crossing = tests.customers if is_row else 0
    cdef Py_ssize_t start = k * tests.sites if is_row else k - tests.customers
    cdef double* lower = tests.lower + start
    cdef double* upper = tests.upper + start
    cdef double rise = tests.line[k].most, fall = -tests.line[k].least, low, high, widest = 0
    for t in range(count):
        rise -= lower[t * step]
        fall += upper[t * step]
        widest = max(widest, upper[t * step] - lower[t * step])
    if min(rise, fall) < -tests.tolerance:
        return False
    rise, fall = max(rise, 0), max(fall, 0)
    cdef double allowed = min(rise, fall) + tests.tolerance
    for t in range(count if widest > allowed else 0):
        low, high = lower[t * step], upper[t * step]
        if high - low > allowed:
            upper[t * step] = min(high, low + rise)
            lower[t * step] = min(max(low, high - fall), upper[t * step])
            _list(tests, crossing + t)
    return True
