"""The bound of dual_bound.pyx for eight children of a node at once, a child in each lane.

All of them work on the parent's rows. A site that a child closes has the multiplier 0. One that it
opens has an infinite weight in the denominators, so that no other site is charged for the
increments which that site has taken already. A child that is pruned here is never built.

The arithmetic is in single precision. Every term is positive, so a chain of n operations errs by
a factor of at most 1 / (1 - n 2^-24), and `sure_unit` takes that off again.
"""

import numpy as np

cimport cython
from libc.float cimport FLT_EPSILON
from libc.math cimport INFINITY, sqrt

from ..control cimport cloned_int
from ..octets cimport (
    Octet,
    Stored,
    Tally,
    as_octet,
    count_if_below,
    higher,
    if_below,
    lower,
    root,
    spread,
    tally_of,
)
from .path cimport Path, Subproblem

# Multipliers stay within these factors of the k-th largest, so that each can soon matter again.
cdef float MOST_MULTIPLIER = 1e4
cdef float LEAST_MULTIPLIER = 1e-6
cdef float LARGEST_STEP = 5
cdef float NEGLIGIBLE = 1e-20   # it keeps divisions from zero, and all values from underflow
cdef float OPENED = 1e30        # the weight of the site that a lane opens


@cython.final
cdef class FanBound:
    def __init__(self, Path path):
        self.path = path
        self.free.resize(path.site_count)
        self.multiplier.resize(path.site_count)
        self.last_step.resize(path.site_count)
        self.charge.resize(path.site_count)
        self.weight.resize(path.site_count)
        self.rate.resize(path.site_count)
        self.share.resize(path.site_count)
        self.to_open.resize(1)
        self.level.resize(1)
        self.least_loss.resize(1)
        self.increment = np.empty(path.root_site.shape[0], np.float32)

    cdef void start(self, int depth, const float* multiplier) noexcept nogil:
        """Set up the fan of the node that was reduced last, from its `multiplier` (sites,).

        `free`, `count` and `width` must be set, with width <= count - k, and k at least 2.
        """
        cdef Subproblem* node = &self.path.node[depth]
        cdef int t, lane
        self.depth, self.unit = depth, 0
        for t in range(node.candidates):
            self.weight[self.path.candidate[t]].all = spread(0)
            self.rate[self.path.candidate[t]].all = spread(0)
            self.unit = max(self.unit, self.path.loss[self.path.candidate[t]])
        self.sure_unit = self.unit * max(
            1 - (3.0 * node.candidates + node.rows + 16) * FLT_EPSILON / 2, 0
        )
        for t in range(self.count):
            self.multiplier[t].all = spread(multiplier[self.free[t]])
            self.last_step[t].all = spread(1)
        for lane in range(LANES):
            self.to_open[0].lane[lane] = node.to_open - (lane < self.width)
        self._list_increments()

    cdef void _list_increments(self) noexcept nogil:
        """increment = the distance of the row's next entry, or its cap, less that of this one."""
        cdef Subproblem* node = &self.path.node[self.depth]
        cdef const double* distance = &self.path.distance[node.begin]
        cdef double per_unit = 1 / max(self.unit, 1e-300)
        cdef Py_ssize_t last
        cdef int row
        _list_differences(distance, node.end - node.begin - 1, per_unit, &self.increment[0])
        for row in range(node.rows):
            last = self.path.row_end[self.depth, row] - node.begin - 1
            self.increment[last] = _as_float(
                (self.path.cap[self.depth, row] - distance[last]) * per_unit
            )

    cdef void evaluate(self) noexcept nogil:
        """Compute the charges, their `level` and the `least_loss`, and improve the multipliers."""
        cdef Subproblem* node = &self.path.node[self.depth]
        cdef Stored top_k_sum
        _rescale(self, &top_k_sum)
        _share_out(self, &top_k_sum)
        _sum_smallest_charges(self)
        _update_multipliers(self)
        self.path.work += 2 * (node.end - node.begin) + 8 * node.rows + 20 * self.count


cdef inline float _as_float(double increment) noexcept nogil:
    """No true increment exceeds the unit. To leave a tiny one out only lowers the charges."""
    return <float>min(increment, 1) if increment > NEGLIGIBLE else 0


cdef cloned_int _list_differences(const double* distance, Py_ssize_t count, double per_unit,
                                  float* increment) noexcept nogil:
    """Those that span two rows mean nothing, and the caller replaces them."""
    cdef Py_ssize_t entry
    for entry in range(count):
        increment[entry] = _as_float((distance[entry + 1] - distance[entry]) * per_unit)
    return 0


cdef cloned_int _find_level(const Stored* values, int count, const Stored* most_below, float least,
                            int halvings, Stored* level) noexcept nogil:
    """In each lane, find the highest level with no more than `most_below` values below it.

    It bisects the logarithm, between `least` and 2^32 times that. The level is 0 if it is lower.
    """
    cdef Octet trial, too_many, found = spread(least)
    cdef float factor = 65536
    cdef Tally below
    cdef int t
    too_many = most_below.all + spread(0.5)
    for _ in range(halvings):
        trial, below = found * spread(factor), tally_of(0)
        for t in range(count):
            below = count_if_below(below, values[t].all, trial)
        found = if_below(as_octet(below), too_many, trial, found)
        factor = sqrt(factor)
    level.all = if_below(spread(least), found, found, spread(0))
    return 0


