"""The volume algorithm of Barahona and Anbil, which maximises the Lagrangian bound.

It is a subgradient method that always steps from the best prices so far, along a running average
of the subgradients. The same average of the relaxation's solutions approximates a primal solution,
whose fractional openings guide the branching.
"""

import numpy as np

cimport cython
from libc.math cimport fabs, sqrt

from ..containers cimport copy_into, refill
from .network cimport Network
from .relaxation cimport Relaxation
from .site_knapsacks cimport SiteKnapsacks

cdef double FIRST_STEP_SIZE = 0.3
cdef double LARGEST_STEP_SIZE = 2
cdef double STEP_GROWTH = 1.3       # applies after a gain, if the bound still rises that way
cdef double STEP_DECAY = 0.66       # applies after `patience` steps without a gain
cdef double OVERSHOOT = 0.002       # the target lies this part of the bound beyond the cutoff,
cdef double FARTHEST_TARGET = 0.1   # but no more than this part of the bound above the bound
cdef double LIMIT_SCALE = 0.3       # times the total demand, it is the scale of w and of the tolls
cdef double RULE_SCALE = 0.2        # the same for a rule, in `_scale_of_rule`


@cython.final
cdef class VolumeAlgorithm:
    def __init__(self, Network network, SiteKnapsacks knapsacks=None):
        cdef int row
        self.network, self.relaxation = network, Relaxation(network, knapsacks)
        self.overshoot = OVERSHOOT
        self.state.resize(network.sites)
        self.opening.resize(network.sites)
        self.price.resize(self.relaxation.prices)
        self.trial.resize(self.relaxation.prices)
        refill(&self.scale, self.relaxation.prices, LIMIT_SCALE * network.total_demand)
        for row in range(network.rules.count):
            self.scale[self.relaxation.first_rule + row] = _scale_of_rule(network, row)
        for row in range(network.rows):
            self.scale[row] = 1 / network.amount[row] if network.amount[row] > 0 else 0

    def best(self):
        """Return copies of the best prices (prices,), and of their reduced costs (sites,)."""
        return np.array(self.price), np.array(self.reduced_cost)

    def start(self, const signed char[::1] state, const double[::1] price):
        """Begin a long ascent, as at the root. Input: `state` (sites,) and `price` (prices,)."""
        self.state.assign(&state[0], &state[0] + state.shape[0])
        self.price.assign(&price[0], &price[0] + price.shape[0])
        self.renew_road_limits()
        with nogil:
            self.restart(0.1, 8)

    def advance(self, int steps, double cutoff):
        """Take up to this many steps, and return the sites that the last one chose, as a mask."""
        self.renew_road_limits()
        with nogil:
            self.iterate(steps, cutoff)
        return np.array(self.relaxation.chosen, bool)

    cdef int renew_road_limits(self) except -1:
        """Take in the road limits that have become active since the last call."""
        if self.network.roads is not None:
            self.network.roads.renew_active_limits()
        return 0

    cdef int restart(self, double max_weight, int patience) except -1 nogil:
        """Start anew from `self.price`, within `self.state`, which the caller has set."""
        cdef int site
        self.step_size, self.max_weight = FIRST_STEP_SIZE, max_weight
        self.patience, self.failures = patience, 0
        self.relaxation.restrict_to(self.state.data(), self.price.data())
        self.bound = self.relaxation.evaluate(self.price.data())
        copy_into(&self.reduced_cost, &self.relaxation.reduced_cost)
        copy_into(&self.direction, &self.relaxation.subgradient)
        for site in range(self.network.sites):
            self.opening[site] = self.relaxation.chosen[site]
        return 0

    cdef int iterate(self, int steps, double cutoff) except -1 nogil:
        """Take up to this many steps. Stop if the bound reaches the cutoff, or cannot rise."""
        cdef double value, slope
        for _ in range(steps):
            if self.bound >= cutoff or not self._set_trial_prices(cutoff):
                break
            value = self.relaxation.evaluate(self.trial.data())
            slope = self._update_averages()
            if value > self.bound:
                self.bound, self.failures = value, 0
                copy_into(&self.reduced_cost, &self.relaxation.reduced_cost)
                self.price.swap(self.trial)
                if slope > 0:
                    self.step_size = min(self.step_size * STEP_GROWTH, LARGEST_STEP_SIZE)
            else:
                self.failures += 1
                if self.failures >= self.patience:
                    self.step_size, self.failures = self.step_size * STEP_DECAY, 0
        return 0

    cdef bint _set_trial_prices(self, double cutoff) noexcept nogil:
        """Step from the best prices by Polyak's rule. Return False if the direction is 0.

            length  = step_size * (target - bound) / sum_r scale_r direction_r^2
            trial_r = max(price_r + length * scale_r * direction_r, 0)

        The sum leaves out each price that is 0 and would fall.
        """
        cdef double squared_norm = 0, size = fabs(self.bound)
        cdef int row
        for row in range(self.relaxation.prices):
            if self.price[row] > 0 or self.direction[row] > 0:
                squared_norm += self.direction[row] * self.direction[row] * self.scale[row]
        if not squared_norm > 1e-20 * self.network.total_demand:
            self.step_size = 0
            return False
        cdef double to_target = cutoff - self.bound + self.overshoot * size
        to_target = min(to_target, FARTHEST_TARGET * size) if size else to_target
        cdef double length = self.step_size * to_target / squared_norm
        for row in range(self.relaxation.prices):
            self.trial[row] = self.price[row] + length * self.direction[row] * self.scale[row]
            self.trial[row] = min(max(self.trial[row], 0), 1e60)
        return True

    cdef double _update_averages(self) noexcept nogil:
        """Average the last subgradient g into the direction d, and its sites into `opening`.

            d <- d + weight * (g - d),  weight = (d.d - g.d) / (g.g - 2 g.d + d.d)

        That weight makes the new d shortest, and is then clipped to [max_weight / 10, max_weight].
        The inner products are weighted by `scale`. Returns g.d, the slope along the old d.
        """
        cdef const double* subgradient = self.relaxation.subgradient.data()
        cdef double gg = 0, gd = 0, dd = 0
        cdef int row, site
        for row in range(self.relaxation.prices):
            if self.price[row] == 0 and self.direction[row] <= 0:
                continue    # the constraint is slack, and its price stays at 0
            gg += subgradient[row] * subgradient[row] * self.scale[row]
            gd += subgradient[row] * self.direction[row] * self.scale[row]
            dd += self.direction[row] * self.direction[row] * self.scale[row]
        cdef double weight = (dd - gd) / max(gg - 2 * gd + dd, 1e-300)
        weight = min(max(weight, self.max_weight / 10), self.max_weight)
        for row in range(self.relaxation.prices):
            self.direction[row] += weight * (subgradient[row] - self.direction[row])
        for site in range(self.network.sites):
            self.opening[site] += weight * (self.relaxation.chosen[site] - self.opening[site])
        return gd


cdef double _scale_of_rule(Network network, int row) noexcept:
    """Return the scale that moves a rule's price about as fast as the profits of its sites.

    Those move by the change in a unit's price times the site's load, which is at most its capacity.
    """
    cdef Py_ssize_t t, first = network.rules.row_start[row], end = network.rules.row_start[row + 1]
    cdef double capacity = 0, count = max(end - first, 1)
    for t in range(first, end):
        capacity += network.capacity[network.rules.by_row[t].index]
    capacity = min(capacity / count, network.total_demand / sqrt(network.sites))
    return RULE_SCALE * (capacity or network.total_demand or 1) / sqrt(count)
