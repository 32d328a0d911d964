"""The tabu search of Albareda-Sambola, Díaz and Fernández (Algorithms 2.2 and 2.3).

It is the paper's unless `resets_penalty`, `remembers_sets` or `reinserts` is set. The public class
`Tabu` describes those.
"""

cimport cython
from libc.math cimport INFINITY, pow

from ..containers cimport copy_into
from .tours cimport Tours


@cython.final
cdef class TourTabu:
    def __init__(self, Tours tours, double least_capacity, double penalty, int tenure, int window,
                 int period, *, bint resets_penalty=False, bint remembers_sets=False,
                 bint reinserts=False):
        self.resets_penalty, self.remembers_sets = resets_penalty, remembers_sets
        self.reinserts = reinserts
        self.tours, self.least_capacity = tours, least_capacity
        self.penalty, self.first_penalty, self.alpha = penalty, penalty, 2
        self.tenure, self.window, self.period = tenure, window, period
        self.cost, self.excess = tours.total(), tours.overload()
        self.tabu_until.resize(tours.places * tours.depots)
        self.depot_tabu_until.resize(tours.depots)
        self.best_cost = self.best_excess = INFINITY
        self._improve_tours()

    def intensify(self, int iterations, int patience):
        """Go on with Algorithm 2.2, and return whether the phase should go on too."""
        cdef bint continues = True
        with nogil:
            for _ in range(iterations):
                continues = self._intensify() and self.since_feasible < patience
                if not continues:
                    break
        return continues

    def diversify(self):
        """Make a move of N3, N4 or N5, and return its number, or 0 if there is none."""
        self.phases += 1
        self.searched.resize(self.phases)
        copy_into(&self.searched.back(), &self.tours.is_open)
        if self.resets_penalty:
            self.penalty = self.first_penalty
        cdef int made = (3 if self.is_feasible and self._close_depot()
                         else 4 if self._switch_depots() else 5 if self._open_depot() else 0)
        self.is_feasible, self.since_feasible, self.since_move = False, 0, 0
        self._improve_tours()
        return made

    cdef int _intensify(self) except -1 nogil:
        cdef Move move = self._best_move()
        cdef int place, other_place = -1, depots = self.tours.depots
        self.iterations += 1
        if move.depot >= 0:
            place = self.tours.take(move.depot, move.at)
            self.tabu_until[place * depots + move.depot] = self.iterations + self.tenure
            if move.other_at >= 0:
                other_place = self.tours.take(move.other, move.other_at)
                self.tabu_until[other_place * depots + move.other] = self.iterations + self.tenure
                self.tours.put(move.depot, other_place)
            self.tours.put(move.other, place)
            self.cost, self.excess = self.cost + move.cost, self.excess + move.excess
        if move.depot >= 0 or self.reinserts:
            self._improve_tours()
        self._oscillate()
        self.since_move = 0 if move.depot >= 0 else self.since_move + 1
        return self.since_move <= self.tenure     # by then nothing is tabu, so there is no move

    cdef Move _best_move(self) noexcept nogil:
        """Search N1, which moves a customer to another tour, and N2, which exchanges two."""
        cdef Move move, best = Move(-1, -1, -1, -1, 0, 0)
        cdef int depot, at, other, other_at, place, partner
        cdef double saving, amount
        for depot in range(self.tours.depots):
            for at in range(<int>self.tours.tour[depot].size()):
                place, saving = self.tours.tour[depot][at], self.tours.saving(depot, at)
                for other in range(self.tours.depots):
                    if other == depot or not self.tours.is_open[other]:
                        continue
                    for other_at in range(-1, <int>self.tours.tour[other].size() * (other > depot)):
                        move = Move(depot, at, other, other_at, -saving, 0)
                        move.cost += self.tours.insertion(other, place, other_at).cost
                        amount = self.tours.demand[place]
                        if other_at >= 0:
                            partner = self.tours.tour[other][other_at]
                            move.cost += self.tours.insertion(depot, partner, at).cost
                            move.cost -= self.tours.saving(other, other_at)
                            amount -= self.tours.demand[partner]
                        move.excess = (self.tours.excess_change(other, amount)
                                       + self.tours.excess_change(depot, -amount))
                        self._consider(&best, move)
        return best

    cdef inline void _consider(self, Move* best, Move move) noexcept nogil:
        """Take it if it is better, and either not tabu or a new incumbent."""
        if not self._is_better(&move, best):
            return
        cdef bint is_tabu = self._is_tabu(move.depot, move.at, move.other) or (
            move.other_at >= 0 and self._is_tabu(move.other, move.other_at, move.depot)
        )
        if not is_tabu or self._beats_best(self.cost + move.cost, self.excess + move.excess):
            best[0] = move

    cdef inline bint _is_tabu(self, int depot, int at, int other) noexcept nogil:
        cdef int place = self.tours.tour[depot][at]
        return self.tabu_until[place * self.tours.depots + other] > self.iterations

    cdef inline bint _is_better(self, const Move* move, const Move* best) noexcept nogil:
        """Compare by the penalised objective (2.18): cost + penalty * excess."""
        return best.depot < 0 or move.cost - best.cost < self.penalty * (best.excess - move.excess)

    cdef inline bint _beats_best(self, double cost, double excess) noexcept nogil:
        return excess < self.best_excess or (
            excess == self.best_excess and cost < self.best_cost * (1 - 1e-12)
        )

    cdef int _improve_tours(self) except -1 nogil:
        """Apply 2-opt, and update the incumbent. There an open depot without a tour is free."""
        cdef double idle = 0
        cdef int depot
        for depot in range(self.tours.depots):
            if self.reinserts:
                self.cost += self.tours.reinsert(depot)
            self.cost += self.tours.two_opt(depot)
            if self.tours.is_open[depot] and self.tours.tour[depot].empty():
                idle += self.tours.opening[depot]
        self.is_feasible |= self.excess == 0
        if self._beats_best(self.cost - idle, self.excess):
            self.best_cost, self.best_excess = self.cost - idle, self.excess
            copy_into(&self.best, &self.tours.tour)
        return 0

    cdef void _oscillate(self) noexcept nogil:
        """P := P α^β, where β = η / (θ1 - 1) - 1 is positive only if all were infeasible."""
        self.infeasible += self.excess > 0
        self.since_feasible = self.since_feasible + 1 if self.excess > 0 else 0
        if self.iterations % self.window == 0:
            self.penalty *= pow(self.alpha, self.infeasible / (self.window - 1.0) - 1)
            self.penalty, self.infeasible = min(max(self.penalty, 1e-100), 1e100), 0
        if self.iterations % self.period == 0:
            self.alpha = min(self.alpha + 0.01, 3)

    cdef double _open_capacity(self) noexcept nogil:
        cdef double capacity = 0
        cdef int depot
        for depot in range(self.tours.depots):
            capacity += self.tours.capacity[depot] * self.tours.is_open[depot]
        return capacity

    cdef bint _may_change(self, int closed, int opened) noexcept nogil:
        """Return whether it is not tabu to close the one depot and open the other; -1 for none."""
        cdef size_t phase
        cdef int depot, will_be_open
        if not self.remembers_sets:
            return ((closed < 0 or self.depot_tabu_until[closed] < self.phases)
                    and (opened < 0 or self.depot_tabu_until[opened] < self.phases))
        for phase in range(self.searched.size()):
            for depot in range(self.tours.depots):
                will_be_open = self.tours.is_open[depot] + (depot == opened) - (depot == closed)
                if self.searched[phase][depot] != will_be_open:
                    break
            else:
                return False
        return True

    cdef int _transfer(self, int depot, int at, int other) except -1 nogil:
        cdef int place = self.tours.tour[depot][at]
        self.cost += self.tours.insertion(other, place, -1).cost - self.tours.saving(depot, at)
        self.excess += (self.tours.excess_change(other, self.tours.demand[place])
                        + self.tours.excess_change(depot, -self.tours.demand[place]))
        self.tours.put(other, self.tours.take(depot, at))
        return 0

    cdef int _close_depot(self) except -1 nogil:
        """N3: close the least used depot that can be spared."""
        cdef double usage, cost, least = INFINITY
        cdef double spare = self._open_capacity() - self.least_capacity
        cdef int depot, other, chosen = -1, target, count = 0
        for depot in range(self.tours.depots):
            count += self.tours.is_open[depot]
            usage = self.tours.load[depot] / max(self.tours.capacity[depot], 1)
            if (self.tours.is_open[depot] and self.tours.capacity[depot] <= spare
                    and usage < least and self._may_change(depot, -1)):
                chosen, least = depot, usage
        if chosen < 0 or count < 2:
            return False
        self.tours.is_open[chosen], self.depot_tabu_until[chosen] = False, self.phases + self.tenure
        self.cost -= self.tours.opening[chosen]
        while not self.tours.tour[chosen].empty():
            least, target = INFINITY, -1
            for other in range(self.tours.depots):
                cost = self.tours.insertion(other, self.tours.tour[chosen][0], -1).cost
                if self.tours.is_open[other] and cost < least:
                    target, least = other, cost
            self._transfer(chosen, 0, target)
        return True

    cdef int _switch_depots(self) except -1 nogil:
        """N4: move a whole tour to the best closed depot that can take it.

        If sets are remembered, it takes the cheapest, less what N3 could then save, and leaves any
        overload to the next phase.
        """
        cdef Move move, best = Move(-1, -1, -1, -1, INFINITY, 0)
        cdef bint is_better
        cdef double overload, spare = self._open_capacity() - self.least_capacity
        cdef double outlook, best_outlook = INFINITY
        cdef int depot, other
        for depot in range(self.tours.depots):
            for other in range(self.tours.depots * self.tours.is_open[depot]):
                overload = self.tours.excess_change(other, self.tours.load[depot])
                if (self.tours.is_open[other] or (overload > 0 and not self.remembers_sets)
                        or self.tours.capacity[depot] - self.tours.capacity[other] > spare):
                    continue
                move = Move(depot, -1, other, -1, self.tours.tour_move(depot, other).cost,
                            overload + self.tours.excess_change(depot, -self.tours.load[depot]))
                outlook = move.cost - self._sparable(
                    depot, spare + self.tours.capacity[other] - self.tours.capacity[depot]
                )
                is_better = (outlook < best_outlook if self.remembers_sets
                             else self._is_better(&move, &best))
                if is_better and (
                    self._may_change(depot, other)
                    or self._beats_best(self.cost + move.cost, self.excess + move.excess)
                ):
                    best, best_outlook = move, outlook
        if best.depot < 0:
            return False
        self.tours.move_tour(best.depot, best.other)
        self.cost, self.excess = self.cost + best.cost, self.excess + best.excess
        self.depot_tabu_until[best.depot] = self.phases + self.tenure
        self.depot_tabu_until[best.other] = self.phases + self.tenure
        return True

    cdef double _sparable(self, int leaving, double spare) noexcept nogil:
        """Return the highest cost of an open depot, but `leaving`, whose capacity is spare."""
        cdef double most = 0
        cdef int depot
        for depot in range(self.tours.depots):
            if self.tours.is_open[depot] and depot != leaving and (
                self.tours.capacity[depot] <= spare
            ):
                most = max(most, self.tours.opening[depot])
        return most

    cdef int _open_depot(self) except -1 nogil:
        """N5: open the depot of the least cost for its capacity, with its nearest customers."""
        cdef double value, least = INFINITY
        cdef int depot, at, chosen = -1
        cdef Move nearest
        for depot in range(self.tours.depots):
            value = self.tours.opening[depot] / max(self.tours.capacity[depot], 1e-100)
            if not self.tours.is_open[depot] and value < least and self._may_change(-1, depot):
                chosen, least = depot, value
        if chosen < 0:
            return False
        self.tours.is_open[chosen], self.depot_tabu_until[chosen] = True, self.phases + self.tenure
        self.cost += self.tours.opening[chosen]
        while True:
            nearest = Move(-1, -1, chosen, -1, INFINITY, 0)
            for depot in range(self.tours.depots):
                for at in range(<int>self.tours.tour[depot].size() * (depot != chosen)):
                    value = self.tours.distance[chosen, self.tours.tour[depot][at]]
                    if value < nearest.cost:
                        nearest = Move(depot, at, chosen, -1, value, 0)
            if nearest.depot < 0 or self.tours.excess_change(
                chosen, self.tours.demand[self.tours.tour[nearest.depot][nearest.at]]
            ) > 0:
                return True
            self._transfer(nearest.depot, nearest.at, chosen)
