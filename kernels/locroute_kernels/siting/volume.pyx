"""The volume algorithm of Barahona and Anbil, which maximises the Lagrangian bound.

It is a subgradient method that always steps from the best prices so far, along a running average
of the subgradients. The same average of the relaxation's solutions approximates a primal solution,
whose fractional openings guide the branching.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, pow, sqrt

from ..containers cimport copy_into, refill
from ..control cimport cloned_int
from ..lanes cimport LANES, Lanes, higher, if_above, load, spread, total
from .cover cimport Cover
from .network cimport EchelonSpan, Network
from .paths cimport Paths
from .relaxation cimport Relaxation
from .site_knapsacks cimport SiteKnapsacks

cdef double FIRST_STEP_SIZE = 0.15  # or less, down to the next: see `_learn_first_stride`
cdef double LEAST_FIRST_STEP_SIZE = 2e-4
cdef double BOLDNESS = 8            # an ascent's first stride, over the best of the last one
cdef double LARGEST_STEP_SIZE = 2
cdef double STEP_GROWTH = 1.3       # applies after a gain, if the bound still rises that way
cdef double STEP_DECAY = 0.66       # applies after `patience` steps without a gain
cdef double OVERSHOOT = 0.001       # the target lies this part of the bound beyond the cutoff,
cdef double FARTHEST_TARGET = 0.1   # but no more than this part of the bound above the bound
cdef double LIMIT_SCALE = 0.3       # times the total demand, it is the scale of w and of the tolls
cdef double RULE_SCALE = 0.2        # the same for a rule, in `_scale_of_rule`


cdef struct Products:
    # Of the subgradient g and the direction d.
    double gg, gd, dd


@cython.final
cdef class VolumeAlgorithm:
    def __init__(self, Network network, SiteKnapsacks knapsacks=None, Paths paths=None):
        cdef int row
        self.network, self.relaxation = network, Relaxation(network, knapsacks, paths)
        self.overshoot, self.first_stride = OVERSHOOT, INFINITY
        self.state.resize(network.sites)
        self.opening.resize(network.sites)
        self.chosen.resize(network.sites)
        self.reduced_cost.resize(network.sites)
        self.price.resize(self.relaxation.prices)
        self.trial.resize(self.relaxation.prices)
        refill(&self.scale, self.relaxation.prices, LIMIT_SCALE * network.total_demand)
        for row in range(network.rules.count):
            self.scale[self.relaxation.first_rule + row] = _scale_of_rule(network, row)
        for row in range(self.relaxation.first_count, self.relaxation.first_path):
            self.scale[row] = _scale_of_count(network, (row - self.relaxation.first_count) // 2)
        for row in range(network.rows):
            self.scale[row] = 1 / network.amount[row] if network.amount[row] > 0 else 0
        if paths is not None:
            paths.set_scales(&self.scale[self.relaxation.first_path])

    def best(self):
        """Return copies of the best prices up to the tolls, and of the reduced costs (sites,)."""
        return np.array(self.price)[:self.relaxation.first_count], np.array(self.reduced_cost)

    @property
    def work(self):
        return self.relaxation.knapsacks.work

    def excess(self):
        """Return each site's excess, as in cover.pyx, at the best prices."""
        ratio = self.relaxation.plant_cover.ratio, self.relaxation.disposal_cover.ratio
        counts = self.network.plants, self.network.sites - self.network.plants
        return np.array(self.reduced_cost) - np.repeat(ratio, counts) * self.network.capacity

    def openings(self):
        """Return a copy of the fractional solution y, of shape (sites,)."""
        return np.array(self.opening)

    def start(self, const signed char[::1] state, const double[::1] price, int patience=8):
        """Begin a long ascent, as at the root. Input: `state` (sites,) and `price`.

        Prices that are left out at the end are 0. The steps shrink after `patience` failures.
        """
        self.state.assign(&state[0], &state[0] + state.shape[0])
        self.price.assign(&price[0], &price[0] + price.shape[0])
        self.price.resize(self.relaxation.prices)
        self.renew_road_limits()
        with nogil:
            self.restart(0.1, patience)

    def advance(self, int steps, double cutoff):
        """Take up to this many steps, and return a mask of the sites that the best prices open."""
        self.renew_road_limits()
        with nogil:
            self.iterate(steps, cutoff)
            self.round_covers(INFINITY)
        return np.array(self.chosen, bool)

    cdef int renew_road_limits(self) except -1:
        """Take in the road limits that have become active since the last call."""
        if self.network.roads is not None:
            self.network.roads.renew_active_limits()
        return 0

    cdef int restart(self, double max_weight, int patience) except -1 nogil:
        """Start anew from `self.price`, within `self.state`, which the caller has set."""
        cdef int site
        self._learn_first_stride()
        self.step_size, self.max_weight = FIRST_STEP_SIZE, max_weight
        self.patience, self.failures = patience, 0
        self.relaxation.restrict_to(self.state.data(), self.price.data())
        self._keep(self.relaxation.evaluate(self.price.data()))
        self.bound = self.value
        copy_into(&self.direction, &self.relaxation.subgradient)
        for site in range(self.network.sites):
            self.opening[site] = self.relaxation.opening[site]
        return 0

    cdef int iterate(self, int steps, double cutoff) except -1 nogil:
        """Take up to this many steps. Stop if the bound reaches the cutoff, or cannot rise."""
        cdef double value, slope
        for _ in range(steps):
            if self.value >= cutoff or not self._set_trial_prices(cutoff):
                break
            value = self.relaxation.evaluate(self.trial.data())
            slope = self._update_averages()
            if value > self.value:
                if value - self.value > self.best_gain:
                    self.best_gain, self.best_stride = value - self.value, self.stride
                self._keep(value)
                self.price.swap(self.trial)
                if slope > 0:
                    self.step_size = min(self.step_size * STEP_GROWTH, LARGEST_STEP_SIZE)
            else:
                self.failures += 1
                if self.failures >= self.patience:
                    self.step_size, self.failures = self.step_size * STEP_DECAY, 0
        return 0

    cdef double _to_target(self, double cutoff) noexcept nogil:
        cdef double size = fabs(self.value), to_target = cutoff - self.value + self.overshoot * size
        return min(to_target, FARTHEST_TARGET * size) if size else to_target

    cdef void _learn_first_stride(self) noexcept nogil:
        """Let the next ascent begin near the *stride* that gained most in the last one.

        A step's stride is the gain that its direction promises. The gap alone is a poor guide to it
        on large problems, and while the incumbent is poor.
        """
        cdef double last, wanted = BOLDNESS * self.best_stride if self.best_gain else self.stride
        if self.stride > 0:
            last = wanted if self.first_stride == INFINITY else self.first_stride
            self.first_stride = pow(last, 0.7) * pow(wanted, 0.3)
        self.stride = self.best_gain = 0

    cdef void _keep(self, double value) noexcept nogil:
        """Make the last evaluation the best, but for its prices."""
        self.value, self.without_covers, self.failures = value, self.relaxation.without_covers, 0
        self.reduced_cost.swap(self.relaxation.reduced_cost)

    cdef int round_covers(self, double cutoff) except -1 nogil:
        """Solve the covering knapsacks at the best prices in whole sites, and update `bound`.

        If that reaches the cutoff, `chosen` may cover too little.
        """
        cdef double value = self.without_covers, gap = cutoff - self.value
        cdef const double* cost = self.reduced_cost.data()
        cdef const signed char* state = self.state.data()
        cdef double* chosen = self.chosen.data()
        if self.value < cutoff:
            self.cover_value[0] = _solve(self.relaxation.plant_cover, cost, state, gap, chosen)
            if self.network.echelons == 2:
                self.cover_value[1] = _solve(
                    self.relaxation.disposal_cover, cost, state, gap, chosen
                )
            value += self.cover_value[0] + self.cover_value[1]
            self.bound = max(self.bound, value * (1 - 1e-13) if value > 0 else value)
        self.bound = max(self.bound, self.value)
        return 0

    cdef bint _set_trial_prices(self, double cutoff) noexcept nogil:
        """Step from the best prices by Polyak's rule. Return False if the direction is 0.

            length  = step_size * (target - bound) / sum_r scale_r direction_r^2
            trial_r = max(price_r + length * scale_r * direction_r, 0)

        The sum leaves out each price that is 0 and would fall.
        """
        cdef Py_ssize_t count = self.relaxation.prices
        cdef const double* direction = self.direction.data()
        cdef Products products
        _multiply(self.price.data(), self.scale.data(), direction, direction, count, &products)
        if not products.dd > 1e-20 * self.network.total_demand:
            self.step_size = 0
            return False
        if self.stride == 0:
            self.step_size = min(self.step_size, self.first_stride / self._to_target(cutoff))
            self.step_size = max(self.step_size, LEAST_FIRST_STEP_SIZE)
        self.stride = self.step_size * self._to_target(cutoff)
        cdef double length = self.stride / products.dd
        _step(self.price.data(), self.scale.data(), direction, length, self.trial.data(), count)
        return True

    cdef double _update_averages(self) noexcept nogil:
        """Average the last subgradient g into the direction d, and its sites into `opening`.

            d <- d + weight * (g - d),  weight = (d.d - g.d) / (g.g - 2 g.d + d.d)

        That weight makes the new d shortest, and is then clipped to [max_weight / 10, max_weight].
        The inner products are weighted by `scale`. Returns g.d, the slope along the old d.
        """
        cdef const double* subgradient = self.relaxation.subgradient.data()
        cdef Py_ssize_t count = self.relaxation.prices
        cdef Products sums
        _multiply(
            self.price.data(), self.scale.data(), self.direction.data(), subgradient, count, &sums
        )
        cdef double weight = (sums.dd - sums.gd) / max(sums.gg - 2 * sums.gd + sums.dd, 1e-300)
        weight = min(max(weight, self.max_weight / 10), self.max_weight)
        _blend(self.direction.data(), subgradient, weight, count)
        _blend(self.opening.data(), self.relaxation.opening.data(), weight, self.network.sites)
        return sums.gd


