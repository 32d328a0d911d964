"""What is left of a covering instance at a node of the tree, where some sites are fixed."""

from ..containers cimport refill
from ..rules.propagation cimport Propagator
from ..rules.rows cimport RuleRows
from ..states cimport CLOSED, FREE, OPEN
from .instance cimport ANY_COUNT, Instance, entries, length


cdef class Subproblem:
    def __init__(self, Instance instance, RuleRows rows):
        self.instance, self.rows, self.propagator = instance, rows, Propagator(rows)
        refill(&self.state, instance.sites, FREE)
        self.need.resize(instance.clients)
        self.reach.resize(instance.clients)
        self.row_of.resize(instance.clients)
        self.row_client.resize(instance.clients)
        self.free_site.resize(instance.sites)
        self.begin.resize(instance.sites)
        self.end.resize(instance.sites)

    cdef bint propagate(self) noexcept nogil:
        """Fix the sites that the rules, p and the needs decide. Return False on a conflict."""
        cdef bint has_changed = True
        cdef int i, t, site
        while has_changed:
            if not self.propagator.propagate(self.state.data()):
                return False
            self.work += 2 * self.rows.by_row.size()
            self._count_reach()
            has_changed = False
            if self.instance.p != ANY_COUNT:
                if not 0 <= self.left <= self.free:
                    return False
                if self.free and self.left in (0, self.free):
                    for t in range(self.free):
                        self.state[self.free_site[t]] = OPEN if self.left else CLOSED
                    has_changed = True
                    continue
            for i in range(0 if self.instance.is_maximal else self.instance.clients):
                if self.need[i] > self.reach[i]:
                    return False
                if self.need[i] == self.reach[i] > 0:
                    has_changed = True
                    for t in range(length(&self.instance.of_client, i)):
                        site = entries(&self.instance.of_client, i)[t]
                        if self.state[site] == FREE:
                            self.state[site] = OPEN
        return True

    cdef void _count_reach(self) noexcept nogil:
        cdef int* need = self.need.data()
        cdef int* reach = self.reach.data()
        cdef const int* covered
        cdef int i, j, t, size
        self.free, self.left, self.fixed_value = 0, self.instance.p, 0
        for i in range(self.instance.clients):
            need[i], reach[i] = self.instance.need[i], 0
        for j in range(self.instance.sites):
            covered, size = entries(&self.instance.of_site, j), length(&self.instance.of_site, j)
            if self.state[j] == OPEN:
                self.left -= self.instance.p != ANY_COUNT
                self.fixed_value += self.instance.cost[j]
                for t in range(size):
                    need[covered[t]] -= 1
            elif self.state[j] == FREE:
                self.free_site[self.free] = j
                self.free += 1
                for t in range(size):
                    reach[covered[t]] += 1
                self.work += 2 * size
        self.work += 4 * (self.instance.clients + self.instance.sites)

    cdef int pack(self) except -1 nogil:
        """Number the active clients, and list those of each free site. Call `propagate` first."""
        cdef int i
        self.active = 0
        for i in range(self.instance.clients):
            self.row_of[i] = -1
            if self.need[i] <= 0:
                self.fixed_value -= self.instance.weight[i]
            elif self.reach[i]:
                self.row_of[i], self.row_client[self.active] = self.active, i
                self.active += 1
        cdef const Py_ssize_t* start = self.instance.of_site.start.data()
        cdef const int* client = self.instance.of_site.entry.data()
        cdef bint is_whole = self.active == self.instance.clients
        cdef Py_ssize_t t, size = 0
        cdef int k, j, row
        if not is_whole:
            self.packed.resize(start[self.instance.sites] + 1)
        cdef int* packed = self.packed.data()
        self.covered = client if is_whole else packed
        for k in range(self.free):
            j = self.free_site[k]
            self.begin[k], self.end[k] = start[j], start[j + 1]
            if not is_whole:
                self.begin[k] = size
                for t in range(start[j], start[j + 1]):
                    row = packed[size] = self.row_of[client[t]]
                    size += row >= 0
                self.end[k] = size
        return 0
