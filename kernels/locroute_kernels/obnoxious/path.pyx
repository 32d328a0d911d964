"""The subproblems along a path of the search tree, each reduced to the entries that matter."""

import numpy as np

cimport cython

from ..states cimport FREE, OPEN

cdef int MOST_DEPTHS = 128
cdef Py_ssize_t SPARE_ENTRIES = 1 << 22

SUBPROBLEM = np.dtype(
    [("begin", np.intp), ("end", np.intp), ("rows", np.intc), ("candidates", np.intc),
     ("to_open", np.intc), ("fixed_value", float), ("total", float)],
    align=True,
)


@cython.final
cdef class Path:
    def __init__(self, order, ranked, int p, int depths):
        """`depths` is how deep the tree can get below its root."""
        clients, sites = order.shape
        self.p, self.site_count, self.max_depth = p, sites, min(depths + 3, MOST_DEPTHS)
        self.root_site, self.root_distance = order.ravel(), ranked.ravel()
        entries = min(order.size * self.max_depth, 2 * order.size + SPARE_ENTRIES) + 1
        self.site, self.distance = np.empty(entries, np.intc), np.empty(entries)
        self.node = np.zeros(self.max_depth, SUBPROBLEM)
        self.node[0].rows = clients
        row_end = np.empty((self.max_depth, clients), np.intp)
        cap = np.empty((self.max_depth, clients))
        row_end[0], cap[0] = sites * np.arange(1, clients + 1), ranked[:, sites - 1]
        self.row_end, self.cap = row_end, cap
        self.state = np.empty((self.max_depth, sites), np.intc)
        self.candidate, self.loss = np.empty(sites + 1, np.intc), np.empty(sites)
        self.increment.resize(sites)

    cdef bint reduce(self, int source, int target) noexcept nogil:
        """Build the node at depth `target` for its `state`, from its parent or from itself.

        False if no p sites agree with that state.
        """
        self._list_candidates(target)
        if not 0 <= self.node[target].to_open <= self.node[target].candidates:
            return False
        self.node[target].begin = self.node[target - 1].end
        if source == 0:
            self._filter(self.root_site, self.root_distance, source, target)
        else:
            self._filter(self.site, self.distance, source, target)
        return True

    cdef bint has_room_below(self, int depth) noexcept nogil:
        """Return whether a child can be built, and can branch in its turn."""
        cdef Py_ssize_t end = 2 * self.node[depth].end - self.node[depth].begin
        return depth + 2 < self.max_depth and end < self.site.shape[0]

    cdef void _list_candidates(self, int target) noexcept nogil:
        cdef int j, count = 0, to_open = self.p
        for j in range(self.site_count):
            self.candidate[count] = j
            count += self.state[target, j] == FREE
            to_open -= self.state[target, j] == OPEN
            self.loss[j] = 0
        self.node[target].candidates, self.node[target].to_open = count, to_open
        self.work += 2 * self.site_count

    cdef void _filter(self, const int[::1] site, const double[::1] distance,
                      int source, int target) noexcept nogil:
        # Writing never overtakes reading, so `source` may be `target`.
        cdef Subproblem* node = &self.node[target]
        cdef Py_ssize_t read = self.node[source].begin, write = node.begin
        cdef Py_ssize_t entry, stop, first, skippable = node.candidates - node.to_open
        cdef const int* state = &self.state[target, 0]
        cdef double cap, caps = 0, fixed_value = self.node[source].fixed_value
        cdef int row, j, rows = 0
        cdef bint has_covers = self.has_covers
        cdef Counters count, top_bits = self.top_bits
        cdef const Counters* increment = self.increment.data()
        for row in range(self.node[source].rows):
            stop, cap, first = self.row_end[source, row], self.cap[source, row], write
            count = self.first_count
            for entry in range(read, stop):
                j = site[entry]
                if state[j] == OPEN:
                    cap = distance[entry]
                    break
                if has_covers:
                    count.low += increment[j].low
                    count.high += increment[j].high
                    if count.low & top_bits.low | count.high & top_bits.high:
                        cap = distance[entry]
                        break
                self.site[write], self.distance[write] = j, distance[entry]
                write += state[j] == FREE
            self.work += 2 * (write - first) + 8
            read = stop
            if write - first > skippable:
                write = first + skippable
                cap = self.distance[write]
            while write > first and self.distance[write - 1] == cap:
                write -= 1
            if write == first:
                fixed_value += cap
                continue
            for entry in range(first, write):
                self.loss[self.site[entry]] += cap - self.distance[entry]
            self.cap[target, rows], self.row_end[target, rows] = cap, write
            caps += cap
            rows += 1
        node.end, node.rows = write, rows
        node.fixed_value, node.total = fixed_value, fixed_value + caps
