cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .network cimport Network
from .site_knapsacks cimport SiteKnapsacks


@cython.final
cdef class Relaxation:
    # A vector of prices, the Lagrange multipliers, holds u, v, w, g and t of network.pxd in this
    # order: one for each row, side constraint, rule and road limit. None is negative.

    cdef Network network
    cdef SiteKnapsacks knapsacks
    cdef const signed char* state           # (sites,) which the caller owns
    cdef int prices                         # their number
    cdef int first_rule, first_toll         # where g and t begin
    cdef double[2] to_cover                 # the capacity that each echelon must open
    cdef double most_unmet                  # what the overflow site may take; the caller sets it

    # The outputs of the last evaluation:
    cdef vector[double] reduced_cost        # (sites,) not set for closed sites
    cdef vector[unsigned char] chosen       # (sites,) y: the sites that the relaxation opens
    cdef vector[double] subgradient         # (prices,)

    cdef vector[double] cover_cost, cover_weight    # (sites,) workspace of the 0-1 knapsack
    cdef vector[unsigned char] cover_choice         # (sites,) workspace of the 0-1 knapsack
    cdef vector[Item] unmet_items           # (customers,) workspace
    cdef vector[int] priced_rows            # the side constraints whose price is not 0

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil
    cdef double evaluate(self, const double* price) except? -1 nogil
    cdef double solve_cover(self, int echelon, const double* reduced_cost, const signed char* state,
                            unsigned char* chosen) except? -1 nogil
    cdef double affordable_unmet(self, const double* price, double gap) noexcept nogil
    cdef double _charge_rules(self, const double* price, double* magnitude) noexcept nogil
    cdef void _find_subgradient(self) noexcept nogil
    cdef void _find_rule_subgradient(self) noexcept nogil
    cdef void _find_road_subgradient(self) noexcept nogil
