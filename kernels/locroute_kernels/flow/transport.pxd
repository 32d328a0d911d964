from libc.stdint cimport int64_t


cdef struct Transport:
    # Input. Matrices have a row for each customer; `lower` and `upper` may be NULL.
    Py_ssize_t customers, sites
    const double* cost
    const double* demand
    const double* supply
    const double* lower
    const double* upper
    bint is_rounded         # the amounts came from float32, even if they look whole

    # The basis, read and then overwritten: each node's parent and, if there is an `upper`, a
    # bit for each pair at its bound. Any content is safe; all -1 is a cold start.
    int64_t* basis

    # Output. `x` must hold zeros on entry.
    double* x
    double* customer_dual
    double* site_dual
    double value
    Py_ssize_t culprit      # if infeasible: a customer, or `customers` plus a site, or -1


cdef inline Py_ssize_t basis_length(Py_ssize_t customers, Py_ssize_t sites,
                                    bint bounded) noexcept nogil:
    return customers + sites + ((customers * sites + 62) // 63 if bounded else 0)


# Checks its input, and returns an outcome of control.pxd.
cdef int transportation(Transport* problem, bint interruptible) except -1 nogil
