from ..control cimport Deadline

# Checks its input. With `covers`, finds the least cost that reaches `limit`.
# Output: x (count,), and answer = [value, bound], which differ only if the time ran out.
cdef int knapsack(
    const double* profit, const double* weight, Py_ssize_t count, double limit, bint covers,
    Deadline* deadline, unsigned char* x, double* answer,
) except -1 nogil
