"""A lower bound on what opening k more sites must lose.

Between two consecutive entries of a row lies a layer of distance, which is lost as soon as any
of the entries before it opens. Each of those is charged the part u[j] / D of the layer, where D
is at least the sum of the weights u over any k of them. No k sites are then charged more than
they lose together, so the k smallest charges are a bound.

Equal weights give the shares 1 / min(c, k). Moving weight from sites with high charges to those
with low ones levels the charges: a multiplicative ascent on the dual of the LP relaxation.
"""

import numpy as np

cimport cython
from libc.math cimport sqrt
from libcpp.algorithm cimport nth_element

from .levels cimport Levels

# Weights stay within these factors of the k-th heaviest, so that each can soon matter again.
cdef double HEAVIEST = 1e4
cdef double LIGHTEST = 1e-6
cdef double LARGEST_STEP = 5


@cython.final
cdef class Shares:
    def __init__(self, Levels levels):
        self.levels = levels
        self.weight = np.empty((levels.depth, levels.site_count), np.float32)
        self.scaled, self.charge, self.scratch = np.empty((3, levels.site_count))

    cdef Charged evaluate(self, int level) noexcept nogil:
        """Needs 0 < k < candidates."""
        cdef int t, j, k = self.levels.level[level].wanted
        cdef int count = self.levels.level[level].candidates
        self._charge(level, self._rescale(level))
        for t in range(count):
            j = self.levels.candidate[t]
            self.charge[j] *= self.scaled[j]
            self.scratch[t] = self.charge[j]
        nth_element(&self.scratch[0], &self.scratch[k], &self.scratch[0] + count)
        cdef Charged charged = Charged(0, 0, self.scratch[k])
        for t in range(k):
            charged.least += self.scratch[t]
            charged.last = max(charged.last, self.scratch[t])
        return charged

    cdef void reweigh(self, int level, Charged charged) noexcept nogil:
        """Step by the power 1.5 of the ratio of charges: from 2 on, the weights oscillate."""
        cdef double step, middle = (charged.last + charged.next) / 2
        cdef int t, j
        for t in range(self.levels.level[level].candidates):
            j = self.levels.candidate[t]
            step = middle / self.charge[j] if self.charge[j] > 0 else LARGEST_STEP
            step = min(max(step, 1 / LARGEST_STEP), LARGEST_STEP)
            self.weight[level, j] = <float>(self.scaled[j] * step * sqrt(step))

    cdef double _rescale(self, int level) noexcept nogil:
        """Set `scaled`, clear the charges, and return the sum of the k heaviest weights."""
        cdef int t, j, k = self.levels.level[level].wanted
        cdef int count = self.levels.level[level].candidates
        for t in range(count):
            self.scratch[t] = -self.weight[level, self.levels.candidate[t]]
        nth_element(&self.scratch[0], &self.scratch[k - 1], &self.scratch[0] + count)
        cdef double heaviest = 0, scale = -1 / self.scratch[k - 1]
        for t in range(k):
            heaviest += min(-self.scratch[t] * scale, HEAVIEST)
        for t in range(count):
            j = self.levels.candidate[t]
            self.scaled[j] = min(max(self.weight[level, j] * scale, LIGHTEST), HEAVIEST)
            self.charge[j] = 0
        self.levels.work += 20 * count
        return heaviest

    cdef void _charge(self, int level, double heaviest) noexcept nogil:
        """Sum, for each site, layer / D over the layers that it would take away."""
        cdef Py_ssize_t entry, stop, start = self.levels.level[level].begin
        cdef double sharers, rate, outer
        cdef int row
        for row in range(self.levels.level[level].rows):
            stop = self.levels.row_end[level, row]
            sharers = 0
            for entry in range(start, stop):
                sharers += self.scaled[self.levels.site[entry]]
                self.scratch[entry - start] = sharers
            rate, outer = 0, self.levels.cap[level, row]
            for entry in range(stop - 1, start - 1, -1):
                sharers = min(self.scratch[entry - start], heaviest)
                rate += (outer - self.levels.distance[entry]) / sharers
                outer = self.levels.distance[entry]
                self.charge[self.levels.site[entry]] += rate
            self.levels.work += 2 * (stop - start) + 8
            start = stop
