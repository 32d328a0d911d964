"""The same knapsack on 128-bit integers, for whole numbers that floats cannot add up exactly."""

import numpy as np

from ..control cimport deadline_in


cdef extern from *:
    ctypedef long long number "__int128"

include "../summation.pxi"
include "core.pxi"
include "reduction.pxi"


cdef number _widen(value):
    cdef number high = <long long>(value >> 62), low = <long long>(value % 2 ** 62)
    return high * (<long long>1 << 62) + low


def solve(list profit, list weight, limit, bint covers, double seconds):
    """Takes Python integers whose sums stay below 2^120. Returns (outcome, x, gap)."""
    cdef vector[number] profits, weights
    for gain, load in zip(profit, weight, strict=True):
        profits.push_back(_widen(gain))
        weights.push_back(_widen(load))
    cdef Instance instance = Instance(
        profits.data(), weights.data(), profits.size(), _widen(limit), covers, True, True
    )
    if profit == weight:
        instance.profit = instance.weight
    taken = np.empty(instance.count + 1, bool)
    cdef unsigned char[::1] x = taken
    cdef Deadline deadline = deadline_in(seconds, True)
    cdef double gap
    cdef int outcome
    with nogil:
        outcome = solve_instance(instance, &deadline, &x[0], &gap)
    return outcome, taken[:instance.count], gap
