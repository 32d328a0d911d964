cimport cython
from libcpp.vector cimport vector

from ..rules.rows cimport RuleRows
from .lists cimport CostLists


@cython.final
cdef class Ascent:
    cdef RuleRows rules
    cdef CostLists lists                # of the free sites alone
    cdef int p
    cdef int to_open                    # how many of the free sites must open
    cdef vector[int] free_sites
    cdef vector[int] listed_clients     # those whose list is not empty
    cdef vector[int] open_sites
    cdef vector[unsigned char] is_free  # (sites,)
    cdef double fixed_cost              # the caps of the other clients

    cdef vector[double] price           # (clients + rules,) u and then v
    cdef vector[double] opening         # (sites,) y
    cdef vector[double] profit          # (sites,) r at the present prices
    cdef vector[double] last_profit     # (sites,) r at the prices before them
    cdef vector[double] price_step      # (clients + rules,) sigma
    cdef vector[double] opening_step    # (sites,) tau
    cdef vector[double] price_sum       # (clients + rules,) over the iterations of this round
    cdef vector[double] opening_sum     # (sites,)
    cdef readonly double mobility       # a price moves by about this part of its size in a step
    cdef double count_price             # m, the multiplier of the last projection
    cdef vector[double] scratch         # (sites,)

    cdef readonly double bound          # the best since `start`
    cdef vector[double] best_price      # (clients + rules,) the prices that gave it
    cdef vector[double] best_profit     # (sites,) and their profits
    cdef double least_chosen            # the least profit of a free site that it opened,
    cdef double best_unchosen           # and the largest of one that it left closed
    cdef readonly long long work

    cdef void _choose_steps(self) noexcept nogil
    cdef double _choose_client_steps(self, const double* share) noexcept nogil
    cdef void _choose_rule_steps(self, const double* share, double site_value) noexcept nogil
    cdef void _move_openings(self) noexcept nogil
    cdef void _move_client_prices(self, double step_part) noexcept nogil
    cdef void _move_rule_prices(self, double step_part) noexcept nogil
    cdef void _add_to_sums(self, double kept) noexcept nogil
    cdef void _move_to_mean(self) noexcept nogil
    cdef void _begin_here(self) noexcept nogil
    cdef double _evaluate(self) noexcept nogil
