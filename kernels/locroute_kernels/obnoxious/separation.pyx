"""Separation of inequalities A, B and C (Belotti, Labbé, Maffioli and Ndiaye, section 4.4).

A *tail* S is a client's sites from some position in its order on, and theta_i(S) is the sum of the
client's x over it. A client can be allocated to a tail only if all p open sites lie in it.

    A, (6):   (p - |S without A|) theta_i(S) <= sum of y over A,
              for a subset A that leaves out fewer than p sites of S
    B, (9):   theta_i(S) + theta_k(T) + y_l <= 1,
              for tails of two clients with fewer than p sites in common, and a site l in neither
    C, (11):  theta_i(S) <= sum of x_k over S, without the p - 1 sites of S farthest from k
"""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals

cdef Py_ssize_t BATCH = 4096

CUT = np.dtype(
    [("violation", float), ("client", np.intc), ("position", np.intc), ("other", np.intc),
     ("other_position", np.intc), ("extra", np.intc)],
    align=True,
)


def _most_violated(batches, limit):
    cuts = np.concatenate(batches, dtype=CUT)
    return cuts[np.argsort(-cuts["violation"], kind="stable")[:limit]]


@cython.final
cdef class Separator:
    def __init__(self, order, rank, int p, double tolerance):
        self.order, self.position = order, np.ascontiguousarray(rank.T)
        self.clients, self.site_count = order.shape
        self.p, self.tolerance = p, tolerance
        self.theta = np.zeros((self.clients, self.site_count + 1))

    def load(self, x, y):
        """Take the point to separate, x (clients, sites) and y (sites,). None may be negative."""
        cdef int i, t
        self.x, self.y = x, y
        self.support = np.argsort(-y, kind="stable")[:np.count_nonzero(y)].astype(np.intc)
        with nogil:
            for i in range(self.clients):
                for t in range(self.site_count - 1, -1, -1):
                    self.theta[i, t] = self.theta[i, t + 1] + self.x[i, self.order[i, t]]
        self.most_theta = np.max(self.theta, axis=0, initial=0)

    def separate(self, str family, limit):
        """Find the most violated cut of each client (A) or pair (B, C).

        Returns up to `limit` of them, or all if that is None, as CUT records by falling violation.
        They are found a batch at a time, so that memory grows with the limit and not the pairs.
        """
        cdef char letter = ord(family)
        cdef Py_ssize_t count, pairs = <Py_ssize_t>self.clients * self.clients
        cdef Py_ssize_t size = min(BATCH + (limit or 0), self.clients if family == "A" else pairs)
        cdef int client = 0
        batch, kept = np.empty(size + self.clients, CUT), []
        cdef Cut[::1] cuts = batch
        self.threshold = self.tolerance
        while client < self.clients:
            count = 0
            while client < self.clients and count < size:
                with nogil:
                    count += self._list_cuts(letter, client, &cuts[count])
                client += 1
                PyErr_CheckSignals()
            kept.append(batch[:count].copy())
            if limit is not None:
                kept = [_most_violated(kept, limit)]
                if len(kept[0]) == limit:
                    self.threshold = kept[0]["violation"].min(initial=np.inf)
        return _most_violated(kept or [batch[:0]], limit)

    cdef Py_ssize_t _list_cuts(self, char family, int client, Cut* cuts) noexcept nogil:
        """Write the cuts whose first client this is to `cuts` (clients,), and count them."""
        cdef Py_ssize_t count = 0
        cdef int other
        cdef bint is_b = family == b"B"
        if family == b"A":
            cuts[0] = self._best_a(client)
            return cuts[0].position > 0
        if (self._bound_on_b(client) if is_b else self.theta[client, 1]) <= self.threshold:
            return 0
        for other in range(client + 1 if is_b else 0, self.clients):
            if other != client:
                cuts[count] = self._best_b(client, other) if is_b else self._best_c(client, other)
                count += cuts[count].position > 0
        return count

    cdef double _bound_on_b(self, int client) noexcept nogil:
        """Bound the violation of (9) with any other client, from the sizes of the tails alone.

        With fewer than p sites in common, |S| + |T| < sites + p. A site l in neither takes one off.
        """
        cdef double first, most = 0, most_y = self.y[self.support[0]] if len(self.support) else 0
        cdef int position, start
        for position in range(1, self.site_count):
            first, start = self.theta[client, position] - 1, self.site_count - position - self.p + 1
            most = max(most, first + self.most_theta[max(start, 1)],
                       first + self.most_theta[max(start + 1, 1)] + most_y)
        return most

    cdef Cut _best_a(self, int client) noexcept nogil:
        """Inequality (6). Leaving a site out of A pays exactly when its y exceeds theta."""
        cdef Cut best = Cut(self.threshold, client, 0, 0, 0, 0)
        cdef double theta, violation, tail_y = 0
        cdef int position, t, j, left_out
        for position in range(self.site_count - 1, 0, -1):
            tail_y += self.y[self.order[client, position]]
            theta = self.theta[client, position]
            if self.p * theta <= best.violation:
                continue
            violation, left_out = self.p * theta - tail_y, 0
            for t in range(self.support.shape[0]):
                j = self.support[t]
                if self.y[j] <= theta or left_out == self.p - 1:
                    break
                if self.position[client, j] >= position:
                    violation += self.y[j] - theta
                    left_out += 1
            if violation > best.violation:
                best.violation, best.position, best.extra = violation, position, left_out
        return best

    cdef Cut _best_b(self, int client, int other) noexcept nogil:
        """Inequality (9). As one tail grows, the longest other one that meets (8) shrinks."""
        cdef Cut best = Cut(self.threshold, client, 0, other, 0, -1)
        cdef int position, other_position = 1, common = 0
        for position in range(self.site_count - 1, 0, -1):
            common += self.position[other, self.order[client, position]] >= other_position
            while common >= self.p:
                common -= self.position[client, self.order[other, other_position]] >= position
                other_position += 1
            self._try_b(&best, position, other_position)
        return best

    cdef inline void _try_b(self, Cut* best, int position, int other_position) noexcept nogil:
        """Try each site l outside the first tail, with the second cut short to leave it out."""
        cdef double first = self.theta[best.client, position] - 1
        cdef double both = first + self.theta[best.other, other_position], violation
        cdef int t, j, start
        if both > best.violation:
            best[0] = Cut(both, best.client, position, best.other, other_position, -1)
        for t in range(self.support.shape[0]):
            j = self.support[t]
            if both + self.y[j] <= best.violation:
                break
            if self.position[best.client, j] < position:
                start = max(other_position, self.position[best.other, j] + 1)
                violation = first + self.theta[best.other, start] + self.y[j]
                if violation > best.violation:
                    best[0] = Cut(violation, best.client, position, best.other, start, j)

    cdef Cut _best_c(self, int client, int other) noexcept nogil:
        """Inequality (11). As the tail grows, its p - 1 sites farthest from `other` move out."""
        cdef Cut best = Cut(self.threshold, client, 0, other, 0, 0)
        cdef int position, j, farthest = 0, start = 0
        cdef double allowed = 0, violation
        for position in range(self.site_count - 1, 0, -1):
            j = self.order[client, position]
            if self.position[other, j] < start:
                allowed += self.x[other, j]
            else:
                farthest += 1
            while farthest >= self.p:
                j = self.order[other, start]
                start += 1
                if self.position[client, j] >= position:
                    allowed += self.x[other, j]
                    farthest -= 1
            violation = self.theta[client, position] - allowed
            if violation > best.violation:
                best.violation, best.position, best.other_position = violation, position, start
        return best
