cimport cython
from libcpp.vector cimport vector

from .network cimport Network


@cython.final
cdef class Paths:
    # Its prices are p, of shape (linked sites,), and then m, of shape (customers, linked sites).

    cdef Network network
    cdef readonly Py_ssize_t prices         # their number
    cdef const int[::1] linked              # the disposal sites that have these prices
    cdef vector[unsigned char] is_linked    # (sites,)
    cdef const double* link_price           # m, as of the last `take_prices`

    # For one unit of each plant's product:
    cdef vector[double] extra               # (plants, linked sites) e_j (c_jk + p_k) - charge_j
    cdef vector[double] other_extra         # (plants,) e_j v_j - charge_j
    cdef vector[double] link_profit         # (linked sites,) workspace
    cdef long long work

    # In and out: `charge` (plants,), which is e_j v_j at first. Output: the linked sites' `profit`.
    cdef void take_prices(self, const double* price, const signed char* state, double* charge,
                          double* profit) noexcept nogil
    cdef double _price_plant(self, int plant, double other, const double* price,
                             const signed char* state) noexcept nogil
    # Returns what the waste of a unit for this customer costs beyond the plant's charge.
    cdef double surcharge(self, int plant, int customer) noexcept nogil
    # Output: `subgradient` (prices,), for these `opening`s (sites,) and no flows yet.
    cdef void begin_subgradient(self, const double* opening, double* subgradient) noexcept nogil
    # Adds a flow of product to it. Returns False if its waste goes to a site that is not linked.
    cdef bint ship(self, int plant, int customer, double amount,
                   double* subgradient) noexcept nogil
    cdef void set_scales(self, double* scale) noexcept nogil
