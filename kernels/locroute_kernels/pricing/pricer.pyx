"""The ng-routes of least reduced cost from one depot, by bidirectional labelling.

A route is a forward label of at most half the room, an arc that crosses that half or leads to the
depot, and a backward label. If the problem is symmetric, one set of labels serves as both.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport reverse, sort
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..containers cimport refill
from ..control cimport deadline_in
from .bits cimport key_of
from .graph cimport Arc, ArcChoice, Graph, Resources, build_graph
from .labels cimport WORDS, Label, Labels, is_spent
from .ng_sets cimport NgSets, carried
from .prices cimport Prices

cdef size_t JOINS_AT_A_NODE = 3     # keeping few at each spreads the routes over the customers
cdef int MOST_ROUTES_AT_A_CUSTOMER = 8


cdef inline bint _is_cheaper(const Join& one, const Join& other) noexcept nogil:
    return one.cost < other.cost


@cython.final
cdef class Pricer:
    """One thread's workspace. Every search returns None if it overruns the budget."""

    def __init__(self, Resources resources not None, NgSets sets not None):
        if sets.customers != resources.customers:
            raise ValueError("the ng-sets and the resources must agree on the customers")
        self.resources, self.forward = resources, Labels()
        self.backward = self.forward if resources.is_symmetric else Labels()
        self.forward.sets = self.backward.sets = sets
        self.forward.budget = self.backward.budget = &self.budget
        self.forward.is_coarse = self.backward.is_coarse = resources.is_coarse

    @property
    def work(self):
        """What the searches have done since `set_budget`, at about a nanosecond a unit."""
        return self.budget.work

    def set_budget(self, int64_t work, size_t labels, double seconds):
        self.budget.work = self.budget.next_look = 0
        self.budget.most_work, self.budget.most_labels = work, labels
        self.budget.deadline = deadline_in(seconds, False)

    def price(self, Prices prices not None, int depot, is_allowed, int most, near=None,
              bint is_greedy=False):
        """Return (start, stops, least, least_short): up to `most` routes of negative reduced cost.

        Args:
            is_allowed: Shape (nodes, nodes). The arcs that routes may use.
            near: Shape (customers, some). If given, only arcs to these customers are tried.
            is_greedy: Whether to keep only the cheapest label of a node up to each level.

        Without the last two the search is exact: no route costs less than `least`, and none that
        leaves its last customer within half the room less than `least_short`. Both are at most 0.
        """
        cdef vector[int] start, stops
        cdef int node, is_done
        self.prepare(prices, depot, is_allowed, near, is_greedy)
        with nogil:
            self.joins.clear()
            self.least_short = 0
            is_done = self.grow_first_halves(0)
            for node in range(self.resources.customers + 1):
                is_done = is_done and self._join_at(node)
            if is_done:
                self._write_routes(most, &start, &stops)
        if not is_done:
            return None
        least = 0.0 if self.joins.empty() else self.joins[0].cost
        return np.array(start, np.intc), np.array(stops, np.intc), least, self.least_short

    def useful_arcs(self, Prices prices not None, int depot, is_allowed, double limit):
        """Return those of the allowed arcs that a route of a reduced cost under `limit` may use."""
        result = np.zeros_like(is_allowed)
        cdef unsigned char[:, ::1] is_useful = result
        cdef int node, is_done
        self.prepare(prices, depot, is_allowed, None, False)
        with nogil:
            is_done = self.grow_all(limit)
            for node in range(self.resources.customers + 1):
                is_done = is_done and self._mark_arcs(node, limit, &is_useful[node, 0])
        if not is_done:
            return None
        # The two directions can differ by rounding, and one set of labels needs them the same.
        return result | result.T if self.resources.is_symmetric else result

    cdef int prepare(self, Prices prices, int depot, const unsigned char[:, ::1] is_allowed,
                     const int[:, ::1] near, bint is_greedy) except -1:
        cdef int nodes = self.resources.customers + 1
        if is_allowed.shape[0] != nodes or is_allowed.shape[1] != nodes:
            raise ValueError(f"is_allowed must have shape ({nodes}, {nodes})")
        if prices.customers != nodes - 1 or not 0 <= depot < prices.depots:
            raise ValueError("the prices do not fit the customers or the depot")
        if prices.words > WORDS:
            raise ValueError(f"labels take up to {64 * WORDS} subset-row cuts")
        cdef ArcChoice choice = ArcChoice(&is_allowed[0, 0], NULL, 0)
        if near is not None:
            choice.near, choice.count = &near[0, 0], near.shape[1]
        self.forward.prices = self.backward.prices = prices
        self.forward.is_greedy = self.backward.is_greedy = is_greedy
        self.bounds_first = prices.words > 0 and not is_greedy
        with nogil:
            build_graph(&self.forward.graph, self.resources, prices, depot, choice, False)
            if not self.resources.is_symmetric:
                build_graph(&self.backward.graph, self.resources, prices, depot, choice, True)
            self.budget.work += 5 * self.forward.graph.arcs.size()
        return 0

    cdef int grow_first_halves(self, double limit) except -1 nogil:
        """Grow the labels up to half the room that routes under this limit need.

        Subset-row cuts multiply the labels, and only add to a route's cost. So all labels are grown
        without them first, and those bound the completions of the others.
        """
        self.forward.bounded_from = self.backward.bounded_from = self.forward.graph.room + 1
        if self.bounds_first:
            if not (self._grow_from_scratch(0) and self._grow_second_halves(limit)):
                return False
            self._bound_completions(1, limit)
        return self._grow_from_scratch(self.forward.prices.words)

    cdef int grow_all(self, double limit) except -1 nogil:
        """Do the same for the whole room."""
        return self.grow_first_halves(limit) and self._grow_second_halves(limit)

    cdef int _grow_from_scratch(self, int words) except -1 nogil:
        self.forward.words = self.backward.words = words
        return self.forward.grow_first_half() and (
            self.resources.is_symmetric or self.backward.grow_first_half()
        )

    cdef int _grow_second_halves(self, double limit) except -1 nogil:
        self._bound_completions(self.forward.graph.room // 2 + 1, limit)
        return self.forward.grow_second_half() and (
            self.resources.is_symmetric or self.backward.grow_second_half()
        )

    cdef int _bound_completions(self, int first_level, double limit) except -1 nogil:
        self.forward.bound_completions(self.backward, first_level, limit)
        if not self.resources.is_symmetric:
            self.backward.bound_completions(self.forward, first_level, limit)
        return 0

    cdef int _join_at(self, int node) except -1 nogil:
        """Add to `joins` the best few routes whose first half ends at this node."""
        cdef vector[Label]* front = &self.forward.settled[node]
        cdef size_t t, first = self.joins.size()
        cdef double limit = 0
        cdef Join best
        for t in range(front.size()):
            best = self._best_join(&front[0][front.size() - 1 - t], limit)
            if best.backward >= 0:
                self.joins.push_back(best)
                sort(self.joins.begin() + first, self.joins.end(), _is_cheaper)
                if self.joins.size() >= first + JOINS_AT_A_NODE:
                    self.joins.resize(first + JOINS_AT_A_NODE)
                    limit = self.joins.back().cost
            if is_spent(&self.budget, 0):
                return False
        return True

    cdef Join _best_join(self, const Label* label, double limit) noexcept nogil:
        """Return the best route under the limit with this first half. If none, a step is -1."""
        cdef Graph* graph = &self.forward.graph
        cdef const Arc* arc = graph.arcs.data() + graph.first[label.node]
        cdef const Arc* end = graph.arcs.data() + graph.first[label.node + 1]
        cdef const double* least = self.backward.least.data()
        cdef const Label* other
        cdef int room, levels = graph.room + 1, second_half = graph.room - graph.room // 2
        cdef Join best = Join(limit, label.step, -1)
        self.budget.work += 2 * (end - arc)
        while arc != end:
            room = graph.room - label.level - arc.units
            if arc.head == graph.depot:
                self.backward.partner(label, arc, 0, &self.least_short, False)
            if room >= 0 and (room < second_half or arc.head == graph.depot) and (
                label.cost + arc.cost + least[arc.head * levels + room] < best.cost
            ):
                other = self.backward.partner(
                    label, arc, carried(self.forward.sets, label.memory, label.node, arc.head),
                    &best.cost, False,
                )
                best.backward = best.backward if other == NULL else other.step
            arc += 1
        return best

    cdef int _write_routes(self, int most, vector[int]* start, vector[int]* stops) except -1 nogil:
        """Sort the joins, and write the best that differ in their customers and do not crowd."""
        cdef unordered_set[uint64_t] seen
        cdef vector[int] routes_at
        cdef size_t t, s
        cdef uint64_t key
        cdef int least_crowd
        refill(&routes_at, self.resources.customers, 0)
        sort(self.joins.begin(), self.joins.end(), _is_cheaper)
        start.push_back(0)
        for t in range(self.joins.size()):
            if <int>start.size() > most:
                break
            self.forward.write_path(self.joins[t].forward, stops)
            reverse(stops.begin() + start.back(), stops.end())
            self.backward.write_path(self.joins[t].backward, stops)
            key, least_crowd = 0, MOST_ROUTES_AT_A_CUSTOMER
            for s in range(start.back(), stops.size()):
                key += key_of(stops[0][s])
                least_crowd = min(least_crowd, routes_at[stops[0][s]])
            if least_crowd < MOST_ROUTES_AT_A_CUSTOMER and seen.insert(key).second:
                for s in range(start.back(), stops.size()):
                    routes_at[stops[0][s]] += 1
                start.push_back(stops.size())
            else:
                stops.resize(start.back())
        return 0

    cdef int _mark_arcs(self, int node, double limit, unsigned char* is_useful) except -1 nogil:
        """Mark the head of each arc from this node that joins two labels under the limit."""
        cdef Graph* graph = &self.forward.graph
        cdef vector[Label]* front = &self.forward.settled[node]
        cdef const Label* label
        cdef const Arc* arc
        cdef const double* least
        cdef int a, room
        cdef double cost
        for a in range(graph.first[node], graph.first[node + 1]):
            arc, label = &graph.arcs[a], front.data() + front.size()
            least, cost = &self.backward.least[arc.head * (graph.room + 1)], limit
            while label != front.data() and not is_useful[arc.head]:
                label -= 1
                if label.cost + arc.cost + least[graph.room] >= limit:
                    break
                room = graph.room - label.level - arc.units
                if room >= 0 and label.cost + arc.cost + least[room] < limit:
                    is_useful[arc.head] = NULL != self.backward.partner(
                        label, arc, carried(self.forward.sets, label.memory, node, arc.head),
                        &cost, True,
                    )
            self.budget.work += 2 * (front.data() + front.size() - label)
            if is_spent(&self.budget, 0):
                return False
        return True
