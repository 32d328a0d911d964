cimport cython
from libcpp.vector cimport vector


cdef struct Insertion:
    double cost
    int at          # the position that the newcomer takes


@cython.final
cdef class Tours:
    # One tour for each depot, as a list of places. An open depot may have an empty one.

    cdef const double[:, ::1] distance
    cdef const double[::1] demand       # (places,) whole numbers, and 0 for the depots
    cdef const double[::1] capacity, opening    # (depots,)
    cdef int depots, places
    cdef double route_cost
    cdef vector[vector[int]] tour       # (depots,)
    cdef vector[unsigned char] is_open  # (depots,)
    cdef vector[double] load            # (depots,)

    cdef double total(self) noexcept nogil
    cdef double overload(self) noexcept nogil
    cdef double excess_change(self, int depot, double amount) noexcept nogil
    cdef double saving(self, int depot, int at) noexcept nogil
    cdef Insertion insertion(self, int depot, int place, int skipped) noexcept nogil
    cdef Insertion tour_move(self, int depot, int other) noexcept nogil
    cdef int take(self, int depot, int at) noexcept nogil
    cdef int put(self, int depot, int place) except -1 nogil
    cdef int move_tour(self, int depot, int other) except -1 nogil
    cdef double two_opt(self, int depot) noexcept nogil
    cdef double reinsert(self, int depot) except? 1 nogil
    cdef int _at(self, int depot, int at) noexcept nogil
