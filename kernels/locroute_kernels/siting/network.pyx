"""The data of a siting problem, and what follows from its capacities and side rows alone."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from ..control cimport cloned_int
from ..states cimport CLOSED, FREE, OPEN


cdef enum:
    BLOCK = 256     # side rows at a time: threads share a network, so its workspace is the stack


@cython.final
cdef class Network:
    def __init__(self, cost, demand, capacity, fixed, fraction, side, roads=None):
        # Capacity that meets an amount but for rounding must do. Whole amounts are exact.
        amounts = np.concatenate([demand, capacity, fraction])
        is_exact = (amounts == np.floor(amounts)).all() and amounts.sum() < 2.0 ** 52
        self.stated, capacity = capacity, capacity * (1 if is_exact else 1 + 2e-12)
        self.cost, self.capacity, self.fixed, self.fraction = cost, capacity, fixed, fraction
        self.customers, self.plants, self.sites = len(demand), len(fraction), len(capacity)
        self.tiers = 1 + (self.sites > self.plants)
        self.rows = self.customers + (self.plants if self.tiers == 2 else 0)
        self.tier[0] = Tier(0, self.plants, 0, self.customers)
        self.tier[1] = Tier(self.plants, self.sites, self.customers, self.rows)
        self.amount = np.concatenate([demand, fraction * capacity[:self.plants]])[:self.rows]
        self.cleanest = np.argsort(fraction, kind="stable").astype(np.intc)
        self.demand = demand.sum()
        self.side, self.side_rows = side, side.shape[1]
        self.roads = roads

    cdef double least_waste(self, const signed char* state) noexcept nogil:
        """What the plants that are not closed make at best; infinite if they are too small."""
        cdef double share, waste = 0, left = self.demand
        cdef int t, plant
        for t in range(self.plants):
            plant = self.cleanest[t]
            if state[plant] != CLOSED:
                share = min(left, self.capacity[plant])
                waste += share * self.fraction[plant]
                left -= share
                if left <= 0:
                    break
        return waste if left <= 0 else INFINITY

    cdef bint allows(self, const signed char* state) noexcept nogil:
        """Whether the sites not closed are large enough, and the open ones within the side rows."""
        cdef double[BLOCK] left
        cdef double room = 0
        cdef int j, block
        for j in range(self.plants, self.sites):
            room += self.capacity[j] * (state[j] != CLOSED)
        if self.least_waste(state) > room:
            return False
        for block in range((self.side_rows + BLOCK - 1) // BLOCK):
            if not self._room_in(block, state, left):
                return False
        return True

    cdef bint propagate(self, signed char* state) noexcept nogil:
        """Close the sites that a side row has no room for. False if no solution is left."""
        cdef double[BLOCK] left
        cdef int j, block, first
        for block in range((self.side_rows + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            self._room_in(block, state, left)
            for j in range(self.sites):
                if state[j] == FREE and _exceeds(
                    &self.side[j, first], left, min(BLOCK, self.side_rows - first)
                ):
                    state[j] = CLOSED
        return self.allows(state)

    cdef bint _room_in(self, int block, const signed char* state, double* left) noexcept nogil:
        """What the open sites leave of a block of side rows. False if one is overdrawn."""
        cdef int j, first = block * BLOCK, count = min(BLOCK, self.side_rows - first)
        for j in range(count):
            left[j] = 1
        for j in range(self.sites):
            if state[j] == OPEN and _deduct(&self.side[j, first], left, count):
                return False
        return True


cdef cloned_int _deduct(const double* used, double* left, int count) noexcept nogil:
    """Returns whether any is then negative."""
    cdef int64_t negative = 0
    cdef int row
    for row in range(count):
        left[row] -= used[row]
        negative += left[row] < 0
    return negative != 0


cdef cloned_int _exceeds(const double* used, const double* left, int count) noexcept nogil:
    cdef int64_t found = 0
    cdef int row
    for row in range(count):
        found += used[row] > left[row]
    return found != 0
