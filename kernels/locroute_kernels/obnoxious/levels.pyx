"""The shrinking lists of harmful sites along a path of the search tree."""

import numpy as np

cimport cython

from ..states cimport FREE, OPEN

cdef int MOST_LEVELS = 128
cdef Py_ssize_t SPARE_ENTRIES = 1 << 22

LEVEL = np.dtype(
    [("begin", np.intp), ("end", np.intp), ("rows", np.intc), ("candidates", np.intc),
     ("wanted", np.intc), ("settled", float), ("total", float)],
    align=True,
)


@cython.final
cdef class Levels:
    def __init__(self, order, ranked, int p):
        clients, sites = order.shape
        self.p, self.site_count, self.depth = p, sites, min(p + 3, MOST_LEVELS)
        self.root_site, self.root_distance = order.ravel(), ranked.ravel()
        entries = min(order.size * self.depth, 2 * order.size + SPARE_ENTRIES) + 1
        self.site, self.distance = np.empty(entries, np.intc), np.empty(entries)
        self.level = np.zeros(self.depth, LEVEL)
        self.level[0].rows = clients
        row_end, cap = np.empty((self.depth, clients), np.intp), np.empty((self.depth, clients))
        row_end[0], cap[0] = sites * np.arange(1, clients + 1), ranked[:, sites - 1]
        self.row_end, self.cap = row_end, cap
        self.state = np.empty((self.depth, sites), np.intc)
        self.candidate, self.loss = np.empty(sites + 1, np.intc), np.empty(sites)

    cdef bint narrow(self, int source, int target) noexcept nogil:
        """Build `target` for its `state`, from the level above or from itself.

        False if no p sites agree with that state.
        """
        self._list_candidates(target)
        if not 0 <= self.level[target].wanted <= self.level[target].candidates:
            return False
        self.level[target].begin = self.level[target - 1].end
        if source == 0:
            self._filter(self.root_site, self.root_distance, source, target)
        else:
            self._filter(self.site, self.distance, source, target)
        return True

    cdef bint has_room_below(self, int level) noexcept nogil:
        """Whether the next level can be built, and can branch in its turn."""
        cdef Py_ssize_t end = 2 * self.level[level].end - self.level[level].begin
        return level + 2 < self.depth and end < self.site.shape[0]

    cdef void _list_candidates(self, int target) noexcept nogil:
        cdef int j, count = 0, wanted = self.p
        for j in range(self.site_count):
            self.candidate[count] = j
            count += self.state[target, j] == FREE
            wanted -= self.state[target, j] == OPEN
            self.loss[j] = 0
        self.level[target].candidates, self.level[target].wanted = count, wanted
        self.work += 2 * self.site_count

    cdef void _filter(self, const int[::1] site, const double[::1] distance,
                      int source, int target) noexcept nogil:
        # Writing never overtakes reading, so `source` may be `target`.
        cdef Level* level = &self.level[target]
        cdef Py_ssize_t read = self.level[source].begin, write = level.begin
        cdef Py_ssize_t entry, stop, first, skippable = level.candidates - level.wanted
        cdef const int* state = &self.state[target, 0]
        cdef double cap, caps = 0, settled = self.level[source].settled
        cdef int row, j, rows = 0
        for row in range(self.level[source].rows):
            stop, cap, first = self.row_end[source, row], self.cap[source, row], write
            for entry in range(read, stop):
                j = site[entry]
                if state[j] == OPEN:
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
                settled += cap
                continue
            for entry in range(first, write):
                self.loss[self.site[entry]] += cap - self.distance[entry]
            self.cap[target, rows], self.row_end[target, rows] = cap, write
            caps += cap
            rows += 1
        level.end, level.rows, level.settled, level.total = write, rows, settled, settled + caps
