cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .dual_bound cimport DualBound, SmallestCharges
from .node_rules cimport NodeRules


cdef struct Line:
    # What one choice of k sites gives, as a function of a row's price:  charges + price * excess.
    double charges, excess


@cython.final
cdef class PricedBound(DualBound):
    cdef NodeRules rules
    cdef int count, k                       # of the node in hand: its candidates, and how many open
    cdef double constant                    # - sum_r price_r * limit_r
    cdef double volume                      # bounds every term that the prices have added
    cdef int priced                         # how many rows have a price

    cdef vector[int] by_charge, clique      # (candidates,) in rising order, and each one's clique
    cdef vector[double] least, second       # (cliques,) the two smallest charges in each
    cdef vector[double] weight              # (sites,) of the row in hand, and otherwise 0
    cdef vector[pair[double, int]] keyed    # (candidates,) workspace: a key, and its site

    cdef SmallestCharges evaluate(self, int depth) noexcept nogil
    cdef int _partition(self) noexcept nogil
    cdef double _level(self, int cliques, int k) noexcept nogil
    cdef void _price_covers(self, double level) noexcept nogil
    cdef void _price_cliques(self, int cliques) noexcept nogil
    cdef bint _price_other_rows(self) noexcept nogil
    cdef double _best_price(self, double limit, Line low) noexcept nogil
    cdef void _choose(self, double of_charge, double of_weight) noexcept nogil
    cdef Line _line(self, double limit) noexcept nogil
    cdef void _add_price(self, int site, double price) noexcept nogil
    cdef void _note_row(self, double price, double limit) noexcept nogil
