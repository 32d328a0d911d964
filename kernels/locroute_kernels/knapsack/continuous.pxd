# Maximises profit @ x with weight @ x <= capacity, or = with `equality`, and 0 <= x <= upper.
# Input, which it checks: profit (count,), weight (count,), and `upper`, which holds one value for
# all items if `upper_step` is 0, and else one for each. Returns an outcome of control.pxd.
# Output: x (count,), and answer = [value, the capacity's dual].
cdef int continuous_knapsack(
    const double* profit, const double* weight, const double* upper, Py_ssize_t upper_step,
    Py_ssize_t count, double capacity, bint equality, double* x, double* answer,
) except -1 nogil
