"""Simulated annealing over the local optima of Cooper's heuristic.

A move swaps two facilities, or relocates one to a customer, and then descends by Cooper's
heuristic. Its local optimum is accepted below current * (1 - temperature * ln U / facilities),
for a uniform random number U. Pinned facilities take no part in moves.
"""

from libc.math cimport INFINITY, log, pow
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..containers cimport copy_into, refill
from ..globe.arcs cimport Vector
from ..plane.polygon cimport Point
from ..rng cimport random_below, random_unit
from .alternation cimport (
    Data, Instance, Placement, Workspace, allocate, allocate_at, arrays_of, clear, distance_to,
    improve, origin_at, place,
)

# Temperatures, as parts of one facility's mean cost. Each round cools from one to the other.
cdef double HOT = 0.15
cdef double COLD = 0.003

# A descent is given up if this many steps like the last would not bring it below the threshold.
cdef double PATIENCE = 8


cdef class Annealing:
    """It can pause at any step. After the first descent, its best solution is locally optimal."""

    cdef Instance instance
    cdef const Data* data
    cdef Placement trial, current, best
    cdef Workspace space
    cdef vector[int] free       # the facilities that are not pinned
    cdef vector[double] loss
    cdef uint64_t random
    cdef double threshold       # the trial is accepted below this
    cdef int steps              # of the trial's descent
    cdef int64_t round_start, round_length
    cdef readonly int64_t moves, moves_at_best

    def __init__(self, Instance instance not None, const double[:, ::1] locations not None,
                 uint64_t seed):
        cdef int facility
        self.instance, self.data, self.random = instance, &instance.data, seed
        for facility in range(self.data.facilities):
            if not self.data.is_pinned[facility]:
                self.free.push_back(facility)
        if self.free.empty():
            raise ValueError("the annealing needs a facility that is not pinned")
        self.threshold, self.round_length = INFINITY, 20 * self.free.size()
        with nogil:
            clear(self.data, &self.trial)
            allocate_at(self.data, &self.trial, &self.space, <const Point*>&locations[0, 0])
            copy_into(&self.best, &self.trial)

    @property
    def work(self):
        return self.space.work

    @property
    def value(self):
        return self.best.value

    def outcome(self):
        return arrays_of(self.data, &self.best)

    def move_to(self, const double[:, ::1] locations not None):
        """Go on from these locations, with a cold round."""
        with nogil:
            allocate_at(self.data, &self.trial, &self.space, <const Point*>&locations[0, 0])
        self.threshold, self.steps, self.round_start = INFINITY, 0, 0
        self.round_length = max(self.round_length, self.moves + 20 * self.free.size())

    def advance(self, int64_t work, int64_t moves):
        """Search until either is used up, and return the moves made."""
        cdef int64_t until = self.space.work + work, first = self.moves
        with nogil:
            while self.space.work < until and self.moves - first < moves:
                self._step()
            if self.moves == 0:
                copy_into(&self.best, &self.trial)
        return self.moves - first

    cdef int _step(self) except -1 nogil:
        cdef double before = self.trial.value
        self.steps += 1
        if improve(self.data, &self.trial, &self.space):
            if self.steps < 2 or (
                self.trial.value - self.threshold <= PATIENCE * (before - self.trial.value)
            ):
                return 0
        elif self.trial.value < self.threshold:
            copy_into(&self.current, &self.trial)
            if self.trial.value < self.best.value * (1 - 1e-10) or self.moves == 0:
                copy_into(&self.best, &self.trial)
                self.moves_at_best = self.moves
        self.moves += 1
        self._next_trial()
        return 0

    cdef int _next_trial(self) except -1 nogil:
        cdef double temperature = self._cool()
        copy_into(&self.trial, &self.current)
        self.steps = 0
        self.space.work += self.trial.flow.size()
        self.threshold = self.current.value * (
            1 - temperature * log(1 - random_unit(&self.random)) / self.data.facilities
        )
        # Which supply stands where is settled early and hard to undo, so most rounds start afresh.
        if self.moves == self.round_start and not self.data.is_uncapacitated and (
            random_unit(&self.random) < 0.7
        ):
            self.threshold = INFINITY
            for _ in range(2 * self.free.size()):
                self._shake()
        self._shake()
        while random_below(&self.random, 3) == 0:
            self._shake()
        allocate(self.data, &self.trial, &self.space)
        return 0

    cdef double _cool(self) except -1 nogil:
        """Return the temperature. The first round is cold, for runs that will not see its end."""
        if self.moves >= self.round_start + self.round_length:
            self.round_start = self.moves
            self.round_length += self.round_length // (4 if self.data.is_uncapacitated else 10)
            if random_below(&self.random, 2):
                copy_into(&self.current, &self.best)
        if self.round_start == 0:
            return COLD
        return HOT * pow(COLD / HOT, (self.moves - self.round_start) / <double>self.round_length)

    cdef int _shake(self) except -1 nogil:
        cdef int one = self.free[random_below(&self.random, self.free.size())]
        cdef int other = self.free[random_below(&self.random, self.free.size())]
        cdef Point at = self.trial.at[one]
        if one != other and random_below(&self.random, 8 if self.data.is_uncapacitated else 2) == 0:
            place(&self.trial, one, self.trial.at[other])
            place(&self.trial, other, at)
            return 0
        at = self.data.points[self._costly_customer()]
        if self.data.is_uncapacitated and random_below(&self.random, 2):
            one = self._cheapest_to_move(at)
        place(&self.trial, one, at)
        return 0

    cdef int _costly_customer(self) noexcept nogil:
        """Draw a few customers, and return the one that costs most to serve."""
        cdef Py_ssize_t pair, count = self.data.facilities
        cdef int customer, chosen = 0
        cdef double cost, most = -1
        for _ in range(1 + random_below(&self.random, 4)):
            customer, cost = random_below(&self.random, self.data.customers), 0
            for pair in range(customer * count, (customer + 1) * count):
                cost += self.trial.flow[pair] * self.trial.rate[pair]
            if cost > most:
                chosen, most = customer, cost
        return chosen

    cdef int _cheapest_to_move(self, Point at) except -1 nogil:
        """Without capacities, choose a facility whose customers lose little if it moves to `at`."""
        cdef const Data* data = self.data
        cdef Py_ssize_t customer, row
        cdef int facility, owner, chosen = self.free[0]
        cdef Vector origin = origin_at(data, at)
        cdef double there, second
        refill(&self.loss, data.facilities, 0)
        for customer in range(data.customers):
            row, owner = customer * data.facilities, self.trial.owner[customer]
            there = second = data.unit_cost[row + owner] * distance_to(data, origin, customer)
            for facility in range(data.facilities):
                if self.trial.rate[row + facility] < second and facility != owner:
                    second = self.trial.rate[row + facility]
            self.loss[owner] += data.demand[customer] * (
                second - min(self.trial.rate[row + owner], there)
            )
        for facility in self.free:
            self.loss[facility] *= 1 + 2 * random_unit(&self.random)
            chosen = facility if self.loss[facility] < self.loss[chosen] else chosen
        self.space.work += self.trial.rate.size()
        return chosen
