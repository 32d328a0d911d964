"""Shortest paths from sources to sites, under tolls that price limits on the flows."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from ..control cimport cloned_int
from ..states cimport CLOSED, FREE


cdef cloned_int _relax(Label* tail, const Label* head, double length, int64_t arc) noexcept nogil:
    """Relax an arc in every lane, and return whether it shortens any path. In and out: `tail`.

        tail.distance = min(tail.distance, length + head.distance)
    """
    cdef double[LANES] reached
    cdef int64_t shorter, any_shorter = 0
    cdef int lane
    for lane in range(LANES):
        reached[lane] = head.distance[lane] + length
        any_shorter += reached[lane] < tail.distance[lane]
    for lane in range(LANES if any_shorter else 0):
        shorter = -<int64_t>(reached[lane] < tail.distance[lane])
        tail.arc[lane] = (arc & shorter) | (tail.arc[lane] & ~shorter)
        tail.distance[lane] = min(reached[lane], tail.distance[lane])
    return any_shorter != 0


@cython.final
cdef class Roads:
    def __init__(self, arcs, arc_cost, int nodes, source, site_node, limits, violated):
        """Input: `arcs` (arcs, 2), the CSR matrix `limits`, and the rest as in roads.pxd.

        Costs are not known until `set_tolls`.
        """
        self.tail, self.head = (np.array(end, np.intc) for end in arcs.T)
        self.arc_cost = arc_cost
        entering = np.argsort(arcs[:, 1], kind="stable")
        self.entering = entering.astype(np.intc)
        for tail in arcs[entering, 0].tolist():
            self.entering_tail.push_back(tail)
        self.first_in = np.searchsorted(arcs[entering, 1], np.arange(nodes + 1)).astype(np.intc)
        self.source, self.site_node = source.astype(np.intc), site_node.astype(np.intc)
        self.limits, self.violated = limits.shape[0], violated
        self.renew_active_limits()
        self.row_start = limits.indptr.astype(np.longlong)
        self.row_arc, self.row_value = np.asarray(limits.indices, np.intc), limits.data
        self.cost = np.empty((len(site_node), len(source)))
        self.next_arc = np.empty((len(site_node), nodes), np.intc)
        self.is_current.resize(len(site_node))
        self.toll.resize(self.limits)
        self.length.resize(len(arcs))
        self.flow.resize(len(arcs))
        self.label.resize(nodes)
        self.queue.resize(nodes)
        self.is_queued.resize(nodes)
        self._set_lengths()

    def set_tolls(self, const double[::1] toll):
        """Find all paths at `toll` (limits,). Return a view of their costs, (sites, customers)."""
        cdef const signed char[::1] state = np.full(self.site_node.shape[0], FREE, np.int8)
        with nogil:
            self.update_costs(&toll[0] if self.limits else NULL, &state[0])
        return np.asarray(self.cost)

    def arc_flows(self, const double[:, ::1] shipments):
        """Return the flows (arcs,) if `shipments` (customers, sites) take the present paths."""
        flows = np.zeros(self.tail.shape[0] + 1)
        cdef double[::1] flow = flows
        cdef int customer, site
        with nogil:
            for customer in range(shipments.shape[0]):
                for site in range(shipments.shape[1]):
                    if shipments[customer, site] > 0:
                        self.ship(site, customer, shipments[customer, site], &flow[0])
        return flows[:self.tail.shape[0]]

    cdef int renew_active_limits(self) except -1:
        self.active = np.array(self.violated(), np.uint8)
        return 0

    cdef bint has_active_limits(self) noexcept nogil:
        cdef int row
        for row in range(self.limits):
            if self.active[row]:
                return True
        return False

    cdef int update_costs(self, const double* toll, const signed char* state) except -1 nogil:
        """Find the paths to the sites that are not closed, and return whether any was out of date.

        Input: `toll` (limits,) and `state` (sites,).
        """
        cdef int row, site, count = 0
        cdef int[LANES] batch
        cdef bint moved = False, changed = False
        for row in range(self.limits):
            moved |= toll[row] != self.toll[row]
            self.toll[row] = toll[row]
        if moved:
            self._set_lengths()
        for site in range(self.site_node.shape[0]):
            if state[site] != CLOSED and not self.is_current[site]:
                batch[count], changed = site, True
                count += 1
            if count == LANES or (count and site == self.site_node.shape[0] - 1):
                self._find_shortest_paths(batch, count)
                count = 0
        return changed

    cdef void ship(self, int site, int customer, double amount, double* flow) noexcept nogil:
        """Add an amount to `flow` (arcs,) along one shortest path, whose cost must be finite."""
        cdef int arc, node = self.source[customer]
        while node != self.site_node[site]:
            arc = self.next_arc[site, node]
            flow[arc] += amount
            node = self.head[arc]

    cdef void find_violations(self, double* violation) noexcept nogil:
        """Find the subgradient of the tolls from `self.flow`, and then clear that.

        Output: `violation` (limits,) is sum_a b_la flow_a - 1 for an active limit, or else 0.
        """
        cdef long long entry
        cdef double load
        cdef int row
        for row in range(self.limits):
            if self.active[row]:
                load = 0
                for entry in range(self.row_start[row], self.row_start[row + 1]):
                    load += self.row_value[entry] * self.flow[self.row_arc[entry]]
                self.work += self.row_start[row + 1] - self.row_start[row]
            violation[row] = load - 1 if self.active[row] else 0
        for row in range(self.tail.shape[0]):
            self.flow[row] = 0

    cdef void _set_lengths(self) noexcept nogil:
        """Set length_a = arc_cost_a + sum_l t_l b_la, which puts all paths out of date."""
        # `flow` is clear between evaluations, and serves to add the tolls up.
        cdef long long entry
        cdef int row, t, arc
        for row in range(self.limits):
            if self.toll[row] > 0:
                for entry in range(self.row_start[row], self.row_start[row + 1]):
                    self.flow[self.row_arc[entry]] += self.toll[row] * self.row_value[entry]
                self.work += self.row_start[row + 1] - self.row_start[row]
        for t in range(self.tail.shape[0]):
            arc = self.entering[t]
            self.length[t], self.flow[arc] = self.arc_cost[arc] + self.flow[arc], 0
        for t in range(self.site_node.shape[0]):
            self.is_current[t] = False

    cdef void _find_shortest_paths(self, const int* sites, int count) noexcept nogil:
        """Set `cost` and `next_arc` for `sites` (count,), which are at most LANES.

        This is the label-correcting algorithm with a FIFO queue, backwards from the sites. It scans
        a node more often than Dijkstra's would, but for all sites in a few vector instructions.
        """
        cdef int lane, t, node, nodes = self.next_arc.shape[1], first = 0, waiting = 0
        for node in range(nodes):
            for lane in range(LANES):
                self.label[node].distance[lane] = INFINITY
        for lane in range(count):
            node = self.site_node[sites[lane]]
            self.label[node].distance[lane] = 0
            waiting += self._enqueue(node, waiting)
        while waiting:
            node = self.queue[first]
            first, waiting = first + 1 if first + 1 < nodes else 0, waiting - 1
            self.is_queued[node] = False
            self.work += 8 * (self.first_in[node + 1] - self.first_in[node])
            for t in range(self.first_in[node], self.first_in[node + 1]):
                if _relax(&self.label[self.entering_tail[t]], &self.label[node], self.length[t],
                          self.entering[t]):
                    waiting += self._enqueue(self.entering_tail[t], first + waiting)
        for lane in range(count):
            self.is_current[sites[lane]] = True
            for node in range(nodes):
                self.next_arc[sites[lane], node] = <int>self.label[node].arc[lane]
            for t in range(self.source.shape[0]):
                self.cost[sites[lane], t] = self.label[self.source[t]].distance[lane]
        self.work += 2 * LANES * nodes

    cdef inline bint _enqueue(self, int node, int at) noexcept nogil:
        """Put a node at this place in the queue. Return False if it is queued already."""
        if self.is_queued[node]:
            return False
        self.queue[at if at < <int>self.queue.size() else at - self.queue.size()] = node
        self.is_queued[node] = True
        return True