cdef cloned_int _multiply(const double* price, const double* scale, const double* direction,
                          const double* subgradient, Py_ssize_t count,
                          Products* products) noexcept nogil:
    """Output: the inner `products`. They leave out each price that is 0 and would fall."""
    cdef Lanes g, d, weight, zero = spread(0), gg = zero, gd = zero, dd = zero
    cdef Py_ssize_t t = 0
    while t + LANES <= count:
        g, d, weight = load(subgradient + t), load(direction + t), load(price + t)
        weight = if_above(higher(weight, d), zero, load(scale + t), zero)
        gg, gd, dd = gg + weight * g * g, gd + weight * g * d, dd + weight * d * d
        t += LANES
    products[0] = Products(total(gg), total(gd), total(dd))
    for t in range(t, count):
        if price[t] > 0 or direction[t] > 0:
            products.gg += scale[t] * subgradient[t] * subgradient[t]
            products.gd += scale[t] * subgradient[t] * direction[t]
            products.dd += scale[t] * direction[t] * direction[t]
    return 0


cdef cloned_int _step(const double* price, const double* scale, const double* direction,
                      double length, double* trial, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t t
    cdef double value
    for t in range(count):
        value = price[t] + length * direction[t] * scale[t]
        value = value if value > 0 else 0
        trial[t] = value if value < 1e60 else 1e60
    return 0


cdef cloned_int _blend(double* average, const double* latest, double weight,
                       Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(count):
        average[t] += weight * (latest[t] - average[t])
    return 0


cdef double _solve(Cover cover, const double* reduced_cost, const signed char* state, double gap,
                   double* chosen) except? -1 nogil:
    """Solve a covering knapsack, unless it is `gap` or more above its relaxation."""
    return cover.solve(reduced_cost, state, cover.relax(reduced_cost, state, chosen) + gap, chosen)


cdef double _scale_of_count(Network network, int echelon) noexcept:
    """Return the scale for the prices on an echelon's number of open sites."""
    cdef EchelonSpan span = network.span[echelon]
    cdef double capacity = 0
    cdef int site
    for site in range(span.first_site, span.end_site):
        capacity += network.capacity[site]
    return RULE_SCALE * capacity / max(span.end_site - span.first_site, 1)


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
