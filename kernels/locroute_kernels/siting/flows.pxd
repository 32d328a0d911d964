cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..flow.problem cimport Simplex
from .cost_cache cimport CostCache
from .disposal cimport Disposal
from .network cimport Network


cdef struct Shipment:
    int row, site
    double amount   # of product; for waste, of the product that made it


@cython.final
cdef class Flows:
    # Open sites sit in *slots*, which are the columns of one transportation problem: plant slots
    # first, then disposal slots. flows.pyx states that problem.

    cdef Network network
    cdef Simplex simplex
    cdef int[2] slots                   # their number on each echelon
    cdef int columns, rows              # the rows are the customers, and then any plant slots
    cdef vector[double] matrix          # (rows, columns) the unit costs, or their entries if sparse
    cdef vector[Py_ssize_t] row_start   # if so, see flow/problem.pxd
    cdef vector[int] entry_slot
    cdef vector[int] slot_of            # (sites,) workspace: each one's slot, or -1
    cdef vector[int] site               # (columns,) the site in each slot, or -1
    cdef vector[int] loaded             # (columns,) the plant whose costs that column holds
    cdef vector[double] load            # (columns,) workspace: the waste in each disposal slot
    cdef double unit                    # the amount that is 1 in the simplex's integers
    cdef int tiny_rows                  # the customers whose demand is less than that

    cdef Disposal disposal
    cdef vector[double] waste_price     # (sites,) p_k
    cdef bint is_thorough               # then it tries harder, and keeps the best flows
    cdef vector[Shipment] shipped

    # What each evaluation starts from:
    cdef vector[int] saved_site, saved_parent
    cdef vector[double] saved_price

    cdef readonly double lower_bound    # no flows on the last evaluation's sites cost less
    cdef CostCache cache
    cdef readonly long long work

    cdef double evaluate(self, const signed char* state) except? -1 nogil
    cdef int save_basis(self) except -1 nogil
    cdef int _resize_slots(self, const signed char* state) except -1 nogil
    cdef void _assign_slots(self, const signed char* state) noexcept nogil
    cdef void _load_product_costs(self) noexcept nogil
    cdef int _load_sparse_costs(self) except -1 nogil
    cdef void _load_waste_costs(self) noexcept nogil
    cdef double _settle_waste(self, double fixed_cost) except? -1 nogil
    cdef double _waste_bill(self) noexcept nogil
    cdef double _read_loads(self) noexcept nogil
    cdef int _record(self, bint has_own_waste_flows) except -1 nogil
    cdef void _raise_waste_prices(self, int round) noexcept nogil
    cdef void _load_amounts(self, double stretch) noexcept nogil
    cdef double _capacity(self, int site, double stretch) noexcept nogil
    cdef int64_t _supply(self, double capacity, double stretch) noexcept nogil
    cdef double _solve_with_least_noise(self) except? -1 nogil
    cdef double _solve_stretched(self, double stretch) except? -1 nogil
    cdef double _solve(self) except? -1 nogil
    cdef bint _is_overloaded(self, int slot) noexcept nogil
