"""What limits a route, and the graph on which one depot's routes are priced.

Beside its load and its time, a path has a *level*: a small whole number that every leg raises.
Levels order the paths, and say where a route's two halves meet. They must be a relaxation: no route
that visits each customer once, within its limits, may exceed the room.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY

from ..containers cimport refill
from .prices cimport Prices, leg_cost

cdef int MOST_LEVELS = 16000    # a label holds its level and its node in 16 bits each


@cython.final
cdef class Resources:
    def __init__(self, units, room, demand, capacity, bint is_coarse, bint is_symmetric):
        self.customers, self.depots = len(demand), len(capacity)
        if units.shape != (self.depots + self.customers,) * 2 or len(room) != self.depots:
            raise ValueError("units, room, demand and capacity must agree on the places")
        if np.min(units) < 1 or max(np.max(units), np.max(room), self.customers) > MOST_LEVELS:
            raise ValueError(f"units, room and the customers must be from 1 to {MOST_LEVELS}")
        self.units, self.room, self.demand, self.capacity = units, room, demand, capacity
        self.is_coarse, self.is_symmetric, self.max_duration = is_coarse, is_symmetric, INFINITY

    def limit_duration(self, time, reserve, double limit):
        """Admit only routes whose legs' `time` sums to at most `limit`.

        `reserve[0]` is at most the time from each customer to each depot, and `reserve[1]` the
        same for the way there.
        """
        self.time, self.reserve, self.max_duration = time, reserve, limit
        self.is_timed = self.is_coarse = True


cdef int build_graph(Graph* graph, Resources resources, Prices prices, int depot,
                     ArcChoice choice, bint is_backward) except -1 nogil:
    cdef int tail, t, customers = resources.customers
    _set_limits(graph, resources, depot, is_backward)
    graph.arcs.clear()
    refill(&graph.first, customers + 2, 0)
    for tail in range(customers + 1):
        if choice.near == NULL or tail == customers:
            for t in range(customers + 1):
                _add_arc(graph, resources, prices, depot, choice, is_backward, tail, t)
        else:
            for t in range(tail * choice.count, (tail + 1) * choice.count):
                _add_arc(graph, resources, prices, depot, choice, is_backward, tail, choice.near[t])
            _add_arc(graph, resources, prices, depot, choice, is_backward, tail, customers)
        graph.first[tail + 1] = graph.arcs.size()
    return 0


cdef int _set_limits(Graph* graph, Resources resources, int depot,
                     bint is_backward) except -1 nogil:
    cdef int j
    graph.depot, graph.depot_place = resources.customers, depot
    graph.room, graph.most_units = resources.room[depot], 1
    graph.capacity, graph.max_duration = resources.capacity[depot], resources.max_duration
    refill(&graph.demand, graph.depot + 1, 0)
    refill(&graph.latest, graph.depot + 1, graph.max_duration)
    for j in range(graph.depot):
        graph.demand[j] = resources.demand[j]
        if resources.is_timed:
            graph.latest[j] -= resources.reserve[<int>is_backward, depot, j]
    return 0


cdef inline int _add_arc(Graph* graph, Resources resources, Prices prices, int depot,
                         ArcChoice choice, bint is_backward, int tail, int head) except -1 nogil:
    cdef int source = head if is_backward else tail, target = tail if is_backward else head
    if not choice.is_allowed[source * (graph.depot + 1) + target]:
        return 0
    cdef double earned = _earning(prices, depot, source) + _earning(prices, depot, target)
    source = depot if source == graph.depot else resources.depots + source
    target = depot if target == graph.depot else resources.depots + target
    cdef Arc arc = Arc(
        head,
        resources.units[source, target],
        leg_cost(prices, depot, source, target) - earned / 2,
        resources.time[source, target] if resources.is_timed else 0,
    )
    graph.most_units = max(graph.most_units, arc.units)
    graph.arcs.push_back(arc)
    return 0


cdef inline double _earning(Prices prices, int depot, int node) noexcept nogil:
    return -prices.departure[depot] if node == prices.customers else prices.visit[depot, node]
