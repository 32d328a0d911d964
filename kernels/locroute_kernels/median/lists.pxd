cimport cython


@cython.final
cdef class CostLists:
    # Client i has the entries start[i] to start[i + 1] - 1, by rising cost. It pays the cost of its
    # first open site, or `cap[i]` if none on its list is open. No cost is above its client's cap.
    # Nothing here changes, so threads may share it.

    cdef readonly int clients, sites
    cdef readonly Py_ssize_t entries
    cdef const Py_ssize_t[::1] start    # (clients + 1,)
    cdef const int[::1] site            # (entries,)
    cdef const double[::1] cost         # (entries,)
    cdef const double[::1] cap          # (clients,)
