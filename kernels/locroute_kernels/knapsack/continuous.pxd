# Checks its input. `upper` holds one value for all items if `upper_step` is 0, else one each.
# Output: x (count,), and answer = [value, the capacity's dual].
cdef int continuous_knapsack(
    const double* profit, const double* weight, const double* upper, Py_ssize_t upper_step,
    Py_ssize_t count, double capacity, bint equality, double* x, double* answer,
) except -1 nogil
