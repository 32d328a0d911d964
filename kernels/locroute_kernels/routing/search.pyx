"""Simulated annealing on the routes from a given set of depots, whose costs count as sunk.

Capacities are soft. A step is accepted if its penalised cost,

    travel + vehicle_penalty * vehicle_excess + depot_penalty * depot_excess,

is at most the current one minus temperature * ln U, for a uniform random number U.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log
from libcpp.vector cimport vector

from ..rng cimport random_below, random_unit
from .plan cimport RoutePlan
from .ruin cimport RuinAndRecreate

cdef double SHIFTS = 0.03           # the part of the steps that move a route to another depot
cdef int WINDOW = 50                # steps between changes of the penalties
cdef double FEASIBLE_SHARE = 0.7
cdef double ADAPTATION = 0.4


@cython.final
cdef class RouteSearch:
    def __init__(self, RoutePlan plan, neighbour, bint one_tour, double base_penalty, seed):
        self.plan, self.moves = plan, RuinAndRecreate(plan, neighbour, one_tour, seed)
        self.base_penalty = base_penalty
        self.least_excess = 1e-3 * np.mean(plan.demand)

    def load(self, const unsigned char[::1] depots, const int[::1] sequence):
        """Start from these routes, as far as they leave allowed depots. Others are rebuilt."""
        cdef int t, place, after = -1
        with nogil:
            self.plan.clear()
            self.moves.allow(depots)
            self.moves.vehicle_penalty = self.moves.depot_penalty = self.base_penalty
            for t in range(sequence.shape[0]):
                place = sequence[t]
                if place < self.plan.depots:
                    after = self.plan.new_route(place) if depots[place] else -1
                elif after >= 0:
                    self.plan.insert(place - self.plan.depots, after)
                    after = place - self.plan.depots
            for t in range(self.plan.customers):
                if self.plan.stop[t].route < 0:
                    self.moves.removed.push_back(t)
            self.moves.reinsert()
            self.plan.commit()
            self.best_value = INFINITY
            self._record()

    def anneal(self, long long steps, double temperature):
        with nogil:
            self.plan.recount()
            for _ in range(steps):
                self._step(temperature)

    def current(self):
        """Return the cost, the excess and the sequence of the current plan."""
        cdef vector[int] sequence
        self._write(sequence)
        excess = self.plan.vehicle_excess + self.plan.depot_excess
        return self.plan.travel + self.plan.opening_cost(), excess, np.array(sequence, np.intc)

    def outcome(self):
        """Return the cost and the sequence of the best feasible plan, or else the current one."""
        if self.best_value < INFINITY:
            return self.best_value, np.array(self.best, np.intc)
        cost, excess, sequence = self.current()
        return cost + self.base_penalty * excess, sequence

    cdef int _step(self, double temperature) except -1 nogil:
        cdef double travel = self.plan.travel
        cdef double draw = random_unit(&self.moves.random)
        cdef double limit = self._penalised() - temperature * log(1 - draw)
        cdef int seed = random_below(&self.moves.random, self.plan.customers)
        cdef bint shifts = random_unit(&self.moves.random) < SHIFTS
        if shifts:
            self.moves.shift_routes(seed)
        if not shifts or self._penalised() > limit:
            self.moves.remove_strings(seed)
            self.moves.reinsert()
        self._record()
        if self._penalised() <= limit:
            self.plan.commit()
        else:
            self.plan.undo()
            self.plan.travel = travel
        self._adapt_penalties()
        return 0

    cdef inline double _penalised(self) noexcept nogil:
        return (self.plan.travel + self.moves.vehicle_penalty * self.plan.vehicle_excess
                + self.moves.depot_penalty * self.plan.depot_excess)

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
        """Steer each penalty so that FEASIBLE_SHARE of the steps keep to its capacities."""
        self.steps += 1
        self.vehicles_fit += self.plan.vehicle_excess == 0
        self.depots_fit += self.plan.depot_excess == 0
        if self.steps >= WINDOW:
            self._adapt(&self.moves.vehicle_penalty, self.vehicles_fit, self.plan.vehicle_excess)
            self._adapt(&self.moves.depot_penalty, self.depots_fit, self.plan.depot_excess)
            self.steps = self.vehicles_fit = self.depots_fit = 0

    cdef void _adapt(self, double* penalty, int fits, double excess) noexcept nogil:
        """Change one penalty. A lasting excess of a mere hair gets one that makes it count."""
        cdef double base = self.base_penalty
        if fits == 0 and 0 < excess < self.least_excess:
            base *= self.least_excess / excess
            penalty[0] = max(penalty[0], base)
        cdef double lack = FEASIBLE_SHARE - fits / <double>self.steps
        cdef double changed = penalty[0] * (1 + ADAPTATION * lack)
        penalty[0] = min(max(changed, 0.01 * self.base_penalty), max(1e6 * base, penalty[0]))
