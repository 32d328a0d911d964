"""Simulated annealing on the routes from a given set of depots, whose costs count as sunk.

Capacities and the limit on a route's duration are soft. A step is accepted if its penalised cost,

    travel + vehicle_penalty * vehicle_excess + depot_penalty * depot_excess
           + time_penalty * overtime,

is at most the current one minus temperature * ln U, for a uniform random number U.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log
from libcpp.vector cimport vector

from ..rng cimport random_below, random_unit
from .plan cimport RoutePlan
from .pool cimport RoutePool
from .ruin cimport RuinAndRecreate

cdef double SHIFTS = 0.03           # the part of the steps that move a route to another depot
cdef int WINDOW = 50                # steps between changes of the penalties
cdef double FEASIBLE_SHARE = 0.7
cdef double ADAPTATION = 0.4
cdef double EXCHANGES = 0.15        # the part that exchange the tails of two routes
cdef int LONGEST_EXCHANGED = 40     # customers on the mean route, up to which they do


@cython.final
cdef class RouteSearch:
    def __init__(self, RoutePlan plan, neighbour, max_routes, double penalty, double usual_time,
                 seed):
        """`penalty` is the first for an excess of one customer's mean demand, or `usual_time`."""
        cdef double usual_demand = np.mean(plan.demand)
        self.plan, self.moves = plan, RuinAndRecreate(plan, neighbour, max_routes, seed)
        self.vehicles = Steering(penalty / (usual_demand or 1), 1e-3 * usual_demand, 0)
        self.depots, self.has_vehicles = self.vehicles, np.max(max_routes) > 1
        self.durations = Steering(penalty / (usual_time or 1), 1e-3 * usual_time, 0)
        self._reset_penalties()

    def keep_routes(self, size_t most_routes, size_t most_stops, double cutoff):
        """From now on, `pool` collects the routes of feasible plans that cost under `cutoff`."""
        self.pool = RoutePool(self.plan, most_routes, most_stops, cutoff)

    def load(self, const unsigned char[::1] depots, const int[::1] sequence,
             bint keeps_penalties=False):
        """Start from these routes, as far as the allowed depots may run them. Others are rebuilt.

        At least one of `depots` must be allowed a route. A run that is too short to find its
        own penalties `keeps_penalties` from the last one.
        """
        cdef int t, place, after = -1
        if not np.logical_and(depots, self.moves.max_routes).any():
            raise ValueError("none of the depots may run a route")
        with nogil:
            self.plan.clear()
            self.moves.allow(depots)
            if not keeps_penalties:
                self._reset_penalties()
            for t in range(sequence.shape[0]):
                place = sequence[t]
                if place < self.plan.depots:
                    after = -1
                    if depots[place] and (
                        self.plan.depot_routes[place] < self.moves.max_routes[place]
                    ):
                        after = self.plan.new_route(place)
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
            if self.pool is not None:
                self.pool.forget_plan()
                self._collect()

    def focus(self, const int[::1] customers):
        """Begin each step at one of these customers, or at any if there are none."""
        cdef int t
        self.seeds.clear()
        for t in range(customers.shape[0]):
            self.seeds.push_back(customers[t])

    def look_far(self, bint far):
        """Say whether an insertion tries all the neighbours of a customer, or only the nearest."""
        self.moves.looks_far = far

    def anneal(self, long long steps, double temperature, double ceiling=1e6):
        """Make these steps. No penalty grows beyond `ceiling` times the one that it began as."""
        self.ceiling = ceiling
        with nogil:
            self.plan.recount()
            for _ in range(steps):
                self._step(temperature)

    def current(self):
        """Return the cost, the excess and the sequence of the current plan."""
        cdef vector[int] sequence
        self._write(sequence)
        excess = self.plan.vehicle_excess + self.plan.depot_excess + self.plan.overtime
        return self.plan.travel + self.plan.opening_cost(), excess, np.array(sequence, np.intc)

    def outcome(self):
        """Return the cost and the sequence of the best feasible plan, or else the current one."""
        if self.best_value < INFINITY:
            return self.best_value, np.array(self.best, np.intc)
        cost, _, sequence = self.current()
        cost += self.vehicles.base * (self.plan.vehicle_excess + self.plan.depot_excess)
        return cost + self.durations.base * self.plan.overtime, sequence

    cdef int _step(self, double temperature) except -1 nogil:
        cdef double travel = self.plan.travel
        cdef double draw = random_unit(&self.moves.random)
        cdef double limit = self._penalised() - temperature * log(1 - draw)
        cdef int seed = self._draw_seed()
        cdef double kind = random_unit(&self.moves.random)
        if kind < SHIFTS:
            self.moves.shift_routes(seed)
        elif kind < SHIFTS + EXCHANGES and self._has_short_routes():
            self.moves.exchange_tails(seed)
        if self.plan.edits.empty() or self._penalised() > limit:
            self.moves.remove_strings(seed)
            self.moves.reinsert()
        self._record()
        if self._penalised() <= limit:
            if self.pool is not None:
                self.pool.note_edits()
                if self.plan.travel != travel:  # many steps only put everything back
                    self._collect()
            self.plan.commit()
        else:
            self.plan.undo()
            self.plan.travel = travel
        self._adapt_penalties()
        return 0

    cdef inline bint _has_short_routes(self) noexcept nogil:
        """An exchange of tails takes time in proportion to them, and pays only among vehicles."""
        return self.has_vehicles and self.plan.customers <= LONGEST_EXCHANGED * self.plan.in_use

    cdef inline int _draw_seed(self) noexcept nogil:
        if self.seeds.empty():
            return random_below(&self.moves.random, self.plan.customers)
        return self.seeds[random_below(&self.moves.random, <int>self.seeds.size())]

    cdef inline double _penalised(self) noexcept nogil:
        return (self.plan.travel + self.moves.vehicle_penalty * self.plan.vehicle_excess
                + self.moves.depot_penalty * self.plan.depot_excess
                + self.moves.time_penalty * self.plan.overtime)

    cdef inline bint _is_feasible(self) noexcept nogil:
        return not (
            self.plan.vehicle_excess > 0 or self.plan.depot_excess > 0 or self.plan.overtime > 0
        )

    cdef int _collect(self) except -1 nogil:
        if self._is_feasible():
            self.pool.collect(self.plan.travel + self.plan.opening_cost())
        return 0

    cdef int _record(self) except -1 nogil:
        if not self._is_feasible():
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

    cdef void _reset_penalties(self) noexcept nogil:
        self.moves.vehicle_penalty = self.moves.depot_penalty = self.vehicles.base
        self.moves.time_penalty = self.durations.base

    cdef void _adapt_penalties(self) noexcept nogil:
        """Steer each penalty so that FEASIBLE_SHARE of the steps keep to its limits."""
        self.steps += 1
        self.vehicles.fits += self.plan.vehicle_excess == 0
        self.depots.fits += self.plan.depot_excess == 0
        self.durations.fits += self.plan.overtime == 0
        if self.steps >= WINDOW:
            self._adapt(&self.moves.vehicle_penalty, &self.vehicles, self.plan.vehicle_excess)
            self._adapt(&self.moves.depot_penalty, &self.depots, self.plan.depot_excess)
            self._adapt(&self.moves.time_penalty, &self.durations, self.plan.overtime)
            self.steps = 0

    cdef void _adapt(self, double* penalty, Steering* steering, double excess) noexcept nogil:
        """Change one penalty. A lasting excess of a mere hair gets one that makes it count."""
        cdef double base = steering.base
        if steering.fits == 0 and 0 < excess < steering.least_excess:
            base *= steering.least_excess / excess
            penalty[0] = max(penalty[0], base)
        cdef double lack = FEASIBLE_SHARE - steering.fits / <double>self.steps
        cdef double changed = penalty[0] * (1 + ADAPTATION * lack)
        penalty[0] = min(max(changed, 0.01 * steering.base), max(self.ceiling * base, penalty[0]))
        steering.fits = 0
