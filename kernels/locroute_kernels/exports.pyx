"""The kernels with flat arguments, for Numba to call."""

from libc.stdint cimport int64_t

from .control cimport Deadline, deadline_in
from .flow.bounds cimport tighten_flow_bounds
from .flow.transport cimport Transport, transportation
from .knapsack.binary cimport knapsack
from .knapsack.continuous cimport continuous_knapsack
from .plane.weber cimport WeberSpace, weber


cdef int flat_knapsack(
    const double* profit, const double* weight, Py_ssize_t count, double limit, Py_ssize_t covers,
    double seconds, unsigned char* x, double* answer,
) except -1 nogil:
    cdef Deadline deadline = deadline_in(seconds, False)
    return knapsack(profit, weight, count, limit, covers, &deadline, x, answer)


cdef int flat_continuous_knapsack(
    const double* profit, const double* weight, const double* upper, Py_ssize_t upper_step,
    Py_ssize_t count, double capacity, Py_ssize_t equality, double* x, double* answer,
) except -1 nogil:
    return continuous_knapsack(
        profit, weight, upper, upper_step, count, capacity, equality, x, answer
    )


cdef int flat_transportation(
    Py_ssize_t customers, Py_ssize_t sites, const double* cost, const double* demand,
    const double* supply, const double* lower, Py_ssize_t has_lower, const double* upper,
    Py_ssize_t has_upper, Py_ssize_t is_rounded, int64_t* basis, double* x, double* customer_dual,
    double* site_dual, double* answer,
) except -1 nogil:
    """Output: answer = [value, culprit]."""
    lower = lower if has_lower else <const double*>NULL
    upper = upper if has_upper else <const double*>NULL
    cdef Transport problem = Transport(
        customers, sites, cost, demand, supply, lower, upper, is_rounded,
        basis, x, customer_dual, site_dual, 0, -1,
    )
    cdef int outcome = transportation(&problem, False)
    answer[0], answer[1] = problem.value, problem.culprit
    return outcome


cdef int flat_tighten_flow_bounds(
    double* lower, double* upper, const double* demand, const double* supply,
    Py_ssize_t customers, Py_ssize_t sites, int* unique,
) except -1 nogil:
    return tighten_flow_bounds(lower, upper, demand, supply, customers, sites, unique)


cdef int flat_weber(
    const double* points, const double* weight, Py_ssize_t count, double norm, double* answer,
) except -1 nogil:
    cdef WeberSpace space
    return weber(&space, points, weight, count, norm, answer)
