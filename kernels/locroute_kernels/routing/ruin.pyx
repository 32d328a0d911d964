"""Ruin and recreate by string removals (Christiaens and Vanden Berghe), with soft limits."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..containers cimport refill
from ..rng cimport random_below, random_unit
from .plan cimport RoutePlan, Stop

cdef double LONGEST_STRING = 10
cdef double MEAN_REMOVED = 10
cdef double SPLIT_DEPTH = 0.9   # the chance that a split string keeps one more customer
cdef double BLINK = 0.01        # the chance that an insertion overlooks a position
cdef int NEIGHBOURS_TRIED = 24
cdef int TAILS_TRIED = 6        # neighbours in other routes, among which an exchange chooses


@cython.final
cdef class RuinAndRecreate:
    def __init__(self, RoutePlan plan, neighbour, max_routes, uint64_t seed):
        self.plan, self.neighbour, self.max_routes, self.random = plan, neighbour, max_routes, seed
        self.remoteness.resize(plan.customers)
        self.key.resize(plan.customers)
        self.surcharge.resize(plan.depots)

    cdef int allow(self, const unsigned char[::1] depots) except -1 nogil:
        cdef int depot, k
        self.allowed.clear()
        refill(&self.remoteness, self.plan.customers, INFINITY)
        for depot in range(self.plan.depots):
            if depots[depot] and self.max_routes[depot]:
                self.allowed.push_back(depot)
                for k in range(self.plan.customers):
                    self.remoteness[k] = min(
                        self.remoteness[k], self.plan.leaving[depot, self.plan.depots + k]
                    )
        return 0

    cdef int remove_strings(self, int seed) except -1 nogil:
        """Take a string of customers out of each of a few routes near `seed`."""
        cdef double longest = min(LONGEST_STRING, self.plan.customers / <double>self.plan.in_use)
        cdef double most_strings = 4 * MEAN_REMOVED / (1 + longest) - 1
        cdef int strings = <int>(1 + random_unit(&self.random) * most_strings)
        cdef int t, customer, route
        cdef size_t k
        self.ruined.clear()
        for t in range(self.neighbour.shape[1]):
            customer = self.neighbour[seed, t]
            route = self.plan.stop[customer].route
            for k in range(self.ruined.size()):
                # A long tour may lose several strings.
                if self.ruined[k] == route and self.plan.route[route].size < 2 * longest:
                    route = -1
            if route >= 0:
                self.ruined.push_back(route)
                self._remove_string(customer, <int>(longest + random_unit(&self.random)))
                if <int>self.ruined.size() >= strings:
                    break
        return 0

    cdef int _remove_string(self, int customer, int longest) except -1 nogil:
        """Remove a string around the customer. Half are split strings, whose middle stays."""
        cdef int size = self.plan.route[self.plan.stop[customer].route].size
        cdef int length = 1 + random_below(&self.random, min(size, longest)), kept = 0
        if 1 < length < size and random_below(&self.random, 2):
            kept = 1
            while length + kept < size and random_unit(&self.random) < SPLIT_DEPTH:
                kept += 1
        cdef int gap = 1 + random_below(&self.random, length - 1) if kept else length
        cdef int t, following
        for _ in range(random_below(&self.random, length + kept)):
            if self.plan.stop[customer].previous < self.plan.customers:
                customer = self.plan.stop[customer].previous
        for t in range(length + kept):
            if customer >= self.plan.customers:     # the string goes on past the depot
                customer = self.plan.stop[customer].next
            following = self.plan.stop[customer].next
            if not gap <= t < gap + kept:
                self.plan.remove(customer)
                self.removed.push_back(customer)
            customer = following
        return 0

    cdef int shift_routes(self, int customer) except -1 nogil:
        """Move the customer's route to another depot. If that is full, they exchange routes."""
        cdef int t, k, other = -1, route = self.plan.stop[customer].route
        cdef int head = self.plan.customers
        cdef int home = self.plan.stop[head + route].place, place = self.plan.depots + customer
        cdef int depot = self.allowed[random_below(&self.random, <int>self.allowed.size())]
        for _ in range(<int>self.allowed.size() // 2):
            k = self.allowed[random_below(&self.random, <int>self.allowed.size())]
            if k != home and (
                depot == home or self.plan.leaving[place, k] < self.plan.leaving[place, depot]
            ):
                depot = k
        if depot != home and (
            self.plan.depot_routes[depot] >= self.max_routes[depot]
            or self.plan.depot_load[depot] + self.plan.route[route].load
            > self.plan.depot_capacity[depot]
        ):
            t = 0
            for k in range(self.plan.in_use):
                if self.plan.stop[head + self.plan.order[k]].place == depot:
                    t += 1
                    other = self.plan.order[k] if random_below(&self.random, t) == 0 else other
        self._move_route(route, depot)
        return self._move_route(other, home) if other >= 0 else 0

    cdef int _move_route(self, int route, int depot) except -1 nogil:
        """Close its customers into a ring, and put the depot where it costs least."""
        cdef int t, size = self.plan.route[route].size, head = self.plan.customers + route
        cdef int here, before, cut = 0, shift = self.plan.depots
        cdef double cost, least = INFINITY
        self.carried.clear()
        for t in range(size):
            self.carried.push_back(self.plan.stop[head].next)
            self.plan.remove(self.carried[t])
        for t in range(size):
            here, before = shift + self.carried[t], shift + self.carried[t - 1 if t else size - 1]
            cost = (self.plan.arriving[depot, before] + self.plan.leaving[depot, here]
                    - self.plan.leaving[before, here])
            if cost < least:
                cut, least = t, cost
        before = self.plan.new_route(depot)
        for t in range(size):
            self.plan.insert(self.carried[(cut + t) % size], before)
            before = self.carried[(cut + t) % size]
        return 0

    cdef int exchange_tails(self, int customer) except -1 nogil:
        """Cut the customer's route beside it, and a neighbour's too, and join them crosswise.

        This is 2-opt*, which string removals cannot do once the tails are long. A tail runs from
        the cut to either end of its route. The neighbour and its tail are chosen by the legs that
        change at the cuts, and by the vehicles' overloads.
        """
        cdef const Stop* stop = self.plan.stop.data()
        cdef bint forward = random_below(&self.random, 2), way, best_way = False
        cdef int t, side, other, kept, best = -1, tried = 0, route = stop[customer].route
        cdef int own = self._beside(customer, forward), here = stop[customer].place
        cdef double cost, gain, excess, least = INFINITY, own_load = self._tail_load(own, forward)
        cdef double room = self.plan.vehicle_capacity - self.plan.route[route].load, other_room
        for t in range(1, min(self.neighbour.shape[1], 1 + NEIGHBOURS_TRIED)):
            other = self.neighbour[customer, t]
            if stop[other].route == route:
                continue
            other_room = self.plan.vehicle_capacity - self.plan.route[stop[other].route].load
            for side in range(2):
                way = side == 1
                kept = self._beside(other, not way)
                gain = self._tail_load(other, way) - own_load
                excess = max(gain - room, 0) + max(-gain - other_room, 0)
                cost = (self.plan.leaving[here, stop[other].place]
                        + self.plan.leaving[stop[own].place, stop[kept].place]
                        - stop[kept if way else other].onward + self.vehicle_penalty * excess)
                if cost < least:
                    best, best_way, least = other, way, cost
            tried += 1
            if tried == TAILS_TRIED:
                break
        if best < 0:
            return 0
        kept = self._beside(best, not best_way)
        self.carried.clear()
        self._cut_tail(own, forward)
        t = <int>self.carried.size()
        self._cut_tail(best, best_way)
        self._attach_tail(customer, forward, t, <int>self.carried.size())
        return self._attach_tail(kept, best_way, 0, t)

    cdef inline int _beside(self, int stop, bint forward) noexcept nogil:
        return self.plan.stop[stop].next if forward else self.plan.stop[stop].previous

    cdef inline double _tail_load(self, int stop, bint forward) noexcept nogil:
        """Sum up the demands from this stop to the depot."""
        cdef double load = 0
        while stop < self.plan.customers:
            load += self.plan.demand[stop]
            stop = self._beside(stop, forward)
        return load

    cdef int _cut_tail(self, int stop, bint forward) except -1 nogil:
        """Move the customers from this stop to the depot out of the plan, and into `carried`."""
        while stop < self.plan.customers:
            self.carried.push_back(stop)
            stop = self._beside(stop, forward)
            self.plan.remove(self.carried.back())
        return 0

    cdef int _attach_tail(self, int stop, bint forward, int first, int end) except -1 nogil:
        """Let carried[first:end] lead from this stop to the depot."""
        cdef int t
        for t in range(first, end):
            self.plan.insert(self.carried[t], stop if forward else self.plan.stop[stop].previous)
            stop = self.carried[t]
        return 0

    cdef int reinsert(self) except -1 nogil:
        cdef size_t t
        cdef int after
        self._sort_removed()
        for t in range(self.removed.size()):
            after = self._best_position(self.removed[t]).after
            after = after if after >= 0 else self.plan.new_route(-1 - after)
            self.plan.insert(self.removed[t], after)
        self.removed.clear()
        return 0

    cdef void _sort_removed(self) noexcept nogil:
        """Order them at random, by demand, farthest first or nearest first, as 4 : 4 : 2 : 1."""
        cdef int kind = random_below(&self.random, 11), t, at, customer
        cdef double key
        for t in range(<int>self.removed.size()):
            customer = self.removed[t]
            if kind < 4:
                key = random_unit(&self.random)
            elif kind < 8:
                key = -self.plan.demand[customer] * (1 + 1e-3 * random_unit(&self.random))
            else:
                key = self.remoteness[customer] * (1 if kind == 10 else -1)
            at = t
            while at > 0 and self.key[at - 1] > key:
                self.key[at], self.removed[at] = self.key[at - 1], self.removed[at - 1]
                at -= 1
            self.key[at], self.removed[at] = key, customer

    cdef Position _best_position(self, int customer) noexcept nogil:
        """Find the cheapest: in a new route, beside a neighbour, or at either end of a route."""
        cdef Position best = Position(INFINITY, self.plan.customers + self.plan.order[0])
        cdef const Stop* stop = self.plan.stop.data()
        cdef double cost, over, demand = self.plan.demand[customer]
        cdef int t, other, depot, place = self.plan.depots + customer
        cdef int known = self.neighbour.shape[1]
        for t in range(<int>self.allowed.size()):
            depot = self.allowed[t]
            over = self.plan.depot_load[depot] + demand - self.plan.depot_capacity[depot]
            self.surcharge[depot] = self.depot_penalty * min(max(over, 0), demand)
            cost = (self.surcharge[depot] + self.plan.route_cost
                    + self.plan.arriving[place, depot] + self.plan.leaving[place, depot])
            if cost < best.cost and self.plan.depot_routes[depot] < self.max_routes[depot]:
                if self.plan.is_timed:
                    cost += self._time_penalty(
                        self.plan.time_arriving[place, depot] + self.plan.time_leaving[place, depot]
                    )
                if cost < best.cost:
                    best = Position(cost, -1 - depot)
        for t in range(1, known if self.looks_far else min(known, 1 + NEIGHBOURS_TRIED)):
            other = self.neighbour[customer, t]
            if stop[other].route >= 0:
                cost = self._penalty(stop[other].route, demand)
                if cost < best.cost:
                    self._try_position(&best, place, other, cost)
                    self._try_position(&best, place, stop[other].previous, cost)
        for t in range(self.plan.in_use):
            cost = self._penalty(self.plan.order[t], demand)
            if cost < best.cost:
                other = self.plan.customers + self.plan.order[t]
                self._try_position(&best, place, other, cost)
                self._try_position(&best, place, stop[other].previous, cost)
        return best

    cdef inline double _time_penalty(self, double duration) noexcept nogil:
        return self.time_penalty * max(duration - self.plan.max_duration, 0)

    cdef inline double _penalty(self, int route, double demand) noexcept nogil:
        """Return the rise in the penalties on loads, less the route's present one on overtime.

        The new overtime depends on the position, and is added there. Without the triangle
        inequality it may be the smaller one.
        """
        cdef double over = self.plan.route[route].load + demand - self.plan.vehicle_capacity
        cdef double rise = (self.vehicle_penalty * min(max(over, 0), demand)
                            + self.surcharge[self.plan.stop[self.plan.customers + route].place])
        if self.plan.is_timed:
            rise -= self._time_penalty(self.plan.route[route].duration)
        return rise

    cdef inline void _try_position(self, Position* best, int place, int after,
                                   double penalty) noexcept nogil:
        """Take this position if it is cheaper, unless it is overlooked in a blink."""
        cdef const Stop* before = &self.plan.stop[after]
        cdef int following = self.plan.stop[before.next].place
        cdef double cost = (penalty + self.plan.arriving[place, before.place] - before.onward
                            + self.plan.leaving[place, following])
        if cost >= best.cost:
            return
        if self.plan.is_timed:
            cost += self._time_penalty(
                self.plan.route[before.route].duration - self.plan.onward_time[after]
                + self.plan.time_arriving[place, before.place]
                + self.plan.time_leaving[place, following]
            )
        if cost < best.cost and random_unit(&self.random) > BLINK:
            best[0] = Position(cost, after)
