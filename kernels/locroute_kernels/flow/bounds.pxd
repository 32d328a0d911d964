# Input, which it checks: demand (customers,) and supply (sites,).
# In and out: `lower` and `upper`, (customers, sites), are tightened in place.
# Output: unique[0], whether they now leave a single flow. Returns an outcome of control.pxd.
cdef int tighten_flow_bounds(
    double* lower, double* upper, const double* demand, const double* supply,
    Py_ssize_t customers, Py_ssize_t sites, int* unique,
) except -1 nogil
