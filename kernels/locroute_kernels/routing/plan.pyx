"""Routes as linked lists, with their cost and overloads kept up to date, and edits undoable."""

cimport cython

from ..containers cimport refill


@cython.final
cdef class RoutePlan:
    def __init__(self, leaving, arriving, demand, depot_capacity, depot_cost,
                 double vehicle_capacity, double route_cost):
        self.leaving, self.arriving, self.demand = leaving, arriving, demand
        self.depot_capacity, self.depot_cost = depot_capacity, depot_cost
        self.vehicle_capacity, self.route_cost = vehicle_capacity, route_cost
        self.customers, self.depots = len(demand), len(depot_capacity)
        self.stop.resize(2 * self.customers + 1)
        self.route.resize(self.customers + 1)
        self.order.resize(self.customers + 1)
        self.depot_load.resize(self.depots)
        self.depot_routes.resize(self.depots)
        self.clear()

    def limit_duration(self, leaving, arriving, double limit):
        """Give the empty plan the legs' times (places, places), their transpose, and a limit."""
        self.time_leaving, self.time_arriving, self.max_duration = leaving, arriving, limit
        refill(&self.onward_time, self.stop.size(), 0.0)
        self.is_timed = True

    cdef void clear(self) noexcept nogil:
        cdef int k, head
        for k in range(self.customers):
            self.stop[k] = Stop(-1, -1, -1, self.depots + k, 0)
        for k in range(self.customers + 1):
            head = self.customers + k
            self.stop[head] = Stop(head, head, k, 0, 0)
            self.route[k], self.order[k] = Route(0, k, 0, 0), k
        for k in range(<int>self.onward_time.size()):
            self.onward_time[k] = 0
        for k in range(self.depots):
            self.depot_load[k], self.depot_routes[k] = 0, 0
        self.travel = self.vehicle_excess = self.depot_excess = self.overtime = self.in_use = 0
        self.commit()

    cdef int remove(self, int customer) except -1 nogil:
        cdef Stop stop = self.stop[customer]
        self.edits.push_back(
            Edit(customer, stop.previous, self.stop[self.customers + stop.route].place)
        )
        self._unlink(customer)
        return 0

    cdef int insert(self, int customer, int after) except -1 nogil:
        self.edits.push_back(Edit(customer, -1, -1))
        self._link(customer, after)
        return 0

    cdef int new_route(self, int depot) noexcept nogil:
        """Return the depot's stop in an empty route, which is in use once a customer follows."""
        cdef int head = self.customers + self.order[self.in_use]
        self.stop[head].place = depot
        return head

    cdef void commit(self) noexcept nogil:
        self.edits.clear()

    cdef void undo(self) noexcept nogil:
        cdef Edit edit
        while not self.edits.empty():
            edit = self.edits.back()
            self.edits.pop_back()
            if edit.after < 0:
                self._unlink(edit.customer)
            else:
                self.stop[self.customers + self.stop[edit.after].route].place = edit.depot
                self._link(edit.customer, edit.after)

    cdef double opening_cost(self) noexcept nogil:
        cdef double cost = 0
        cdef int depot
        for depot in range(self.depots):
            cost += self.depot_cost[depot] * (self.depot_routes[depot] > 0)
        return cost

    cdef void recount(self) noexcept nogil:
        """Clear the rounding drift of `travel`. Every customer must be in a route."""
        cdef int k
        self.travel = self.route_cost * self.in_use
        for k in range(self.customers):
            self.travel += self.stop[k].onward
        for k in range(self.in_use):
            self.travel += self.stop[self.customers + self.order[k]].onward

    cdef inline void _link(self, int customer, int after) noexcept nogil:
        cdef Stop* own = &self.stop[customer]
        cdef Stop* before = &self.stop[after]
        cdef double inward = self.arriving[own.place, before.place]
        own.next, own.previous, own.route = before.next, after, before.route
        own.onward = self.leaving[own.place, self.stop[own.next].place]
        self.travel += inward + own.onward - before.onward
        before.next, before.onward = customer, inward
        self.stop[own.next].previous = customer
        self.route[own.route].size += 1
        if self.route[own.route].size == 1:
            self._set_in_use(own.route, True)
        self._add_load(own.route, self.demand[customer])
        if self.is_timed:
            inward = self.time_arriving[own.place, before.place]
            self.onward_time[customer] = self.time_leaving[own.place, self.stop[own.next].place]
            self._add_time(own.route, inward + self.onward_time[customer] - self.onward_time[after])
            self.onward_time[after] = inward

    cdef inline void _unlink(self, int customer) noexcept nogil:
        cdef Stop* own = &self.stop[customer]
        cdef Stop* before = &self.stop[own.previous]
        cdef double shortcut = 0
        self.route[own.route].size -= 1
        if self.route[own.route].size == 0:
            self._set_in_use(own.route, False)
        else:
            shortcut = self.leaving[before.place, self.stop[own.next].place]
        self.travel += shortcut - before.onward - own.onward
        before.next, before.onward = own.next, shortcut
        self.stop[own.next].previous = own.previous
        self._add_load(own.route, -self.demand[customer])
        if self.is_timed:
            if self.route[own.route].size:
                shortcut = self.time_leaving[before.place, self.stop[own.next].place]
            self._add_time(
                own.route, shortcut - self.onward_time[own.previous] - self.onward_time[customer]
            )
            self.onward_time[own.previous] = shortcut
        own.route = -1

    cdef inline void _add_load(self, int route, double amount) noexcept nogil:
        cdef int depot = self.stop[self.customers + route].place
        cdef double over = self.route[route].load - self.vehicle_capacity
        self.vehicle_excess += max(over + amount, 0) - max(over, 0)
        over = self.depot_load[depot] - self.depot_capacity[depot]
        self.depot_excess += max(over + amount, 0) - max(over, 0)
        self.route[route].load += amount
        self.depot_load[depot] += amount

    cdef inline void _add_time(self, int route, double time) noexcept nogil:
        cdef double over = self.route[route].duration - self.max_duration
        self.overtime += max(over + time, 0) - max(over, 0)
        self.route[route].duration += time

    cdef void _set_in_use(self, int route, bint used) noexcept nogil:
        cdef int change = 1 if used else -1
        cdef int rank = self.in_use if used else self.in_use - 1, other = self.order[rank]
        self.order[self.route[route].rank], self.route[other].rank = other, self.route[route].rank
        self.order[rank], self.route[route].rank = route, rank
        self.in_use += change
        self.travel += change * self.route_cost
        self.depot_routes[self.stop[self.customers + route].place] += change
