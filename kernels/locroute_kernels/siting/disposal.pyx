"""The best flows of waste for given outputs of the plants, which is a transportation problem."""

cimport cython
from libc.math cimport INFINITY

from ..containers cimport refill
from ..control cimport SOLVED
from ..flow.transport cimport Transport, basis_length, transportation
from .network cimport Network

cdef double MARGIN = 1e-6   # on the capacities, which that kernel may stretch by half as much


@cython.final
cdef class Disposal:
    def __init__(self, Network network):
        self.network = network

    cdef int resize(self, int rows, int columns) except -1 nogil:
        self.rows, self.columns = rows, columns
        self.waste.resize(rows)
        self.cost.resize(<size_t>rows * columns)
        self.capacity.resize(columns)
        self.dual.resize(rows + columns)
        refill(&self.basis, basis_length(rows, columns, False), -1)
        return 0

    cdef double solve(self, const int* site) except? -1 nogil:
        cdef int row, column, other
        for column in range(self.columns):
            other = site[self.rows + column]
            self.capacity[column] = 0
            if other >= 0:
                self.capacity[column] = (1 - MARGIN) * self.network.stated_capacity[other]
            for row in range(self.rows):
                self.cost[<size_t>row * self.columns + column] = (
                    self.network.cost(site[row], other) if min(site[row], other) >= 0 else INFINITY
                )
        refill(&self.flow, self.cost.size(), 0)
        cdef Transport problem = Transport(
            self.rows, self.columns, self.cost.data(), self.waste.data(), self.capacity.data(),
            NULL, NULL, False, self.basis.data(), self.flow.data(), self.dual.data(),
            self.dual.data() + self.rows, 0, -1,
        )
        self.work += 3000 + 20 * self.cost.size()
        return problem.value if transportation(&problem, False) == SOLVED else INFINITY
