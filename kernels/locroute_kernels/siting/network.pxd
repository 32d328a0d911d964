cimport cython

from ..rules.rows cimport RuleRows
from .costs cimport Costs, Line
from .roads cimport Roads


cdef struct EchelonSpan:
    int first_site, end_site    # an echelon's sites are first_site .. end_site - 1
    int first_row, end_row      # the rows that they serve are first_row .. end_row - 1


@cython.final
cdef class Network:
    # On the first echelon, plants j send product x_ij to customers i. On the second, if there is
    # one, disposal sites k take waste z_jk from the plants. y is 1 for an open site, or else 0.
    #
    #   minimise  sum_j f_j y_j + sum_k f_k y_k + sum_ij c_ij x_ij + sum_jk c_jk z_jk
    #   demand            sum_j x_ij = d_i                                  price u_i
    #   waste balance     sum_k z_jk = e_j sum_i x_ij                       price v_j
    #   capacity          sum_i x_ij <= s_j y_j,  sum_j z_jk <= s_k y_k
    #   side constraints  sum_j a_rj y_j + sum_k a_rk y_k <= 1              price w_r
    #   site rules        see rules/rows.pxd, with each row scaled          price g_r
    #   road limits       see roads.pxd                                     toll t_l
    #
    # *Sites* are the plants and then the disposal sites. *Rows* are those who are served: the
    # customers and, on two echelons, then the plants. A *state* has shape (sites,), and says of
    # each site whether it is OPEN, CLOSED or still FREE.

    cdef int customers, plants, sites, rows, echelons
    cdef EchelonSpan[2] span
    cdef Costs product, waste               # c on each echelon; the second may be None
    cdef const double[::1] amount           # (rows,) d_i, and then a plant's most waste, e_j s_j
    cdef const double[::1] stated_capacity  # (sites,) s as it was given, all finite
    cdef const double[::1] capacity         # (sites,) s with the rounding noise that still fits
    cdef const double[::1] fixed_cost       # (sites,) f
    cdef const double[::1] fraction         # (plants,) the waste fractions e; 0 on one echelon
    cdef const int[::1] by_fraction         # (plants,) the plants by rising waste fraction
    cdef double total_demand

    # The caller's scaling of a has allowed for rounding noise, so sums are compared with 1 exactly.
    cdef int side_rows                      # the number of side constraints
    cdef const double[:, ::1] side          # (sites, side_rows) a, which is not negative

    # Whether the last site is always open, and takes the demand that is not met.
    cdef bint has_overflow

    cdef RuleRows rules
    cdef const signed char[::1] root_state  # (sites,) what is fixed in every solution

    # This may be None. Otherwise `product` is the matrix of its shortest paths, which changes with
    # the tolls, so that the network can have only one user at a time.
    cdef Roads roads

    cdef double least_waste(self, const signed char* state) noexcept nogil
    cdef bint may_be_feasible(self, const signed char* state) noexcept nogil
    cdef bint propagate(self, signed char* state) noexcept nogil
    cdef bint _side_slack(self, int block, const signed char* state, double* slack) noexcept nogil

    cdef inline Line costs_at(self, int site) noexcept nogil:
        """Return a site's unit costs, by the rows of its echelon."""
        if site < self.plants:
            return self.product.of_site(site)
        return self.waste.of_site(site - self.plants)

    cdef inline double cost(self, int row, int site) noexcept nogil:
        """Return one unit cost, by the row of the site's echelon."""
        if site < self.plants:
            return self.product.at(row, site)
        return self.waste.at(row, site - self.plants)
