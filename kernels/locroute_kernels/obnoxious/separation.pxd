cimport cython


cdef struct Cut:
    # A *tail* is a client's sites from some position in its order on: the paper's S(i, j).
    double violation
    int client, position    # the first tail
    int other               # B, C: the second client
    int other_position      # B: where its tail starts. C: where the p - 1 farthest start
    int extra               # A: how many sites of the tail are left out. B: the site l, or -1


@cython.final
cdef class Separator:
    cdef const int[:, ::1] order        # (clients, sites) L
    cdef const int[:, ::1] position     # (clients, sites) U
    cdef int clients, site_count, p
    cdef double tolerance
    cdef double threshold               # the violation that a cut must exceed to be of use

    # The fractional point:
    cdef const double[:, ::1] x     # (clients, sites)
    cdef const double[::1] y        # (sites,)
    cdef double[:, ::1] theta       # (clients, sites + 1) x summed over each tail
    cdef const double[::1] most_theta   # (sites + 1,) the most of any client
    cdef const int[::1] support     # the sites with y > 0, by falling y

    cdef Py_ssize_t _list_cuts(self, char family, int client, Cut* cuts) noexcept nogil
    cdef double _bound_on_b(self, int client) noexcept nogil
    cdef Cut _best_a(self, int client) noexcept nogil
    cdef Cut _best_b(self, int client, int other) noexcept nogil
    cdef void _try_b(self, Cut* best, int position, int other_position) noexcept nogil
    cdef Cut _best_c(self, int client, int other) noexcept nogil
