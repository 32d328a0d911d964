"""The volume algorithm of Barahona and Anbil, which raises the Lagrangian bound."""

import numpy as np

cimport cython
from libc.math cimport fabs

from .network cimport Network
from .relaxation cimport Relaxation

cdef double FIRST_STRIDE = 0.3      # the part of Polyak's step to take
cdef double LONGEST_STRIDE = 2
cdef double LENGTHENING = 1.3       # after a gain, if the bound still rises along the direction
cdef double SHORTENING = 0.66       # after `patience` steps without one
cdef double OVERSHOOT = 0.002       # how far past the cutoff to aim, relative to the bound
cdef double FARTHEST_AIM = 0.1
cdef double LIMIT_MOBILITY = 0.3    # a limit moves as readily as this part of all the demand


@cython.final
cdef class Ascent:
    def __init__(self, Network network):
        cdef int row
        self.network, self.relaxation = network, Relaxation(network)
        self.state.resize(network.sites)
        self.opening.resize(network.sites)
        self.price.resize(self.relaxation.prices)
        self.trial.resize(self.relaxation.prices)
        self.mobility.assign(self.relaxation.prices, LIMIT_MOBILITY * network.demand)
        for row in range(network.rows):
            self.mobility[row] = 1 / network.amount[row] if network.amount[row] > 0 else 0

    def best(self):
        """Copies of the best prices, and of the sites' net costs at them."""
        return np.array(self.price), np.array(self.net)

    def start(self, const signed char[::1] state, const double[::1] price):
        """Begin a long ascent, as at the root."""
        self.state.assign(&state[0], &state[0] + state.shape[0])
        self.price.assign(&price[0], &price[0] + price.shape[0])
        with nogil:
            self.begin(0.1, 8)

    def advance(self, int steps, double cutoff):
        """Go on for this many steps, and return the sites that the last one chose."""
        with nogil:
            self.climb(steps, cutoff)
        return np.array(self.relaxation.chosen, bool)

    cdef int begin(self, double memory, int patience) except -1 nogil:
        """Start from `price`, within `state`."""
        cdef int site
        self.stride, self.memory, self.patience, self.failures = FIRST_STRIDE, memory, patience, 0
        self.relaxation.restrict_to(self.state.data(), self.price.data())
        self.bound = self.relaxation.evaluate(self.price.data())
        self.net, self.direction = self.relaxation.net, self.relaxation.residual
        for site in range(self.network.sites):
            self.opening[site] = self.relaxation.chosen[site]
        return 0

    cdef int climb(self, int steps, double cutoff) except -1 nogil:
        """Stops early at the cutoff, or at the top."""
        cdef double value, agreement
        for _ in range(steps):
            if self.bound >= cutoff or not self._aim(cutoff):
                break
            value = self.relaxation.evaluate(self.trial.data())
            agreement = self._blend()
            if value > self.bound:
                self.bound, self.failures, self.net = value, 0, self.relaxation.net
                self.price.swap(self.trial)
                if agreement > 0:
                    self.stride = min(self.stride * LENGTHENING, LONGEST_STRIDE)
            else:
                self.failures += 1
                if self.failures >= self.patience:
                    self.stride, self.failures = self.stride * SHORTENING, 0
        return 0

    cdef bint _aim(self, double cutoff) noexcept nogil:
        """Set the trial prices by Polyak's rule. False if there is nowhere to go."""
        cdef double square = 0, size = fabs(self.bound)
        cdef int row
        for row in range(self.relaxation.prices):
            if self.price[row] > 0 or self.direction[row] > 0:
                square += self.direction[row] * self.direction[row] * self.mobility[row]
        if not square > 1e-20 * self.network.demand:
            self.stride = 0
            return False
        cdef double rise = cutoff - self.bound + OVERSHOOT * size
        rise = min(rise, FARTHEST_AIM * size) if size else rise
        cdef double length = self.stride * rise / square
        for row in range(self.relaxation.prices):
            self.trial[row] = self.price[row] + length * self.direction[row] * self.mobility[row]
            self.trial[row] = min(max(self.trial[row], 0), 1e60)
        return True

    cdef double _blend(self) noexcept nogil:
        """Take the last evaluation into the means. Returns its slope along the direction."""
        cdef const double* residual = self.relaxation.residual.data()
        cdef double own = 0, mixed = 0, mean = 0
        cdef int row, site
        for row in range(self.relaxation.prices):
            if self.price[row] == 0 and self.direction[row] <= 0:
                continue    # a row with room to spare, whose price stays where it is
            own += residual[row] * residual[row] * self.mobility[row]
            mixed += residual[row] * self.direction[row] * self.mobility[row]
            mean += self.direction[row] * self.direction[row] * self.mobility[row]
        # The weight that makes the new direction shortest, within limits.
        cdef double weight = (mean - mixed) / max(own - 2 * mixed + mean, 1e-300)
        weight = min(max(weight, self.memory / 10), self.memory)
        for row in range(self.relaxation.prices):
            self.direction[row] += weight * (residual[row] - self.direction[row])
        for site in range(self.network.sites):
            self.opening[site] += weight * (self.relaxation.chosen[site] - self.opening[site])
        return mixed
