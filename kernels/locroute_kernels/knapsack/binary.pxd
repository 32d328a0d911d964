from ..control cimport Deadline

# Maximises profit @ x with weight @ x <= limit; or with `covers`, minimises it with >= limit.
# Input: profit (count,) and weight (count,), which it checks. Returns an outcome of control.pxd.
# Output: x (count,), and answer = [value, bound], which differ only if the time ran out.
cdef int knapsack(
    const double* profit, const double* weight, Py_ssize_t count, double limit, bint covers,
    Deadline* deadline, unsigned char* x, double* answer,
) except -1 nogil
