cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .cover cimport Cover
from .limits cimport Limits
from .network cimport Network
from .paths cimport Paths
from .site_knapsacks cimport SiteKnapsacks


@cython.final
cdef class Relaxation:
    # A vector of prices, the Lagrange multipliers, holds u, v, w, g and t of network.pxd in this
    # order: one for each row, side constraint, rule and road limit. Then come two for each echelon,
    # on its fewest and its most open sites. The last are those of any `paths`.
    # None is negative.

    cdef Network network
    cdef SiteKnapsacks knapsacks
    cdef Paths paths                        # may be None
    cdef const signed char* state           # (sites,) which the caller owns
    cdef int prices                         # their number
    cdef int first_rule, first_toll, first_count, first_path    # where g, t and the last two begin
    cdef Limits limits                      # the caller sets them
    cdef Cover plant_cover, disposal_cover
    cdef int evaluations                    # since `restrict_to`

    # The outputs of the last evaluation:
    cdef vector[double] reduced_cost        # (sites,) not set for closed sites
    cdef vector[double] opening             # (sites,) y, of which one on each echelon may be a part
    cdef double without_covers              # L less its two terms K
    cdef vector[double] subgradient         # (prices,)

    cdef vector[Item] unmet_items           # (customers,) workspace
    cdef vector[int] priced_rows            # the side constraints whose price is not 0

    cdef int restrict_to(self, const signed char* state, const double* price) except -1 nogil
    cdef double evaluate(self, const double* price) except? -1 nogil
    cdef double affordable_unmet(self, const double* price, double gap) noexcept nogil
    cdef double _charge_side_constraints(self, const double* price) noexcept nogil
    cdef double _charge_counts(self, const double* price, double* magnitude) noexcept nogil
    cdef void _ask_for_exactness(self, Cover cover) noexcept nogil
    cdef double _charge_rules(self, const double* price, double* magnitude) noexcept nogil
    cdef int _find_subgradient(self) except -1 nogil
    cdef void _find_count_subgradient(self) noexcept nogil
    cdef void _find_rule_subgradient(self) noexcept nogil
