"""Simulated annealing on the routes from a given set of depots, whose costs count as sunk."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log
from libcpp.vector cimport vector

from ..rng cimport random_below, random_unit
from .plan cimport Plan
from .ruin cimport Rebuilder

cdef double SHIFTS = 0.03           # the part of the steps that move a route to another depot
cdef int WINDOW = 50                # steps between changes of the penalties
cdef double FEASIBLE_SHARE = 0.7
cdef double ADAPTATION = 0.4


@cython.final
cdef class RouteSearch:
    def __init__(self, Plan plan, neighbour, bint one_tour, double fair_penalty, seed):
        self.plan, self.rebuilder = plan, Rebuilder(plan, neighbour, one_tour, seed)
        self.fair_penalty = fair_penalty

    def load(self, const unsigned char[::1] depots, const int[::1] sequence):
        """Start from these routes, as far as they leave allowed depots. Others are rebuilt."""
        cdef int t, place, after = -1
        with nogil:
            self.plan.clear()
            self.rebuilder.allow(depots)
            self.rebuilder.vehicle_penalty = self.rebuilder.depot_penalty = self.fair_penalty
            for t in range(sequence.shape[0]):
                place = sequence[t]
                if place < self.plan.depots:
                    after = self.plan.new_route(place) if depots[place] else -1
                elif after >= 0:
                    self.plan.insert(place - self.plan.depots, after)
                    after = place - self.plan.depots
            for t in range(self.plan.customers):
                if self.plan.stop[t].route < 0:
                    self.rebuilder.removed.push_back(t)
            self.rebuilder.reinsert()
            self.plan.commit()
            self.best_value = INFINITY
            self._record()

    def anneal(self, long long steps, double temperature):
        with nogil:
            self.plan.recount()
            for _ in range(steps):
                self._step(temperature)

    def present(self):
        """The cost, the excess and the sequence of the present plan."""
        cdef vector[int] sequence
        self._write(sequence)
        excess = self.plan.vehicle_excess + self.plan.depot_excess
        return self.plan.travel + self.plan.opening_cost(), excess, np.array(sequence, np.intc)

    def outcome(self):
        """The cost and the sequence of the best feasible plan; or else of the present one."""
        if self.best_value < INFINITY:
            return self.best_value, np.array(self.best, np.intc)
        cost, excess, sequence = self.present()
        return cost + self.fair_penalty * excess, sequence

    cdef int _step(self, double temperature) except -1 nogil:
        cdef double travel = self.plan.travel
        cdef double draw = random_unit(&self.rebuilder.random)
        cdef double limit = self._penalised() - temperature * log(1 - draw)
        cdef int seed = random_below(&self.rebuilder.random, self.plan.customers)
        cdef bint shifts = random_unit(&self.rebuilder.random) < SHIFTS
        if shifts:
            self.rebuilder.shift_routes(seed)
        if not shifts or self._penalised() > limit:
            self.rebuilder.remove_strings(seed)
            self.rebuilder.reinsert()
        self._record()
        if self._penalised() <= limit:
            self.plan.commit()
        else:
            self.plan.undo()
            self.plan.travel = travel
        self._adapt_penalties()
        return 0

    cdef inline double _penalised(self) noexcept nogil:
        return (self.plan.travel + self.rebuilder.vehicle_penalty * self.plan.vehicle_excess
                + self.rebuilder.depot_penalty * self.plan.depot_excess)

    cdef int _record(self) except -1 nogil:
        if self.plan.vehicle_excess > 0 or self.plan.depot_excess > 0:
            return 0
        cdef double opening = self.plan.opening_cost()
        if self.plan.travel + opening >= self.best_value * (1 - 1e-12):
            return 0
        self.plan.recount()
        if self.plan.travel + opening < self.best_value:
            self.best_value = self.plan.travel + opening
            self._write(self.best)
        return 0

    cdef int _write(self, vector[int]& sequence) except -1 nogil:
        cdef int t, at
        sequence.clear()
        for t in range(self.plan.in_use):
            at = self.plan.customers + self.plan.order[t]
            for _ in range(self.plan.route[self.plan.order[t]].size + 1):
                sequence.push_back(self.plan.stop[at].place)
                at = self.plan.stop[at].next
        return 0

    cdef void _adapt_penalties(self) noexcept nogil:
        """Keep the search feasible in each respect for a fair share of the time."""
        self.steps += 1
        self.vehicles_fit += self.plan.vehicle_excess == 0
        self.depots_fit += self.plan.depot_excess == 0
        if self.steps >= WINDOW:
            self._adapt(&self.rebuilder.vehicle_penalty, self.vehicles_fit)
            self._adapt(&self.rebuilder.depot_penalty, self.depots_fit)
            self.steps = self.vehicles_fit = self.depots_fit = 0

    cdef void _adapt(self, double* penalty, int fits) noexcept nogil:
        cdef double lack = FEASIBLE_SHARE - fits / <double>self.steps
        cdef double changed = penalty[0] * (1 + ADAPTATION * lack)
        penalty[0] = min(max(changed, 0.01 * self.fair_penalty), 1e6 * self.fair_penalty)
