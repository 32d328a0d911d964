# The kernels with flat arguments, for Numba to call. Sizes and flags are all Py_ssize_t.

from libc.stdint cimport int64_t

cdef int flat_knapsack(
    const double* profit, const double* weight, Py_ssize_t count, double limit, Py_ssize_t covers,
    double seconds, unsigned char* x, double* answer,
) except -1 nogil

cdef int flat_continuous_knapsack(
    const double* profit, const double* weight, const double* upper, Py_ssize_t upper_step,
    Py_ssize_t count, double capacity, Py_ssize_t equality, double* x, double* answer,
) except -1 nogil

cdef int flat_transportation(
    Py_ssize_t customers, Py_ssize_t sites, const double* cost, const double* demand,
    const double* supply, const double* lower, Py_ssize_t has_lower, const double* upper,
    Py_ssize_t has_upper, Py_ssize_t is_rounded, int64_t* basis, double* x, double* customer_dual,
    double* site_dual, double* answer,
) except -1 nogil

cdef int flat_tighten_flow_bounds(
    double* lower, double* upper, const double* demand, const double* supply,
    Py_ssize_t customers, Py_ssize_t sites, int* unique,
) except -1 nogil

cdef int flat_weber(
    const double* points, const double* weight, Py_ssize_t count, double norm, double* answer,
) except -1 nogil