cdef inline void _mark_fixed(FanBound fan, Stored* values, float mark) noexcept nogil:
    """Set the values of the sites that each lane has fixed."""
    cdef int t
    cdef Stored lanes
    for t in range(LANES):
        lanes.lane[t] = t
    for t in range(fan.width):
        values[t].all = if_below(lanes.all, spread(t), values[t].all, spread(mark))


cdef cloned_int _rescale(FanBound fan, Stored* top_k_sum) noexcept nogil:
    """Scale the multipliers so that the k-th largest is about 1, and set the sites' weights.

    The k largest then sum to at most k + sum_j max(u_j - 1, 0).
    """
    cdef Stored* multiplier = fan.multiplier.data()
    cdef Stored smaller, kth_largest
    cdef Octet scale, scaled, above = spread(0)
    cdef int t
    _mark_fixed(fan, multiplier, 0)
    smaller.all = spread(fan.count) - fan.to_open[0].all
    _find_level(multiplier, fan.count, &smaller, 1 / 65536.0, 8, &kth_largest)
    scale = spread(1) / higher(kth_largest.all, spread(1 / 65536.0))
    for t in range(fan.count):
        scaled = higher(multiplier[t].all * scale, spread(LEAST_MULTIPLIER))
        multiplier[t].all = lower(scaled, spread(MOST_MULTIPLIER))
    _mark_fixed(fan, multiplier, 0)
    for t in range(fan.count):
        above = above + higher(multiplier[t].all - spread(1), spread(0))
        fan.weight[fan.free[t]].all = multiplier[t].all
        fan.rate[fan.free[t]].all = spread(0)
    for t in range(fan.width):
        fan.weight[fan.free[t]].lane[t] = OPENED
    top_k_sum.all = fan.to_open[0].all + above
    return 0


cdef cloned_int _share_out(FanBound fan, const Stored* top_k_sum) noexcept nogil:
    """rate_j = sum over clients, and over t >= j's position, of increment_t / D_t."""
    cdef Subproblem* node = &fan.path.node[fan.depth]
    cdef const Py_ssize_t* row_end = &fan.path.row_end[fan.depth, 0]
    cdef const int* site = &fan.path.site[node.begin]
    cdef const float* increment = &fan.increment[0]
    cdef const Stored* weight = fan.weight.data()
    cdef Stored* rate = fan.rate.data()
    cdef Stored* share = fan.share.data()
    cdef Octet nearer, outer, most = top_k_sum.all, opened = spread(OPENED)
    cdef Py_ssize_t t, length, start = node.begin
    cdef int row
    for row in range(node.rows):
        length, nearer, outer = row_end[row] - start, spread(NEGLIGIBLE), spread(0)
        for t in range(length):
            nearer = nearer + weight[site[t]].all
            share[t].all = if_below(
                nearer, opened, spread(increment[t]) / lower(nearer, most), spread(0)
            )
        for t in range(length - 1, -1, -1):
            outer = outer + share[t].all
            rate[site[t]].all = rate[site[t]].all + outer
        site, increment, start = site + length, increment + length, start + length
    return 0


cdef cloned_int _sum_smallest_charges(FanBound fan) noexcept nogil:
    """With n < k charges below a level, the k smallest sum to at least those + (k - n) level."""
    cdef Stored* charge = fan.charge.data()
    cdef Stored fewer
    cdef Octet level, total = spread(0)
    cdef Tally below = tally_of(0)
    cdef int t
    for t in range(fan.count):
        charge[t].all = fan.multiplier[t].all * fan.rate[fan.free[t]].all
    _mark_fixed(fan, charge, INFINITY)
    fewer.all = fan.to_open[0].all - spread(1)
    _find_level(charge, fan.count, &fewer, 1 / 4294967296.0, 15, fan.level.data())
    level = fan.level[0].all
    for t in range(fan.count):
        total = total + if_below(charge[t].all, level, charge[t].all, spread(0))
        below = count_if_below(below, charge[t].all, level)
    fan.least_loss[0].all = total + (fan.to_open[0].all - as_octet(below)) * level
    return 0


cdef cloned_int _update_multipliers(FanBound fan) noexcept nogil:
    """Multiply u_j by step_j = (level / charge_j) ^ 2.5 * (its last step) ^ 0.5.

    The second factor is a momentum. Without it, so large an exponent would make u oscillate.
    """
    cdef Octet ratio, step, level = fan.level[0].all + spread(NEGLIGIBLE)
    cdef Octet largest = spread(LARGEST_STEP), smallest = spread(1 / LARGEST_STEP)
    cdef int t
    for t in range(fan.count):
        ratio = level / (fan.charge[t].all + spread(NEGLIGIBLE))
        ratio = lower(higher(ratio, smallest), largest)
        step = ratio * ratio * root(ratio * fan.last_step[t].all)
        fan.last_step[t].all = step
        fan.multiplier[t].all = fan.multiplier[t].all * step
    return 0
