cimport cython
from libcpp.vector cimport vector


cdef struct Lists:
    # List a holds entry[start[a]] to entry[start[a + 1] - 1].
    vector[Py_ssize_t] start
    vector[int] entry


@cython.final
cdef class Instance:
    # With y_j = 1 if site j is open, and N_i the sites that cover client i, a *set cover* is
    #
    #   min  offset + sum_j cost_j y_j     with  sum_(j in N_i) y_j >= need_i  for each client,
    #
    # and a *maximal cover*, in which every cost is 0 and every need is 1, is
    #
    #   min  offset - (the sum of weight_i over the clients with an open site in N_i).
    #
    # Unless `p` is ANY_COUNT, exactly p sites open. A solution's *value* leaves out the offset.
    # `restrict` changes an instance in place, which outdates every search that was made for it.

    cdef readonly int clients, sites, p
    cdef readonly bint is_maximal
    cdef readonly bint is_infeasible    # whether `restrict` has found that no solution is left
    cdef readonly double offset
    cdef Lists of_client, of_site       # N_i, and the clients that each site covers
    cdef vector[int] need               # (clients,)
    cdef vector[double] weight          # (clients,) 0 in a set cover
    cdef vector[double] price           # (clients,) the last relaxation's, for the next; or all 0
    cdef vector[double] cost            # (sites,)
    cdef vector[int] label              # (sites,) each site's index before any was taken out
    cdef vector[int] opened             # the labels of the sites that were taken out as open

    cdef int restrict(self, const signed char* state) except -1 nogil


cpdef enum:
    ANY_COUNT = -1


cdef inline int length(const Lists* lists, int a) noexcept nogil:
    return <int>(lists.start[a + 1] - lists.start[a])


cdef inline const int* entries(const Lists* lists, int a) noexcept nogil:
    return lists.entry.const_data() + lists.start[a]
