"""The data of a siting problem, and what its capacities and side constraints alone imply."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from ..control cimport cloned_int
from ..states cimport CLOSED, FREE, OPEN


cdef enum:
    # Threads share a network, so its workspace is on the stack, for this many side constraints.
    BLOCK = 256


@cython.final
cdef class Network:
    def __init__(self, costs, demand, stated_capacity, capacity, fixed_cost, fraction, side,
                 rules, root_state, bint has_overflow, roads=None):
        """Hold these inputs, whose shapes network.pxd gives.

        `costs` has the `Costs` of each echelon, and `demand` has shape (customers,).
        """
        self.product, self.waste = (*costs, None)[:2]
        self.fixed_cost, self.fraction = fixed_cost, fraction
        self.stated_capacity, self.capacity = stated_capacity, capacity
        self.customers, self.plants, self.sites = len(demand), len(fraction), len(capacity)
        self.echelons = 1 + (self.sites > self.plants)
        self.rows = self.customers + (self.plants if self.echelons == 2 else 0)
        self.span[0] = EchelonSpan(0, self.plants, 0, self.customers)
        self.span[1] = EchelonSpan(self.plants, self.sites, self.customers, self.rows)
        self.amount = np.concatenate([demand, fraction * capacity[:self.plants]])[:self.rows]
        self.by_fraction = np.argsort(fraction, kind="stable").astype(np.intc)
        self.total_demand = demand.sum()
        self.side, self.side_rows = side, side.shape[1]
        self.has_overflow = has_overflow
        self.rules, self.root_state, self.roads = rules, root_state, roads

    cdef double least_waste(self, const signed char* state) noexcept nogil:
        """Return a lower bound on the waste, or infinity if the plants cannot meet the demand.

            min sum_j e_j q_j  with  sum_j q_j = total demand,  0 <= q_j <= s_j

        Only plants that are not closed take part. They are filled by rising waste fraction.
        """
        cdef double share, waste = 0, left = self.total_demand
        cdef int t, plant
        for t in range(self.plants):
            plant = self.by_fraction[t]
            if state[plant] != CLOSED:
                share = min(left, self.capacity[plant])
                waste += share * self.fraction[plant]
                left -= share
                if left <= 0:
                    break
        return waste if left <= 0 else INFINITY

    cdef bint may_be_feasible(self, const signed char* state) noexcept nogil:
        """Test two conditions that a state must meet to have a solution.

        The sites that are not closed must hold the demand and the least waste, and the open ones
        must meet the side constraints.
        """
        cdef double[BLOCK] slack
        cdef double disposal_capacity = 0
        cdef int j, block
        for j in range(self.plants, self.sites):
            disposal_capacity += self.capacity[j] * (state[j] != CLOSED)
        if self.least_waste(state) > disposal_capacity:
            return False
        for block in range((self.side_rows + BLOCK - 1) // BLOCK):
            if not self._side_slack(block, state, slack):
                return False
        return True

    cdef bint propagate(self, signed char* state) noexcept nogil:
        """Close each free site that would violate a side constraint. In and out: `state`.

        Returns False if that plainly leaves no solution.
        """
        cdef double[BLOCK] slack
        cdef int j, block, first
        for block in range((self.side_rows + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            self._side_slack(block, state, slack)
            for j in range(self.sites):
                if state[j] == FREE and _exceeds(
                    &self.side[j, first], slack, min(BLOCK, self.side_rows - first)
                ):
                    state[j] = CLOSED
        return self.may_be_feasible(state)

    cdef bint _side_slack(self, int block, const signed char* state, double* slack) noexcept nogil:
        """Find the slacks of one block of side constraints, and return False if one is negative.

        Output: `slack` (BLOCK,), where slack_r = 1 - (the sum of a_rj over the open sites j).
        """
        cdef int j, first = block * BLOCK, count = min(BLOCK, self.side_rows - first)
        for j in range(count):
            slack[j] = 1
        for j in range(self.sites):
            if state[j] == OPEN and _deduct(&self.side[j, first], slack, count):
                return False
        return True


cdef cloned_int _deduct(const double* used, double* slack, int count) noexcept nogil:
    """Subtract `used` (count,) from `slack` (count,), and return whether any is then negative."""
    cdef int64_t negative = 0
    cdef int row
    for row in range(count):
        slack[row] -= used[row]
        negative += slack[row] < 0
    return negative != 0


cdef cloned_int _exceeds(const double* used, const double* slack, int count) noexcept nogil:
    """Return whether any entry of `used` (count,) exceeds its `slack` (count,)."""
    cdef int64_t found = 0
    cdef int row
    for row in range(count):
        found += used[row] > slack[row]
    return found != 0
