"""Separation of inequalities A, B and C (Belotti, Labbé, Maffioli and Ndiaye, section 4.4)."""

import numpy as np

cimport cython

CUT = np.dtype(
    [("violation", float), ("client", np.intc), ("place", np.intc), ("other", np.intc),
     ("other_place", np.intc), ("extra", np.intc)],
    align=True,
)


@cython.final
cdef class Separator:
    def __init__(self, order, rank, int p, double tolerance):
        self.order, self.place = order, np.ascontiguousarray(rank.T)
        self.clients, self.site_count = order.shape
        self.p, self.tolerance = p, tolerance
        self.theta = np.zeros((self.clients, self.site_count + 1))

    def load(self, x, y):
        """Take the point to separate, which must not be negative."""
        cdef int i, t
        self.x, self.y = x, y
        self.support = np.argsort(-y, kind="stable")[:np.count_nonzero(y)].astype(np.intc)
        with nogil:
            for i in range(self.clients):
                for t in range(self.site_count - 1, -1, -1):
                    self.theta[i, t] = self.theta[i, t + 1] + self.x[i, self.order[i, t]]

    def separate(self, str family):
        """The most violated cut of each client (A) or pair of clients (B, C), as CUT records."""
        cdef bint is_a = family == "A", is_b = family == "B"
        records = np.empty(self.clients * (1 if is_a else self.clients), CUT)
        cdef Cut[::1] cuts = records
        cdef Py_ssize_t count = 0
        cdef int i, other
        with nogil:
            for i in range(self.clients):
                if is_a:
                    cuts[count] = self._best_a(i)
                    count += cuts[count].place > 0
                    continue
                for other in range(i + 1 if is_b else 0, self.clients):
                    if other != i:
                        cuts[count] = self._best_b(i, other) if is_b else self._best_c(i, other)
                        count += cuts[count].place > 0
        return records[:count]

    cdef Cut _best_a(self, int client) noexcept nogil:
        """Inequality (6). Leaving a site out of A pays exactly when its y exceeds theta."""
        cdef Cut best = Cut(self.tolerance, client, 0, 0, 0, 0)
        cdef double theta, violation, tail_y = 0
        cdef int place, t, j, left_out
        for place in range(self.site_count - 1, 0, -1):
            tail_y += self.y[self.order[client, place]]
            theta = self.theta[client, place]
            if self.p * theta <= best.violation:
                continue
            violation, left_out = self.p * theta - tail_y, 0
            for t in range(self.support.shape[0]):
                j = self.support[t]
                if self.y[j] <= theta or left_out == self.p - 1:
                    break
                if self.place[client, j] >= place:
                    violation += self.y[j] - theta
                    left_out += 1
            if violation > best.violation:
                best.violation, best.place, best.extra = violation, place, left_out
        return best

    cdef Cut _best_b(self, int client, int other) noexcept nogil:
        """Inequality (9). As one tail grows, the longest other one that meets (8) shrinks."""
        cdef Cut best = Cut(self.tolerance, client, 0, other, 0, -1)
        cdef int place, other_place = 1, common = 0
        for place in range(self.site_count - 1, 0, -1):
            common += self.place[other, self.order[client, place]] >= other_place
            while common >= self.p:
                common -= self.place[client, self.order[other, other_place]] >= place
                other_place += 1
            self._try_b(&best, place, other_place)
        return best

    cdef inline void _try_b(self, Cut* best, int place, int other_place) noexcept nogil:
        """Try each site l outside the first tail, with the second cut short to leave it out."""
        cdef double first = self.theta[best.client, place] - 1
        cdef double both = first + self.theta[best.other, other_place], violation
        cdef int t, j, start
        if both > best.violation:
            best[0] = Cut(both, best.client, place, best.other, other_place, -1)
        for t in range(self.support.shape[0]):
            j = self.support[t]
            if both + self.y[j] <= best.violation:
                break
            if self.place[best.client, j] < place:
                start = max(other_place, self.place[best.other, j] + 1)
                violation = first + self.theta[best.other, start] + self.y[j]
                if violation > best.violation:
                    best[0] = Cut(violation, best.client, place, best.other, start, j)

    cdef Cut _best_c(self, int client, int other) noexcept nogil:
        """Inequality (11). As the tail grows, its p - 1 sites farthest from `other` move out."""
        cdef Cut best = Cut(self.tolerance, client, 0, other, 0, 0)
        cdef int place, j, farthest = 0, start = 0
        cdef double allowed = 0, violation
        for place in range(self.site_count - 1, 0, -1):
            j = self.order[client, place]
            if self.place[other, j] < start:
                allowed += self.x[other, j]
            else:
                farthest += 1
            while farthest >= self.p:
                j = self.order[other, start]
                start += 1
                if self.place[client, j] >= place:
                    allowed += self.x[other, j]
                    farthest -= 1
            violation = self.theta[client, place] - allowed
            if violation > best.violation:
                best.violation, best.place, best.other_place = violation, place, start
        return best
