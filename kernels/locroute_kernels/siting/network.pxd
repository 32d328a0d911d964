cimport cython

from .roads cimport Roads


cdef struct Tier:
    int first_site, end_site
    int first_row, end_row      # those whom its sites serve


@cython.final
cdef class Network:
    # Plants serve customers. On two levels, disposal sites in turn serve the plants' waste.
    # *Sites* are the plants and then the disposal sites. *Rows* are the customers and, on two
    # levels, then the plants. *Side rows* are limits on sums over the open sites.

    cdef int customers, plants, sites, rows, tiers
    cdef Tier[2] tier
    cdef const double[:, ::1] cost      # (sites, widest tier) by site, and row within its tier
    cdef const double[::1] amount       # (rows,) the demand, or the most waste a plant can make
    cdef const double[::1] stated       # (sites,) the capacities, all finite
    cdef const double[::1] capacity     # (sites,) the same, with room for rounding
    cdef const double[::1] fixed        # (sites,)
    cdef const double[::1] fraction     # (plants,) of waste; all 0 on one level
    cdef const int[::1] cleanest        # (plants,) by rising fraction
    cdef double demand                  # in total

    cdef int side_rows
    cdef const double[:, ::1] side      # (sites, side rows), not negative; every limit is 1

    # Or None. If given, `cost` is its matrix, which changes with its tolls: one user at a time.
    cdef Roads roads

    cdef double least_waste(self, const signed char* state) noexcept nogil
    cdef bint allows(self, const signed char* state) noexcept nogil
    cdef bint propagate(self, signed char* state) noexcept nogil
    cdef bint _room_in(self, int block, const signed char* state, double* left) noexcept nogil
