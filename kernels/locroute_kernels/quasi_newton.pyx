"""The limited-memory BFGS method, which maximises a smooth concave function.

It serves smoothed Lagrangian duals. Unlike a library's, it runs without the GIL and can pause after
any step. See Nocedal and Wright, "Numerical Optimization", algorithm 7.4.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from .control cimport cloned_double
from .lanes cimport LANES, Lanes, load, spread, total
from .vectors cimport add_multiple

cdef enum:
    MEMORY = 10

cdef double SUFFICIENT = 1e-4   # the part of the gain at the first slope that a step must make
cdef int MOST_TRIALS = 20       # of one line search


cdef class ConcaveFunction:
    cdef double evaluate(self, const double* point, double* gradient) except? -1e300 nogil:
        raise NotImplementedError


@cython.final
cdef class QuasiNewton:
    def __init__(self, ConcaveFunction function not None, const double[::1] start not None,
                 const double[::1] scale not None):
        if start.shape[0] != scale.shape[0] or not start.shape[0]:
            raise ValueError("start and scale must have the same shape, and not be empty")
        self.function, self.size, self.scale, self.stretch = function, start.shape[0], scale, 1
        self.at.assign(&start[0], &start[0] + self.size)
        self.gradient.resize(self.size)
        self.direction.resize(self.size)
        self.trial.resize(self.size)
        self.trial_gradient.resize(self.size)
        self.moves.resize(MEMORY * self.size)
        self.falls.resize(MEMORY * self.size)
        self.curvature.resize(MEMORY)
        with nogil:
            self.value = self.function.evaluate(self.at.data(), self.gradient.data())

    def point(self):
        """Return a copy of the best point. The function was evaluated there last."""
        return np.array(<double[:self.size]>self.at.data())

    def advance(self, int steps, int64_t work):
        """Take steps until either is used up. Return False if no step gains any more."""
        cdef int gains = True, last = self.steps + steps
        work += self.function.work
        with nogil:
            while gains and self.steps < last and self.function.work < work:
                gains = self._step()
        return bool(gains)

    cdef int _step(self) except -1 nogil:
        """Search back along the direction, each time to the top of a parabola."""
        cdef double value, shortfall, length = 1
        cdef Py_ssize_t t
        self._find_direction()
        cdef double slope = _dot(self.gradient.data(), self.direction.data(), self.size)
        self.steps += 1
        self.function.work += 2 * MEMORY * self.size
        for _ in range(MOST_TRIALS if slope > 0 else 0):
            for t in range(self.size):
                self.trial[t] = self.at[t] + length * self.direction[t]
            value = self.function.evaluate(self.trial.data(), self.trial_gradient.data())
            if value > self.value + SUFFICIENT * length * slope:
                self._remember_step()
                self.value = value
                return True
            shortfall = 1 - (value - self.value) / (length * slope)
            length *= 0.5 / shortfall if shortfall < 5 else 0.1     # NaN counts as far too long
        self.function.evaluate(self.at.data(), self.gradient.data())
        return False

    cdef void _find_direction(self) noexcept nogil:
        """Multiply the gradient by the inverse Hessian, in the two-loop recursion."""
        cdef double[MEMORY] along
        cdef double* direction = self.direction.data()
        cdef int age, k, count = min(self.stored, MEMORY)
        cdef Py_ssize_t t, size = self.size
        cdef double back
        for t in range(size):
            direction[t] = self.gradient[t]
        for age in range(count):
            k = (self.stored - 1 - age) % MEMORY
            along[k] = _dot(&self.moves[k * size], direction, size) / self.curvature[k]
            add_multiple(direction, -along[k], &self.falls[k * size], size)
        for t in range(size):
            direction[t] *= self.stretch * self.scale[t]
        for age in range(count - 1, -1, -1):
            k = (self.stored - 1 - age) % MEMORY
            back = _dot(&self.falls[k * size], direction, size) / self.curvature[k]
            add_multiple(direction, along[k] - back, &self.moves[k * size], size)

    cdef void _remember_step(self) noexcept nogil:
        """Move to the trial point, and keep the step if the function bends along it."""
        cdef Py_ssize_t t, first = self.stored % MEMORY * self.size
        cdef double fall, curvature = 0, square = 0
        for t in range(self.size):
            fall = self.gradient[t] - self.trial_gradient[t]
            curvature += (self.trial[t] - self.at[t]) * fall
            square += fall * fall * self.scale[t]
        if curvature > 0 and square > 0:
            for t in range(self.size):
                self.moves[first + t] = self.trial[t] - self.at[t]
                self.falls[first + t] = self.gradient[t] - self.trial_gradient[t]
            self.curvature[self.stored % MEMORY], self.stretch = curvature, curvature / square
            self.stored += 1
        self.at.swap(self.trial)
        self.gradient.swap(self.trial_gradient)


cdef cloned_double _dot(const double* one, const double* other, Py_ssize_t size) noexcept nogil:
    cdef Lanes sums = spread(0)
    cdef Py_ssize_t t = 0
    while t + LANES <= size:
        sums += load(one + t) * load(other + t)
        t += LANES
    cdef double product = total(sums)
    for t in range(t, size):
        product += one[t] * other[t]
    return product
