cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item


@cython.final
cdef class Packer:
    # An item's profit is its ratio times its weight, and is positive.

    cdef bint has_whole_weights
    cdef vector[double] table           # workspace: the rows of a dynamic programme
    cdef vector[double] profit, weight  # (most items,) workspace of the general knapsack
    cdef vector[unsigned char] taken    # (most items,)
    cdef long long work

    cdef double pack(self, Item* items, int count, double capacity, int* packed) except? -1 nogil
    cdef double _pack_by_table(self, Item* items, int count, int capacity) except? -1 nogil
    cdef double _pack_by_states(self, Item* items, int count, double capacity) except? -1 nogil
    cdef double _greedy_profit(self, const Item* items, int count, int split,
                               double room) noexcept nogil


cdef int add_item(const double* before, double* after, int capacity, int weight,
                  double profit) noexcept nogil
