cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef struct Term:
    # A coefficient a_rj. In a row's list `index` is the site j, and in a site's list the row r.
    int64_t weight
    double scaled       # a_rj / (the largest |a_rk| of its row), which lies in [-1, 1]
    int index


@cython.final
cdef class RuleRows:
    # The rows  sum_j a_rj y_j <= b_r,  where y_j is 1 if site j is open. A row's coefficients are
    # all positive, for an upper limit, or all negative, for a lower one. Sums are exact, and no sum
    # can overflow. Nothing here changes, so threads may share it.

    cdef readonly int count, sites          # the numbers of rows and of sites
    cdef vector[int64_t] limit              # (count,) b
    cdef vector[int64_t] largest            # (count,) the largest |a_rj|, and at least 1
    cdef vector[double] scaled_limit        # (count,) b / largest

    cdef vector[Term] by_row, by_site       # all coefficients, in two orders
    cdef vector[Py_ssize_t] row_start       # (count + 1,) where each row begins in `by_row`
    cdef vector[Py_ssize_t] site_start      # (sites + 1,) where each site begins in `by_site`

    cdef bint are_met(self, const signed char* state) noexcept nogil
