"""A lower bound on what opening k more sites must take off the sum of the clients' caps.

Let a client's entries have the distances d_1 <= ... <= d_n, and let d_(n+1) be its cap. The
increment d_(t+1) - d_t is lost as soon as any of its first t entries opens. With a positive
multiplier u_j for each site, the increment is shared out among those t sites:

    charge_j = u_j * sum over clients, and over t >= j's position, of (d_(t+1) - d_t) / D_t
    D_t = min(u_1 + ... + u_t, the sum of the k largest u)

No k sites are charged more than the whole of any increment. So they lose at least the sum of their
charges, and the sum of the k smallest charges is a bound.

Where sites exclude each other, fewer of the first t can open together, and D_t is smaller: see
conflicts.pyx.

Equal multipliers give each site the share 1 / min(t, k). Lowering u where the charge is high, and
raising it where it is low, evens the charges out. That is a multiplicative ascent on the dual of
the LP relaxation.
"""

import numpy as np

from libc.math cimport INFINITY, sqrt
from libcpp.algorithm cimport nth_element

from .path cimport Path

# Multipliers stay within these factors of the k-th largest, so that each can soon matter again.
cdef double MOST_MULTIPLIER = 1e4
cdef double LEAST_MULTIPLIER = 1e-6
# A clique counts with its largest multiplier, so a small one only gives a site's charge away.
cdef double LEAST_IN_CONFLICTS = 0.3
cdef double LARGEST_STEP = 5


cdef class DualBound:
    def __init__(self, Path path):
        self.path = path
        self.multiplier = np.empty((path.max_depth, path.site_count), np.float32)
        self.scaled, self.charge, self.scratch = np.empty((3, path.site_count))
        self.price = np.zeros(path.site_count)

    cdef void _compute_charges(self, int depth) noexcept nogil:
        """Compute the charges at this depth. It needs 0 < k < candidates."""
        cdef int t
        self._charge(depth, self._rescale(depth))
        for t in range(self.path.node[depth].candidates):
            self.charge[self.path.candidate[t]] *= self.scaled[self.path.candidate[t]]

    cdef SmallestCharges _smallest(self, int depth) noexcept nogil:
        """Sum up the k smallest charges, and leave them first in `scratch`."""
        cdef int t, k = self.path.node[depth].to_open
        cdef int count = self.path.node[depth].candidates
        for t in range(count):
            self.scratch[t] = self.charge[self.path.candidate[t]]
        nth_element(&self.scratch[0], &self.scratch[k], &self.scratch[0] + count)
        cdef SmallestCharges smallest = SmallestCharges(0, -INFINITY, self.scratch[k])
        for t in range(k):
            smallest.sum += self.scratch[t]
            smallest.last = max(smallest.last, self.scratch[t])
        return smallest

    cdef void update_multipliers(self, int depth, SmallestCharges smallest) noexcept nogil:
        """Set u_j *= (the middle charge / charge_j) ^ 1.5. With an exponent of 2, u oscillates.

        Only a site's own charge grows with u_j, so its price is first taken off both.
        """
        cdef double step, own, middle = (smallest.last + smallest.next) / 2
        cdef int t, j
        for t in range(self.path.node[depth].candidates):
            j = self.path.candidate[t]
            own = self.charge[j] - self.price[j]
            step = (middle - self.price[j]) / own if own > 0 else LARGEST_STEP
            step = min(max(step, 1 / LARGEST_STEP), LARGEST_STEP)
            self.multiplier[depth, j] = <float>(self.scaled[j] * step * sqrt(step))

    cdef double _rescale(self, int depth) noexcept nogil:
        """Set `scaled`, clear the charges, and return the sum of the k largest multipliers."""
        cdef int t, j, k = self.path.node[depth].to_open
        cdef int count = self.path.node[depth].candidates
        for t in range(count):
            self.scratch[t] = -self.multiplier[depth, self.path.candidate[t]]
        nth_element(&self.scratch[0], &self.scratch[k - 1], &self.scratch[0] + count)
        cdef double top_k_sum = 0, scale = -1 / self.scratch[k - 1]
        cdef double least = LEAST_IN_CONFLICTS if self.has_conflicts else LEAST_MULTIPLIER
        for t in range(k):
            top_k_sum += min(-self.scratch[t] * scale, MOST_MULTIPLIER)
        for t in range(count):
            j = self.path.candidate[t]
            self.scaled[j] = min(max(self.multiplier[depth, j] * scale, least), MOST_MULTIPLIER)
            self.charge[j] = 0
        self.path.work += 20 * count
        return top_k_sum

    cdef void _charge(self, int depth, double top_k_sum) noexcept nogil:
        """Compute charge_j / u_j, from each client's cap inwards."""
        cdef Py_ssize_t entry, stop, start = self.path.node[depth].begin
        cdef double denominator, rate, outer
        cdef int row
        for row in range(self.path.node[depth].rows):
            stop = self.path.row_end[depth, row]
            if self.has_conflicts:
                self.path.work += self.conflicts.bound_weights(
                    &self.path.site[start], stop - start, &self.scaled[0], top_k_sum,
                    &self.scratch[0],
                )
            else:
                denominator = 0
                for entry in range(start, stop):
                    denominator += self.scaled[self.path.site[entry]]
                    self.scratch[entry - start] = denominator
            rate, outer = 0, self.path.cap[depth, row]
            for entry in range(stop - 1, start - 1, -1):
                denominator = min(self.scratch[entry - start], top_k_sum)
                rate += (outer - self.path.distance[entry]) / denominator
                outer = self.path.distance[entry]
                self.charge[self.path.site[entry]] += rate
            self.path.work += 2 * (stop - start) + 8
            start = stop
