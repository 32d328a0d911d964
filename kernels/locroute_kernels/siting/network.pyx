"""The data of a siting problem, and what follows from its capacities and side rows alone."""

import numpy as np

cimport cython
from libc.math cimport INFINITY

from ..states cimport CLOSED, FREE, OPEN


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
        return waste if left <= 0 else INFINITY

    cdef bint allows(self, const signed char* state) noexcept nogil:
        """Whether the sites not closed are large enough, and the open ones within the side rows."""
        cdef double used, room = 0
        cdef int j, row
        for j in range(self.plants, self.sites):
            room += self.capacity[j] * (state[j] != CLOSED)
        if self.least_waste(state) > room:
            return False
        for row in range(self.side_rows):
            used = 0
            for j in range(self.sites):
                used += self.side[j, row] * (state[j] == OPEN)
            if used > 1:
                return False
        return True

    cdef bint propagate(self, signed char* state) noexcept nogil:
        """Close the sites that a side row has no room for. False if no solution is left."""
        cdef double room
        cdef int j, row
        for row in range(self.side_rows):
            room = 1
            for j in range(self.sites):
                room -= self.side[j, row] * (state[j] == OPEN)
            for j in range(self.sites):
                if state[j] == FREE and self.side[j, row] > room:
                    state[j] = CLOSED
        return self.allows(state)
